#pragma once

#include <functional>
#include <string>
#include <vector>

#include "feedermarket/study.hpp"
#include "io/case/case_source.hpp"
#include "study/record.hpp"

namespace feedermarket::studies {

struct Scenario {
  std::vector<std::string> settings;  ///< Its value of each sweep, as KEY=VALUE.
  ClearOptions clearing;
  io::CaseSource source;
  std::vector<int> connected_buses;  ///< Indices in the network, as a result lists them.
};

/// Runs are numbered by scenario, then day, then draw.
struct Run {
  int scenario = 0;
  std::optional<io::Date> date;
  int draw = 0;  ///< From 1, or 0 in a study without draws.
};

/// What a study is to clear. Any machine that has the same files and options makes the same plan.
class Plan {
 public:
  /// Throws InputError for a fault that would spoil every day.
  Plan(io::Files files, std::string case_name, StudyOptions options);
  static Plan of_file(const std::filesystem::path& case_file, const StudyOptions& options);

  [[nodiscard]] const StudyOptions& options() const { return options_; }
  [[nodiscard]] const std::string& case_name() const { return case_name_; }
  [[nodiscard]] const io::FileContents& files() const { return files_.contents(); }
  [[nodiscard]] const std::vector<Scenario>& scenarios() const { return scenarios_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] CaseOrigin origin() const;
  /// A line for everything that shapes the results.
  [[nodiscard]] std::string fingerprint() const;

  [[nodiscard]] std::int64_t days() const { return days_ ? days_->last - days_->first + 1 : 1; }
  [[nodiscard]] int draws_per_day() const { return std::max(options_.draws, 1); }
  [[nodiscard]] std::int64_t runs_per_scenario() const { return days() * draws_per_day(); }
  [[nodiscard]] std::int64_t runs() const { return std::ssize(scenarios_) * runs_per_scenario(); }
  [[nodiscard]] Run run(std::int64_t index) const;
  /// The options with which `clear` gives that run's result, or with no date and draw, any of the scenario's.
  [[nodiscard]] std::string clear_arguments(const Run& run) const;

  /// Safe on several threads. If `go_on` turns false, the record is of a search cut short and must not be kept.
  [[nodiscard]] DayRecord clear(std::int64_t index, const std::function<bool()>& go_on) const;

 private:
  void add_scenario(std::vector<std::string> settings);
  void choose_days();
  void check_some_days(int scenario) const;
  [[nodiscard]] Case case_of(const Run& run) const;

  io::Files files_;
  std::string case_name_;
  StudyOptions options_;
  std::vector<Scenario> scenarios_;
  std::optional<io::DateRange> days_;  ///< Nothing for a case that is one day without a date.
  std::vector<std::string> warnings_;
};

}  // namespace feedermarket::studies
