#include "feedermarket/read.hpp"

#include <fstream>

#include "feedermarket/write.hpp"
#include "model/day.hpp"
#include "present/formats/json_writer.hpp"
#include "read/case/bids.hpp"
#include "read/case/case_file.hpp"
#include "read/case/case_json.hpp"
#include "read/examples.hpp"
#include "read/network/network_file.hpp"

namespace feedermarket {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCaseFile = "case.toml";

Case load_checked(readers::Files files, const std::string& name, const LoadOptions& options) {
  const auto date =
      options.date.empty() ? std::nullopt : std::optional(readers::parse_date_option(options.date, "--date"));
  Case market_case = readers::read_case_file(files, name, options.overrides).day(date);
  const Day checked(market_case);
  return market_case;
}

Case load_saved(readers::Files files, const fs::path& file, const LoadOptions& options) {
  auto [market_case, errors] = readers::read_saved_case(files, file.filename().string(), options.overrides);
  const std::string& date = market_case.origin.date;
  if (!options.date.empty() && readers::date_text(readers::parse_date_option(options.date, "--date")) != date) {
    refuse(file.string(), fmt("a saved case holds one day{}, so {} cannot be picked; leave out --date",
                              date.empty() ? "" : ", here " + date, options.date));
  }
  const Day checked(market_case);
  errors.apply(market_case);
  return std::move(market_case);
}

Network network_of_case(const fs::path& case_file, const LoadOptions& options) {
  readers::Files files(case_file.parent_path());
  const readers::CaseFile parsed = readers::read_case_file(files, case_file.filename().string(), options.overrides);
  if (options.date.empty()) return parsed.blank.network;
  return parsed.day(readers::parse_date_option(options.date, "--date")).network;
}

// Overrides speak of a case's keys, so the network file is put into the smallest case that names it.
Network overridden_network(const fs::path& path, const std::vector<std::string>& overrides) {
  const std::string case_name = "the network's case";
  readers::Files disk{fs::path()};
  readers::read_network_file(disk, path.string());
  Sink quoted_path;
  JsonWriter(quoted_path).value(path.string());  // A JSON string is a TOML string too.
  readers::FileContents contents = disk.contents();
  contents[case_name] = "substation.price = 0\nnetwork.file = " + std::string(quoted_path.text());
  readers::Files files(std::move(contents));
  return readers::read_case_file(files, case_name, overrides).blank.network;
}

const readers::FileContents& example_files(std::string_view name) {
  const auto found = readers::embedded_examples().find(std::string(name));
  if (found != readers::embedded_examples().end()) return found->second;
  const std::vector<std::string> names = example_names();
  refuse("", fmt("there is no example {}; {}", readers::in_quotes(name),
                 readers::suggestion(name, {names.begin(), names.end()})));
}

bool write_new_file(const fs::path& path, const std::string& text) {
  std::error_code ignored;
  fs::create_directories(path.parent_path(), ignored);
  std::ofstream file(path, std::ios::binary);
  file << text;
  file.close();
  return file.good();
}

}  // namespace

Network read_network(const fs::path& path) {
  if (readers::holds_saved_case(path)) return load_case(path).network;
  readers::Files files{fs::path()};
  return readers::read_network_file(files, path.string());
}

Network parse_pandapower(std::string_view json) { return readers::read_pandapower(json, "pandapower net"); }

Case load_case(const fs::path& path, const LoadOptions& options) {
  const fs::path file = readers::case_file_at(path);
  const readers::Files files(file.parent_path());
  return readers::is_saved_case(file.string()) ? load_saved(files, file, options)
                                               : load_checked(files, file.filename().string(), options);
}

Case parse_case(std::string_view json) {
  return load_saved(readers::Files(readers::FileContents{{kSavedCaseFile, std::string(json)}}), kSavedCaseFile, {});
}

Network load_network(const fs::path& path, const LoadOptions& options) {
  if (path.extension() == ".toml") return network_of_case(path, options);
  if (readers::holds_saved_case(path)) return load_case(path, options).network;
  return options.overrides.empty() ? read_network(path) : overridden_network(path, options.overrides);
}

InputFile describe_file(const fs::path& file, const fs::path& folder) {
  std::error_code unknown;
  const fs::path from_folder = fs::proximate(file, folder, unknown);
  return {(unknown ? file : from_folder).string(), readers::sha256(readers::read_file(file))};
}

std::vector<GivenBid> read_bids(const fs::path& path, const Case& market_case) {
  return readers::read_bids_table(path, market_case);
}

std::vector<std::string> example_names() {
  std::vector<std::string> names;
  for (const auto& [name, files] : readers::embedded_examples()) names.push_back(name);
  return names;
}

void write_example(std::string_view name, const fs::path& folder) {
  std::error_code ignored;
  readers::FileContents missing;
  for (const auto& [file, text] : example_files(name)) {
    if (!fs::exists(fs::symlink_status(folder / file, ignored))) {
      missing.emplace(file, text);
    } else if (readers::read_file(folder / file) != text) {
      refuse((folder / file).string(), "the file is already there, so nothing was written; choose another folder");
    }
  }
  for (const auto& [file, text] : missing) {
    if (write_new_file(folder / file, text)) continue;
    const std::string reason = std::generic_category().message(errno);
    for (const auto& [partial, unused] : missing) fs::remove(folder / partial, ignored);
    throw WriteError(fmt("{}: cannot be written ({}); choose another folder", (folder / file).string(), reason));
  }
}

Case example_case(std::string_view name) { return load_checked(readers::Files(example_files(name)), kCaseFile, {}); }

}  // namespace feedermarket
