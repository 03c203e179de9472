#include "analysis/files.hpp"
#include "output/output_folder.hpp"
#include "report/analysis_pages.hpp"

namespace feedermarket {
namespace {

void write_files(const auto& outcome, const std::string& stem, const std::filesystem::path& folder, bool report) {
  OutputFolder out(folder, stem + ".json");
  out.json(stem + ".json", [&](JsonWriter& json) { write_json(json, outcome); });
  for_each_table(outcome, [&](const std::string& name, const auto& write) { out.csv(name, write); });
  if (report) out.file(stem + ".html", [&](Sink& sink) { write_page(sink, outcome); });
  out.commit();
}

}  // namespace

void write_comparison(const Comparison& comparison, const std::filesystem::path& folder, const WriteOptions& options) {
  write_files(comparison, "compare", folder, options.report);
}

void write_market_power(const MarketPower& power, const std::filesystem::path& folder, const WriteOptions& options) {
  write_files(power, "power", folder, options.report);
}

}  // namespace feedermarket
