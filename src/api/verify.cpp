#include <algorithm>
#include <fstream>
#include <ranges>
#include <sstream>

#include "api/stored_result.hpp"
#include "audit/audit.hpp"
#include "base/faults.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/names.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/verify.hpp"
#include "market/market.hpp"
#include "present/audit.hpp"
#include "present/day/statements.hpp"
#include "read/case/case_json.hpp"
#include "read/text.hpp"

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
std::vector<std::string> altered_tables(const readers::StoredResult& stored, const std::filesystem::path& folder) {
  const auto differs_at = stored.of_first_release ? first_difference_in_older : first_difference;
  std::vector<std::string> altered;
  DocumentsInMemory expected([&](const Document& table) {
    const std::ifstream file(folder / table.name, std::ios::binary);
    if (!file) return;
    std::ostringstream found;
    found << file.rdbuf();
    if (const std::size_t line = differs_at(found.view(), table.bytes))
      altered.push_back(fmt("{}:{}", table.name, line));
  });
  write_tables(expected, stored.result);
  write_statements(expected, stored.result, stored.of_first_release ? FolderLetters::ascii : FolderLetters::any_script);
  return altered;
}

void check_tables(const readers::StoredResult& stored, const std::filesystem::path& folder, AuditReport& report) {
  if (stored.result.run.version != version()) {
    report.trusted.emplace_back("The tables and statements, which another release may lay out differently.");
  } else if (const auto altered = altered_tables(stored, folder); !altered.empty()) {
    report = {.faults = {{Check::money, short_list(altered) + ": not what result.json gives"}}};
  } else {
    report.checked.emplace_back("The tables and statements that are in the folder say what result.json says.");
  }
}

}  // namespace

Case load_case_as_recorded(const std::filesystem::path& case_file, const CaseOrigin& origin,
                           const std::vector<std::string>& periods) {
  if (readers::holds_saved_case(case_file)) {
    // It already holds the overrides of the run that wrote it. They apply to it only if that run read it.
    Case saved = load_case(case_file);
    const bool was_read = !origin.files.empty() && origin.files[0].sha256 == saved.origin.files[0].sha256;
    return was_read ? load_case(case_file, {.overrides = origin.overrides}) : saved;
  }
  try {
    return load_case(case_file, {origin.date, origin.overrides});
  } catch (const InputError&) {
    // Series that held one day needed no date, but may have grown since.
    constexpr std::string_view kDate = "0000-00-00";
    const std::string date = periods.empty() ? "" : periods[0].substr(0, kDate.size());
    const auto fits = [](char found, char wanted) {
      return wanted == '0' ? readers::is_digit(found) : found == wanted;
    };
    if (!origin.date.empty() || !std::ranges::equal(date, kDate, fits)) throw;
    return load_case(case_file, {date, origin.overrides});
  }
}

std::string_view check_name(Check check) { return name_of(check); }

AuditReport audit_result(const Case& market_case, const Result& result, const AuditOptions& options) {
  return audit::audit_day(market_case, result, options, clear_market);
}

AuditReport audit_folder(const std::filesystem::path& folder, const std::filesystem::path& case_file,
                         const AuditOptions& options) {
  const std::filesystem::path file = readers::result_file(folder);
  readers::StoredResult stored = read_stored_result(file);
  Result& result = stored.result;
  const std::shared_ptr<const Case> own = result.cleared_case;
  if (case_file.empty() && !own) {
    throw InputError(file.string() +
                     ": it has no case.json of its own beside it; name its case too, as in "
                     "`feedermarket verify CASE DIR`");
  }
  const auto market_case =
      case_file.empty()
          ? own
          : std::make_shared<const Case>(load_case_as_recorded(case_file, result.inputs.origin, result.periods));
  // Losing its case.json must not make a result pass for one of the first release.
  if (!own && !stored.of_first_release) result.cleared_case = market_case;

  AuditReport report = audit_result(*market_case, result, options);
  if (!report.faults.empty()) return report;
  if (case_file.empty()) {
    report.trusted.insert(report.trusted.begin(),
                          "That case.json holds the true network, loads and offers. Name the case to compare them.");
  } else if (own) {
    report.checked.insert(report.checked.begin(), "The case has every value of the day that was cleared.");
  }
  report.trusted.emplace_back("For whom each lifted bid is said to serve, the warnings, and the HTML pages.");
  check_tables(stored, file.parent_path(), report);
  return report;
}

std::vector<Fault> verify(const std::filesystem::path& case_file, const std::filesystem::path& folder) {
  return audit_folder(folder, case_file).faults;
}

std::vector<Fault> verify(const Case& market_case, const Result& result) {
  return audit_result(market_case, result, {.threads = 1}).faults;
}

std::string summary(const AuditReport& report) { return summary_text(report); }

}  // namespace feedermarket
