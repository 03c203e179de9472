#pragma once

#include <string>

#include "feedermarket/compare.hpp"
#include "present/formats/documents.hpp"

namespace feedermarket {

/// compare.json, its tables and its page.
void write_documents(Documents& out, const Comparison& comparison, const WriteOptions& options);
void write_page(Sink& sink, const Comparison& comparison);
std::string summary_text(const Comparison& comparison);

struct PatternAmount {
  const char* title;
  double BidPattern::* member;
};
/// Those of uplift, stores, flexible loads and lost load that are not 0 in every pattern.
std::vector<PatternAmount> occasional_amounts(const Comparison& comparison);

}  // namespace feedermarket
