#pragma once

#include <map>
#include <string>

#include "read/case/case_draft.hpp"

namespace feedermarket::readers {

/// The columns that a table of periods may have for the stores and flexible loads of a case file.
Words flexible_period_columns(const Section& top);

/// Adds the parties of every kind but retailers. It takes what the table of periods says of them out of `varying`.
void read_parties(const Section& top, std::map<std::string, ColumnGroup>& varying, CaseDraft& draft);

}  // namespace feedermarket::readers
