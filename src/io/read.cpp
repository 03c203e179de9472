#include "feedermarket/read.hpp"

#include <fstream>

#include "io/case/case_json.hpp"
#include "io/case/case_source.hpp"
#include "io/examples.hpp"
#include "io/network/network_file.hpp"
#include "model/day.hpp"

namespace feedermarket {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCaseFile = "case.toml";

Case load_checked(io::Files files, const std::string& name, const LoadOptions& options) {
  const auto date = options.date.empty() ? std::nullopt : std::optional(io::parse_date_option(options.date, "--date"));
  Case market_case = io::read_case_source(files, name, options.overrides).day(date);
  const Day checked(market_case);
  return market_case;
}

Case load_saved(const fs::path& file, const LoadOptions& options) {
  io::Files files(file.parent_path());
  auto [market_case, errors] = io::read_saved_case(files, file.filename().string(), options.overrides);
  const std::string& date = market_case.origin.date;
  if (!options.date.empty() && io::date_text(io::parse_date_option(options.date, "--date")) != date) {
    io::refuse(file.string(), io::fmt("a saved case holds one day{}, so {} cannot be picked; leave out --date",
                                      date.empty() ? "" : ", here " + date, options.date));
  }
  const Day checked(market_case);
  errors.apply(market_case);
  return std::move(market_case);
}

const io::FileContents& example_files(std::string_view name) {
  const auto found = io::embedded_examples().find(std::string(name));
  if (found != io::embedded_examples().end()) return found->second;
  const std::vector<std::string> names = example_names();
  io::refuse("", io::fmt("there is no example {}; {}", io::in_quotes(name),
                         io::suggestion(name, {names.begin(), names.end()})));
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
  if (io::holds_saved_case(path)) return load_saved(path, {}).network;
  io::Files files{fs::path()};
  return io::read_network_file(files, path.string());
}

Network parse_pandapower(std::string_view json) { return io::read_pandapower(json, "pandapower net"); }

Case load_case(const fs::path& path, const LoadOptions& options) {
  std::error_code unknown;
  if (io::is_saved_case(path.string()) && !fs::is_directory(path, unknown)) return load_saved(path, options);
  const fs::path file = io::case_file_at(path);
  return load_checked(io::Files(file.parent_path()), file.filename().string(), options);
}

std::vector<std::string> example_names() {
  std::vector<std::string> names;
  for (const auto& [name, files] : io::embedded_examples()) names.push_back(name);
  return names;
}

void write_example(std::string_view name, const fs::path& folder) {
  std::error_code ignored;
  io::FileContents missing;
  for (const auto& [file, text] : example_files(name)) {
    if (!fs::exists(fs::symlink_status(folder / file, ignored))) {
      missing.emplace(file, text);
    } else if (io::read_file(folder / file) != text) {
      io::refuse((folder / file).string(), "the file is already there, so nothing was written; choose another folder");
    }
  }
  for (const auto& [file, text] : missing) {
    if (write_new_file(folder / file, text)) continue;
    const std::string reason = std::generic_category().message(errno);
    for (const auto& [partial, unused] : missing) fs::remove(folder / partial, ignored);
    io::refuse((folder / file).string(), io::fmt("cannot be written ({}); choose another folder", reason));
  }
}

Case example_case(std::string_view name) { return load_checked(io::Files(example_files(name)), kCaseFile, {}); }

}  // namespace feedermarket
