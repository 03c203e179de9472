#include <algorithm>
#include <fstream>
#include <sstream>

#include "feedermarket/clear.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/verify.hpp"
#include "model/faults.hpp"
#include "output/result_json.hpp"
#include "output/statements.hpp"

namespace feedermarket {
namespace {

// The tables that are there but say something else, each with its first such line.
std::vector<std::string> altered_tables(const Result& result, const std::filesystem::path& folder) {
  std::vector<std::string> altered;
  const TableVisitor compare = [&](const std::string& name, const std::function<void(CsvWriter&)>& write) {
    const std::ifstream file(folder / name, std::ios::binary);
    if (!file) return;
    std::ostringstream found;
    found << file.rdbuf();
    Sink expected;
    CsvWriter csv(expected);
    write(csv);
    if (found.view() == expected.text()) return;
    const auto differs = std::ranges::mismatch(expected.text(), found.view()).in1;
    altered.push_back(name + ":" + std::to_string(1 + std::count(expected.text().begin(), differs, '\n')));
  };
  for_each_table(result, compare);
  for_each_statement(result, compare);
  return altered;
}

}  // namespace

std::vector<Fault> verify(const std::filesystem::path& case_file, const std::filesystem::path& folder) {
  const std::filesystem::path file = result_file(folder);
  const Result result = read_result_json(file);
  const CaseOrigin& origin = result.inputs.origin;
  std::vector<Fault> faults =
      verify(load_case(case_file, {.date = origin.date, .overrides = origin.overrides}), result);
  // Another release may lay its tables out differently.
  if (!faults.empty() || result.run.version != version()) return faults;
  if (const auto altered = altered_tables(result, file.parent_path()); !altered.empty()) {
    faults.push_back({Check::money, short_list(altered) + ": not what result.json gives"});
  }
  return faults;
}

}  // namespace feedermarket
