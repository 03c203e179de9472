#pragma once

#include "read/series/choice.hpp"
#include "read/series/timed_column.hpp"
#include "read/table/table.hpp"

namespace feedermarket::readers {

/// A column of a table in no publisher's layout. Without `needs_values`, just its times.
TimedColumn read_plain_table(const SheetPointer& sheet, const SeriesChoice& choice, bool needs_values);

/// A column's values at these times.
TimedColumn timed_column_of(const Table& table, int column, std::string subject, Times times);

}  // namespace feedermarket::readers
