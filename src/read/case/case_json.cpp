#include "read/case/case_json.hpp"

#include <algorithm>

#include "feedermarket/detail/fields.hpp"
#include "model/doubts.hpp"
#include "read/limits.hpp"
#include "read/record_reader.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

// A parsed value takes up to a hundred bytes, however short its text.
constexpr std::size_t kMostValues = 25'000'000;

Case parse_saved_case(const std::string& text, const std::string& name) {
  const auto starts_a_value = [](char c) { return c == ',' || c == '[' || c == '{'; };
  check_limit(name, std::ranges::count_if(text, starts_a_value), kMostValues, "values in a saved case");
  records::Json json = records::parse(text, name);
  if (!json.is_object() || !json.contains("network")) {
    refuse(name,
           "this is not a case file; give the case.json of a result, or a TOML file that names this one "
           "(`feedermarket example DIR` writes one)");
  }
  const records::Dialect dialect{.remedy = "correct it, or use the file as it was written", .is_case = true};
  const records::Place top{dialect, nullptr, name.c_str()};
  records::check_format(json, top, kCaseFormat, R"(lacks "format": 1, written as a whole number)");
  Case day;
  top.member("date").require(json.contains("date"), "is missing");
  records::read(json["date"], top.member("date"), day.origin.date);
  json.erase("format");
  json.erase("date");
  records::read_members(json, top, day);
  return day;
}

void check_size(const Case& day, const std::string& name) {
  check_limit(name, day.network.buses.size(), kMostBuses, "buses");
  check_limit(name, day.network.lines.size(), kMostLines, "lines");
  check_limit(name, day.periods.size(), kMostPeriods, "periods");
  check_limit(name, day.retailers.size(), kMostRetailers, "retailers");
  check_limit(name, day.storage.size(), kMostRetailers, "stores");
  check_limit(name, day.flexible_loads.size(), kMostRetailers, "flexible loads");
}

}  // namespace

bool is_saved_case(std::string_view name) { return extension_of(name) == ".json"; }

bool holds_saved_case(const std::filesystem::path& path) {
  std::error_code unknown;
  if (!is_saved_case(path.string()) || !std::filesystem::is_regular_file(path, unknown)) return false;
  // Every saved case has this key, and no network file does.
  return decode_text(read_file(path), path.string()).find(R"("forbid_identical_intervals")") != std::string::npos;
}

SavedCase read_saved_case(Files& files, const std::string& name, const std::vector<std::string>& overrides) {
  SavedCase saved{parse_saved_case(decode_text(files.read(name), name), name)};
  check_size(saved.day, name);
  if (!overrides.empty()) override_saved_case(saved, overrides);
  add_doubts_about_offers(saved.day, saved.day.warnings);
  saved.day.origin.overrides = overrides;
  saved.day.origin.files = files.take_used();
  return saved;
}

}  // namespace feedermarket::readers
