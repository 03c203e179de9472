#include "cli/command.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/write.hpp"

namespace feedermarket::cli {
namespace {

void warn_of_idle_overrides(const std::vector<std::string>& overrides) {
  for (const std::string& setting : overrides) {
    const std::string key = setting.substr(std::min(setting.find_first_not_of(" \t"), setting.size()));
    if (key.starts_with("network") || key.starts_with("substation.v_pu")) continue;
    warn({"--set " + setting +
          " does not change the power flow, which takes the network file's own loads and generators; only network.* "
          "and substation.v_pu do"});
  }
}

int run(const Arguments& arguments) {
  const std::string out = out_folder_from(arguments);
  const Network network = load_network(arguments.text("NETWORK"), {arguments.text("--date"), arguments.texts("--set")});
  // Told first, because they may be why the network is refused or has no power flow.
  warn_of_idle_overrides(arguments.texts("--set"));
  warn(network.warnings);
  warn(check_network(network));
  const FlowResult result = flow(network);
  warn(result.warnings);
  if (!out.empty()) write_flow(result, out);
  print(summary(result));
  return kDone;
}

const Registration kFlow({
    .name = "flow",
    .summary = "Run a power flow of a network as it was read",
    .details = R"(Use it to check a network before a market is built on it. The loads and generators
are the network file's own. --out gets flow.json, flow_buses.csv and flow_lines.csv.

Examples:
  feedermarket flow case33bw.m
  feedermarket flow case33bw.m --set substation.v_pu=1.03 --set network.s_max_mva=5)",
    .options = {{"NETWORK", "",
                 "A MATPOWER .m or .mat file, a pandapower .json file, an OpenDSS .dss file, a folder holding "
                 "buses.csv and lines.csv, or a case file that names one of those."},
                out_option(),
                date_option(),
                {"--set", "KEY=VALUE",
                 "Override a case's key for the network, such as network.line.2-3.in_service=false. May be repeated.",
                 Count::many}},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
