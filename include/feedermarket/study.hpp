#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/options.hpp"
#include "feedermarket/write.hpp"

namespace feedermarket {

/// A run is one day of one scenario under one draw of the forecast errors.
struct StudyProgress {
  std::int64_t runs = 0;
  std::int64_t done = 0;     ///< Those of earlier starts included.
  std::int64_t resumed = 0;  ///< Done before this start.
};

struct StudyOptions {
  std::string from;  ///< As YYYY-MM-DD. Empty for the first day that the series cover.
  std::string to;
  std::vector<std::string> overrides;  ///< As KEY=VALUE.
  /// As KEY=A,B,C, with a key of the case, "bids" or "conditions". Each combination is a scenario.
  std::vector<std::string> sweeps;
  int draws = 0;  ///< Of the case's forecast errors. 0 takes the series as they are.
  /// The time limit is for each day. The method, given bids and the callback are not for studies.
  ClearOptions clearing;
  bool audit = false;    ///< Verify each day, and count one with a fault as failed.
  bool restart = false;  ///< Discard the days that the folder holds.
  WriteOptions write;
  /// Called now and then on the calling thread. Returning false stops the study with a SolveError; it can be resumed.
  std::function<bool(const StudyProgress&)> on_progress;
  bool easing = true;  ///< Clear a day again for each limit that binds, to measure what easing it saves.
};

/// Of a set of values. The quantiles are interpolated.
struct Spread {
  double least = 0;
  double p5 = 0;
  double median = 0;
  double p95 = 0;
  double most = 0;
};

/// Sums over the days that cleared, and means over the draws.
struct StudyRetailer {
  std::string name;
  std::string bus;
  double energy_mwh = 0;
  double available_mwh = 0;
  double revenue = 0;
  double days_left_out = 0;
  double days_paradoxically_rejected = 0;
  double chance_left_out = 0;  ///< On a day that cleared.
  Spread revenue_over_draws;
  double daily_revenue_sd = 0;
  /// What it had and did not sell, by cause. The first two are NaN over days that the first release cleared.
  double curtailed_by_network_mwh = 0;  ///< Its bid was below the price of imports, but a limit held it back.
  double curtailed_by_price_mwh = 0;    ///< Its bid was not.
  double left_out_mwh = 0;
  double uplift = 0;  ///< On top of `revenue`.
};

/// A store or a flexible load. Sums over the days that cleared, and means over the draws.
struct StudyFlexibleParty {
  std::string name;
  std::string kind;  ///< "storage" or "flexible_load".
  std::string bus;
  double taken_mwh = 0;
  double supplied_mwh = 0;
  double receives = 0;  ///< Negative if it pays more than it is paid.
};

struct StudyLimit {
  std::string name;  ///< "line 17-18 p_max_mw".
  double hours = 0;  ///< That it binds.
  /// Its shadow price times those hours, in money per `unit`. That rate holds only for a very small change.
  double worth = 0;
  std::string unit;  ///< Of the limit: "MW", "pu".
};

/// What easing a limit by one step saves, measured by clearing the days on which it binds again.
struct StudyEasing {
  std::string name;  ///< As a StudyLimit's. Voltage limits are eased together: "all buses v_max_pu".
  std::string unit;
  double step = 0;           ///< In `unit`. NaN if no day was measured.
  double days = 0;           ///< On which it binds.
  double days_measured = 0;  ///< The amounts below cover only these.
  double saving = 0;         ///< The fall in the total.
  double saving_error = 0;   ///< The most by which the clearings' open gaps can make that wrong.
  double loads_save = 0;     ///< The fall in what loads pay, uplift included. It may be negative.
};

/// Sums over the days that cleared, and means over the draws.
struct ScenarioOutcome {
  std::vector<std::string> settings;  ///< Its value of each sweep, as KEY=VALUE.
  std::int64_t cleared = 0;           ///< Runs.
  std::int64_t optimal = 0;
  std::int64_t failed = 0;
  double hours = 0;
  double total = 0;
  double loads_pay = 0;
  double loads_pay_without_conditions = 0;
  double retailers_receive = 0;
  Spread gap;
  std::vector<StudyRetailer> retailers;
  std::vector<StudyLimit> limits;                    ///< The most hours first.
  double uplift = 0;                                 ///< On top of both `loads_pay` and `retailers_receive`.
  std::vector<StudyEasing> easings;                  ///< The largest saving first.
  std::vector<StudyFlexibleParty> flexible_parties;  ///< The stores first.
  double shed_mwh = 0;                               ///< Load that was cut, and fixed generation that was curtailed.
};

struct StudyOutcome {
  std::string name;
  std::string currency;
  std::string from;  ///< Empty for a case without dates.
  std::string to;
  std::int64_t days = 0;
  int draws = 0;
  CaseOrigin origin;
  std::vector<ScenarioOutcome> scenarios;
  std::vector<std::string> failures;  ///< The first few, each with its day and reason.
  std::vector<std::string> warnings;
};

/// Clears every day of a case under every scenario. A day that fails is recorded, and the rest go on. The folder, if
/// one is given, gets the tables and a journal from which an interrupted study resumes. Throws InputError if the case
/// or an option is bad or the folder holds a study of other inputs, and WriteError if it cannot be written.
StudyOutcome study(const std::filesystem::path& case_file, const std::filesystem::path& folder,
                   const StudyOptions& options = {});

/// The same for one day held in memory. The folder also gets the case, as study_case.json.
StudyOutcome study(const Case& market_case, const std::filesystem::path& folder, const StudyOptions& options = {});

std::string summary(const StudyOutcome& outcome);
/// A few words for a progress bar: "12 of 365 days".
std::string summary(const StudyProgress& progress);

}  // namespace feedermarket
