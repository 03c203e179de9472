#include <algorithm>
#include <fstream>
#include <ranges>
#include <sstream>

#include "feedermarket/clear.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/verify.hpp"
#include "model/faults.hpp"
#include "output/result_json.hpp"
#include "output/statements.hpp"

namespace feedermarket {
namespace {

// Both return the first line of `found` that is wrong, counted from 1, or 0 if none is.
std::size_t first_difference(std::string_view found, std::string_view expected) {
  if (found == expected) return 0;
  return 1 + std::count(expected.begin(), std::ranges::mismatch(expected, found).in1, '\n');
}

// The first release wrote fewer rows and columns, and explained a refusal in other words.
std::size_t first_difference_in_older(std::string_view found, std::string_view expected) {
  auto expected_rows = std::views::split(expected, '\n');
  auto next = expected_rows.begin();
  std::size_t line = 0;
  for (const auto cells : std::views::split(found, '\n')) {
    ++line;
    const std::string row(cells.begin(), cells.end());
    if (row.empty() || row.starts_with("explanation,")) continue;
    next = std::ranges::find_if(next, expected_rows.end(), [&](const auto& other) {
      const std::string_view whole(other.begin(), other.end());
      return whole == row || whole.starts_with(row + ',');
    });
    if (next == expected_rows.end()) return line;
    ++next;
  }
  return 0;
}

// The tables that are there but say something else, each with its first such line.
std::vector<std::string> altered_tables(const StoredResult& stored, const std::filesystem::path& folder) {
  const auto differs_at = stored.of_first_release ? first_difference_in_older : first_difference;
  std::vector<std::string> altered;
  const TableVisitor compare = [&](const std::string& name, const std::function<void(CsvWriter&)>& write) {
    const std::ifstream file(folder / name, std::ios::binary);
    if (!file) return;
    std::ostringstream found;
    found << file.rdbuf();
    Sink expected;
    CsvWriter csv(expected);
    write(csv);
    if (const std::size_t line = differs_at(found.view(), expected.text()))
      altered.push_back(name + ":" + std::to_string(line));
  };
  for_each_table(stored.result, compare);
  for_each_statement(stored.result, compare);
  return altered;
}

}  // namespace

std::vector<Fault> verify(const std::filesystem::path& case_file, const std::filesystem::path& folder) {
  const std::filesystem::path file = result_file(folder);
  const StoredResult stored = read_result_json(file);
  const Result& result = stored.result;
  const CaseOrigin& origin = result.inputs.origin;
  std::vector<Fault> faults =
      verify(load_case(case_file, {.date = origin.date, .overrides = origin.overrides}), result);
  // Another release may lay its tables out differently.
  if (!faults.empty() || result.run.version != version()) return faults;
  if (const auto altered = altered_tables(stored, file.parent_path()); !altered.empty()) {
    faults.push_back({Check::money, short_list(altered) + ": not what result.json gives"});
  }
  return faults;
}

}  // namespace feedermarket
