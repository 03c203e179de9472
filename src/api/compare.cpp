#include "feedermarket/compare.hpp"

#include "analysis/compare.hpp"
#include "present/compare/compare.hpp"
#include "present/formats/output_folder.hpp"

namespace feedermarket {

Comparison compare(const Case& market_case, const ClearOptions& options) {
  return compare_bid_patterns(market_case, options);
}

void write_comparison(const Comparison& comparison, const std::filesystem::path& folder, const WriteOptions& options) {
  OutputFolder out(folder, "compare.json");
  write_documents(out, comparison, options);
  out.commit();
}

std::string summary(const Comparison& comparison) { return summary_text(comparison); }

}  // namespace feedermarket
