#include "cli/command.hpp"
#include "cli/shared_options.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/write.hpp"
#include "io/case/case_json.hpp"
#include "io/case/case_source.hpp"
#include "io/network/network_file.hpp"
#include "model/feeder.hpp"
#include "output/json_writer.hpp"

namespace feedermarket::cli {
namespace {

namespace fs = std::filesystem;
using Overrides = std::vector<std::string>;

// The day is not checked as a market, since a fault in the network is what the user came to find.
Network network_of_case(const fs::path& case_file, const Overrides& overrides, const std::string& date) {
  io::Files files(case_file.parent_path());
  const io::CaseSource source = io::read_case_source(files, case_file.filename().string(), overrides);
  return date.empty() ? source.blank.network : source.day(io::parse_date_option(date, "--date")).network;
}

// Overrides speak of a case's keys, so the network file is put into the smallest case that names it.
Network overridden_network(const fs::path& path, const Overrides& overrides) {
  const std::string case_name = "the network's case";
  io::Files disk{fs::path()};
  io::read_network_file(disk, path.string());
  Sink quoted_path;
  JsonWriter(quoted_path).value(path.string());  // A JSON string is a TOML string too.
  io::FileContents contents = disk.contents();
  contents[case_name] = "substation.price = 0\nnetwork.file = " + std::string(quoted_path.text());
  io::Files files(std::move(contents));
  return io::read_case_source(files, case_name, overrides).blank.network;
}

Network network_from(const Arguments& arguments) {
  const fs::path path = arguments.text("NETWORK");
  const Overrides overrides = arguments.texts("--set");
  if (path.extension() == ".toml") return network_of_case(path, overrides, arguments.text("--date"));
  if (io::holds_saved_case(path)) return load_case(path, {arguments.text("--date"), overrides}).network;
  return overrides.empty() ? read_network(path) : overridden_network(path, overrides);
}

void warn_of_idle_overrides(const Overrides& overrides) {
  for (const std::string& setting : overrides) {
    const std::string_view key = io::trimmed(setting);
    if (key.starts_with("network") || key.starts_with("substation.v_pu")) continue;
    warn({"--set " + setting +
          " does not change the power flow, which takes the network file's own loads and generators; only network.* "
          "and substation.v_pu do"});
  }
}

int run(const Arguments& arguments) {
  const std::string out = out_folder_from(arguments);
  const Network network = network_from(arguments);
  // Told first, because they may be why the network is refused or has no power flow.
  warn_of_idle_overrides(arguments.texts("--set"));
  warn(network.warnings);
  warn(build_feeder(network).warnings);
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
                 "A MATPOWER .m or .mat file, a pandapower .json file, a folder holding buses.csv and lines.csv, or "
                 "a case file that names one of those."},
                out_option(),
                date_option(),
                {"--set", "KEY=VALUE",
                 "Override a case's key for the network, such as network.line.2-3.in_service=false. May be repeated.",
                 Count::many}},
    .run = run,
});

}  // namespace
}  // namespace feedermarket::cli
