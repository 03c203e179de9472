#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/compare.hpp"

namespace feedermarket::cli {
namespace {

int run(const Arguments& arguments) {
  const std::string out = out_folder_from(arguments);
  ClearOptions options = clear_options_from(arguments);
  options.conditions = !arguments.has("--no-conditions");
  const Case market_case = case_from(arguments);
  warn_of(market_case);
  const Comparison comparison =
      with_progress(options, [&](const ClearOptions& watched) { return compare(market_case, watched); });
  warn(comparison.warnings);
  if (!out.empty()) write_comparison(comparison, out, {.report = !arguments.has("--no-report")});
  print(summary(comparison));
  return kDone;
}

const Registration kCompare({
    .name = "compare",
    .summary = "Set lowest, highest and interval bids side by side",
    .details = R"(The day is cleared three times: with every bid at the low end of its interval, at
the high end, and chosen by the operator. --out gets compare.json, compare.csv,
compare_retailers.csv, compare_prices.csv and compare.html.

Example:
  feedermarket compare case.toml --out comparison)",
    .options = {case_argument(), out_option(), date_option(), set_option(), no_conditions_option(), gap_option(),
                time_limit_option(), effort_option(), threads_option(), no_report_option()},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
