#include "cli/command.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/write.hpp"

namespace feedermarket::cli {
namespace {

int run(const Arguments& arguments) {
  const std::string out = out_folder_from(arguments);
  const std::filesystem::path path = arguments.text("NETWORK");
  const FlowResult result = flow(
      path.extension() == ".toml" ? load_case(path, {.date = arguments.text("--date")}).network : read_network(path));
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

Example:
  feedermarket flow case33bw.m)",
    .options = {{"NETWORK", "",
                 "A MATPOWER .m or .mat file, a pandapower .json file, a folder holding buses.csv and lines.csv, or "
                 "a case file that names one of those."},
                out_option(),
                date_option()},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
