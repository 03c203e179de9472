#pragma once

#include <string>

#include "feedermarket/compare.hpp"
#include "present/formats/documents.hpp"

namespace feedermarket {

/// compare.json, its tables and its page.
void write_documents(Documents& out, const Comparison& comparison, const WriteOptions& options);
void write_page(Sink& sink, const Comparison& comparison);
std::string summary_text(const Comparison& comparison);

}  // namespace feedermarket
