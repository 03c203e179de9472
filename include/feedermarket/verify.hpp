#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/result.hpp"

// Physics, limits, prices and money are audited by a plain power flow and the optimality conditions, without the
// solver. The operator's choices are then held against a few other clearings of the day.
// Everything here throws InputError for a case that is bad or a file that cannot be read.
namespace feedermarket {

/// The parts of an audit.
enum class Check { inputs, physics, limits, bids, prices, conditions, money };

/// "inputs", "physics" and so on.
std::string_view check_name(Check check);

/// Faults of one sort are reported once, by the worst of them.
struct Fault {
  Check check = Check::inputs;
  std::string message;
};

struct AuditOptions {
  bool rerun = false;  ///< Also repeat the whole search, with the options that the result records.
  int threads = 0;     ///< 0 uses every core.
  /// Called between clearings and during a rerun. Returning false ends the audit with a SolveError.
  std::function<bool(const Progress&)> on_progress;
};

struct AuditReport {
  std::vector<Fault> faults;         ///< Empty if the result is sound. Otherwise the two lists below are.
  std::vector<std::string> checked;  ///< What was checked, a sentence each.
  std::vector<std::string> trusted;  ///< What was not, and so is taken on trust.
};

/// Audits a result against a case, and against its own `cleared_case` if it has one.
AuditReport audit_result(const Case& market_case, const Result& result, const AuditOptions& options = {});

/// Audits the result in a folder, whose tables and statements must agree with its result.json. Without `case_file` the
/// folder's case.json is the case. A case file is loaded with the date and overrides that the result records.
AuditReport audit_folder(const std::filesystem::path& folder, const std::filesystem::path& case_file = {},
                         const AuditOptions& options = {});

/// The faults that audit_result() finds, on the calling thread alone.
std::vector<Fault> verify(const Case& market_case, const Result& result);
/// The faults that audit_folder() finds.
std::vector<Fault> verify(const std::filesystem::path& case_file, const std::filesystem::path& folder);

/// A case file with the date and overrides that a result records, as audit_folder() loads it.
Case load_case_as_recorded(const std::filesystem::path& case_file, const CaseOrigin& origin,
                           const std::vector<std::string>& periods);

/// The text that the command line prints: the faults, or what was checked and what was taken on trust.
std::string summary(const AuditReport& report);

}  // namespace feedermarket
