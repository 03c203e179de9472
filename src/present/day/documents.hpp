#pragma once

#include <string>

#include "present/formats/documents.hpp"

namespace feedermarket {

/// The content of case.json.
std::string saved_case_text(const Case& market_case);

enum class WithCase { yes, no };

/// Every file of a result.
void write_documents(Documents& out, const Result& result, const WriteOptions& options, WithCase with_case);

/// flow.json and its tables.
void write_documents(Documents& out, const FlowResult& flow);

}  // namespace feedermarket
