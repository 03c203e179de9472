#include <algorithm>

#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/names.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/write.hpp"

namespace feedermarket::cli {
namespace {

// A table of bids shapes the result, so it joins the case's files.
void choose_bids(const Arguments& arguments, Case& market_case, ClearOptions& options) {
  namespace fs = std::filesystem;
  const std::string word = arguments.text("--bids", "interval");
  options.bids = from_name<Bids>(word).value_or(Bids::given);
  if (options.bids != Bids::given) return;
  std::error_code unknown;
  if (!fs::exists(word, unknown)) {
    throw InputError("--bids: \"" + word + "\" is not interval, lowest or highest, and there is no such file");
  }
  options.given = read_bids(word, market_case);
  market_case.origin.files.push_back(describe_file(word, fs::absolute(arguments.text("CASE")).parent_path()));
}

// The folder's case.json would become the changed day, and the day that was read would be lost.
void refuse_to_replace_the_input(const Arguments& arguments, const std::filesystem::path& out) {
  std::error_code unknown;
  if (out.empty() || !arguments.has("--set")) return;
  if (!std::filesystem::equivalent(arguments.text("CASE"), out / kSavedCaseFile, unknown)) return;
  throw InputError(arguments.text("CASE") +
                   ": with --set, the result's own case would replace it; choose another --out");
}

int run(const Arguments& arguments) {
  const std::string out = out_folder_from(arguments);
  refuse_to_replace_the_input(arguments, out);
  ClearOptions options = clear_options_from(arguments);
  options.conditions = !arguments.has("--no-conditions");
  options.method = *from_name<Method>(arguments.text("--method", "search"));
  Case market_case = case_from(arguments);
  // Told first, because they may be why no clearing exists.
  std::vector<std::string> told = market_case.network.warnings;
  told.insert(told.end(), market_case.warnings.begin(), market_case.warnings.end());
  warn(told);
  choose_bids(arguments, market_case, options);

  const Result result =
      with_progress(options, [&](const ClearOptions& watched) { return clear(market_case, watched); });
  for (const std::string& warning : result.warnings) {
    if (std::ranges::count(told, warning) == 0) tell("warning", warning);
  }
  if (!out.empty()) write_result(result, out, {.report = !arguments.has("--no-report")});
  print(summary(result));
  if (!out.empty())
    print("Results are in " + out + (arguments.has("--no-report") ? ".\n" : "; start with report.html.\n"));
  return kDone;
}

const Registration kClear({
    .name = "clear",
    .summary = "Clear and settle one market day",
    .details = R"(--out gets result.json, the same data as CSV tables, case.json (the day as it was
cleared), report.html, public/ (prices and totals) and parties/ (a statement for each).
Ctrl-C stops the search and publishes the best clearing so far; a second Ctrl-C aborts.

Examples:
  feedermarket clear case.toml --out result
  feedermarket clear case.toml --bids lowest --set objective.carbon_price=80
  feedermarket clear case.toml --bids result/bids.csv
  feedermarket clear result/case.json)",
    .options = {case_argument(),
                out_option(),
                date_option(),
                set_option(),
                {"--bids", "WHICH",
                 "interval (the default) lets the operator choose each bid. lowest and highest fix bids at that end "
                 "of their intervals. A file such as an earlier bids.csv fixes bids and admissions."},
                no_conditions_option(),
                {"--method",
                 "WHICH",
                 "search (the default), or misdp: the single-level mixed-integer semidefinite model, far slower.",
                 Count::usual,
                 {"search", "misdp"}},
                gap_option(),
                time_limit_option(),
                effort_option(),
                threads_option(),
                no_report_option()},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
