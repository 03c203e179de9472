#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "analysis/study/record.hpp"
#include "analysis/study/scenario_inputs.hpp"
#include "feedermarket/study.hpp"

namespace feedermarket::studies {

/// The names that a scenario's records leave out, in the records' order.
struct Roster {
  struct Seller {
    std::string name;
    std::string bus;
    bool operator==(const Seller&) const = default;
  };
  struct ConnectedBus {
    std::string id;
    std::string name;
    bool operator==(const ConnectedBus&) const = default;
  };
  std::vector<Seller> retailers;
  std::vector<ConnectedBus> buses;
  bool operator==(const Roster&) const = default;
};

struct Scenario {
  std::vector<std::string> settings;   ///< Its value of each sweep, as KEY=VALUE.
  std::vector<std::string> overrides;  ///< The study's own, then those settings that are keys of the case.
  ClearOptions clearing;
  std::shared_ptr<const Roster> roster;  ///< Shared with the scenario before it, if they are the same.
};

/// Runs are numbered by scenario, then day, then draw.
struct Run {
  int scenario = 0;
  std::optional<readers::Date> date;
  int draw = 0;  ///< From 1, or 0 in a study without draws.
};

/// What a study is to clear. Any machine that has the same files and options makes the same plan.
class Plan {
 public:
  /// Throws InputError for a fault that would spoil every day.
  Plan(readers::Files files, std::string case_name, StudyOptions options);

  [[nodiscard]] const StudyOptions& options() const { return options_; }
  [[nodiscard]] const std::string& case_name() const { return case_name_; }
  [[nodiscard]] const readers::FileContents& files() const { return cache_.files(); }
  /// The text of a case that was given in memory, and so exists nowhere else. Otherwise empty.
  [[nodiscard]] std::string_view unsaved_case() const;
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& currency() const { return currency_; }
  [[nodiscard]] const std::vector<Scenario>& scenarios() const { return scenarios_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] const CaseOrigin& origin() const { return origin_; }
  /// A line for everything that shapes the results. The first is the version.
  [[nodiscard]] std::string fingerprint() const;

  [[nodiscard]] std::int64_t days() const { return days_ ? days_->last - days_->first + 1 : 1; }
  [[nodiscard]] int draws_per_day() const { return std::max(options_.draws, 1); }
  [[nodiscard]] std::int64_t runs_per_scenario() const { return days() * draws_per_day(); }
  [[nodiscard]] std::int64_t runs() const { return std::ssize(scenarios_) * runs_per_scenario(); }
  [[nodiscard]] Run run(std::int64_t index) const;
  /// The options with which `clear` gives a day of that scenario, apart from its date and draw.
  [[nodiscard]] std::string clear_arguments(int scenario) const;

  /// Safe on several threads. If `go_on` turns false, the record is of a search cut short and must not be kept.
  [[nodiscard]] DayRecord clear(std::int64_t index, const std::function<bool()>& go_on) const;

 private:
  std::shared_ptr<const ScenarioInputs> add_scenario(std::vector<std::string> settings);
  void choose_days(const ScenarioInputs& inputs);
  void choose_days_of_series(const readers::Calendar& calendar);
  void check_some_days(int scenario, const ScenarioInputs& inputs) const;

  ScenarioCache cache_;
  std::string case_name_;
  StudyOptions options_;
  std::string name_;
  std::string currency_;
  CaseOrigin origin_;
  std::vector<Scenario> scenarios_;
  std::optional<readers::DateRange> days_;  ///< Nothing for a case that is one day without a date.
  std::vector<std::string> warnings_;
};

}  // namespace feedermarket::studies
