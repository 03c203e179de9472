#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/network.hpp"
#include "feedermarket/options.hpp"

// Everything here throws InputError for a file that is missing or wrong.
namespace feedermarket {

/// Reads a MATPOWER `.m` or `.mat` file, a pandapower `.json` file, an OpenDSS `.dss` file, or a folder holding
/// `buses.csv` and `lines.csv`. Of a saved case, it reads the network.
Network read_network(const std::filesystem::path& path);

/// Reads the text that `pandapower.to_json` returns.
Network parse_pandapower(std::string_view json);

struct LoadOptions {
  std::string date;                    ///< The market day, as YYYY-MM-DD. Needed where the series cover several.
  std::vector<std::string> overrides;  ///< As KEY=VALUE: "objective.carbon_price=80", "retailer.WG1.min_revenue=60".
};

/// Reads and checks a TOML case file and the files that it names, or a saved case such as a result's case.json.
Case load_case(const std::filesystem::path& path, const LoadOptions& options = {});

/// Reads and checks the text of a saved case, as to_json() gives it.
Case parse_case(std::string_view json);

/// The network of any file that read_network() or load_case() takes, under a case's overrides. The rest of a TOML case
/// is not checked, so that a fault in its network can be looked into.
Network load_network(const std::filesystem::path& path, const LoadOptions& options = {});

/// A file's path from `folder`, and its hash. Add a table of bids to a case's `origin.files` this way, and the result
/// records it.
InputFile describe_file(const std::filesystem::path& file, const std::filesystem::path& folder);

/// Reads a table `time, name, admitted, bid`. The bids come back in the order of the case's retailers.
std::vector<GivenBid> read_bids(const std::filesystem::path& path, const Case& market_case);

/// The built-in examples. The first is the default.
std::vector<std::string> example_names();

/// Writes `case.toml` and its tables into `folder`. If a different file of one of those names is there, writes nothing.
void write_example(std::string_view name, const std::filesystem::path& folder);

Case example_case(std::string_view name);

}  // namespace feedermarket
