#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/power.hpp"

namespace feedermarket::cli {
namespace {

PowerOptions power_options_from(const Arguments& arguments) {
  PowerOptions options{.clearing = clear_options_from(arguments), .owners = arguments.texts("--owner")};
  options.most_owners = arguments.integer("--most-owners", options.most_owners);
  for (const std::string& weight : arguments.texts("--weight")) {
    options.deviation_weights.push_back(Arguments({{"--weight", {weight}}}).number("--weight", 0));
  }
  return options;
}

MarketPower measure_with_progress(const Case& market_case, PowerOptions options) {
  ProgressBar bar;
  options.clearing.on_progress = [&](const Progress& progress) {
    bar.show(progress.work_done, "trying each owner's moves");
    return !interrupted();
  };
  catch_interrupt();
  return market_power(market_case, options);
}

int run(const Arguments& arguments) {
  const std::string out = out_folder_from(arguments);
  const Case market_case = case_from(arguments);
  warn_of(market_case);
  const MarketPower power = measure_with_progress(market_case, power_options_from(arguments));
  warn(power.warnings);
  if (!out.empty()) write_market_power(power, out, {.report = !arguments.has("--no-report")});
  print(summary(power));
  return kDone;
}

const Registration kPower({
    .name = "power",
    .summary = "Measure market power by owner",
    .details = R"(Gives concentration, residual supply and who is pivotal for every owner. For the
largest it then clears the day again under a list of moves, to find what each can
gain alone. --out gets power.json, the power_*.csv tables and power.html.
Ctrl-C or --time-limit stops the trials and keeps what was found.

Examples:
  feedermarket power case.toml --out power
  feedermarket power case.toml --set retailer.WG2.owner=WG1 --owner WG1)",
    .options = {case_argument(),
                out_option(),
                date_option(),
                set_option(),
                {"--owner", "NAME", "Look for this owner's gains only. May be repeated.", Count::many},
                {"--most-owners", "N", "Look for the gains of so many owners, those that sell most (10)."},
                {"--weight", "WEIGHT",
                 "A deviation weight to try besides the case's own (0 and ten times the case's). May be repeated.",
                 Count::many},
                gap_option(),
                time_limit_option(),
                effort_option(),
                threads_option(),
                no_report_option()},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
