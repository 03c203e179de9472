#include "cli/shared_options.hpp"

#include "feedermarket/read.hpp"
#include "feedermarket/write.hpp"

namespace feedermarket::cli {

Option case_argument() {
  return {"CASE", "", "The case file, in TOML, or a result's case.json. `feedermarket example DIR` writes one."};
}
Option out_option() {
  return {"--out", "DIR", "Write the results into this folder, in place of earlier ones. Its other files stay."};
}
Option date_option() { return {"--date", "DAY", "The market day, as YYYY-MM-DD, where the series cover several."}; }
Option set_option() {
  return {"--set", "KEY=VALUE", "Override a value of the case, such as objective.carbon_price=80. May be repeated.",
          Count::many};
}
Option no_conditions_option() {
  return {"--no-conditions", "", "Admit everyone not marked \"never\", and ignore revenue conditions."};
}
Option gap_option() { return {"--gap", "SHARE", "Stop once the total is proven this close to the best (1e-4)."}; }
Option time_limit_option() {
  return {"--time-limit", "SECONDS", "Stop searching after this long, and publish the best so far."};
}
Option effort_option() {
  return {"--effort", "TIMES",
          "Search this many times longer before leaving the gap open (1). Such a run repeats exactly."};
}
Option threads_option() { return {"--threads", "N", "How many threads to use (every core)."}; }
Option no_report_option() { return {"--no-report", "", "Do not write the HTML report."}; }

Case case_from(const Arguments& arguments) {
  return load_case(arguments.text("CASE"), {.date = arguments.text("--date"), .overrides = arguments.texts("--set")});
}

void warn_of(const Case& market_case) {
  warn(market_case.network.warnings);
  warn(market_case.warnings);
}

ClearOptions clear_options_from(const Arguments& arguments) {
  ClearOptions options;
  options.gap = arguments.number("--gap", options.gap);
  options.time_limit_seconds = arguments.number("--time-limit", options.time_limit_seconds);
  options.effort = arguments.number("--effort", options.effort);
  options.threads = arguments.integer("--threads", options.threads);
  return options;
}

std::string out_folder_from(const Arguments& arguments) {
  if (arguments.has("--out")) check_output_folder(arguments.text("--out"));
  return arguments.text("--out");
}

}  // namespace feedermarket::cli
