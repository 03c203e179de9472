#pragma once

#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "read/case/case_file.hpp"
#include "read/case/case_json.hpp"

namespace feedermarket::studies {

/// The parsed inputs of one scenario: series to cut days from, or one day that is already resolved.
class ScenarioInputs {
 public:
  explicit ScenarioInputs(std::variant<readers::CaseFile, readers::SavedCase> inputs) : inputs_(std::move(inputs)) {}

  /// The case, though perhaps without its periods and series.
  [[nodiscard]] const Case& blank() const;
  /// Null for a resolved day.
  [[nodiscard]] const readers::Calendar* calendar() const;
  [[nodiscard]] bool has_errors() const { return errors().any(); }
  /// A `draw` of 0 leaves the choice to the case.
  [[nodiscard]] Case day(std::optional<readers::Date> date, int draw) const;
  /// That day alone, before any forecast error.
  [[nodiscard]] ScenarioInputs resolved(std::optional<readers::Date> date) const;

 private:
  [[nodiscard]] const readers::ForecastErrors& errors() const;

  std::variant<readers::CaseFile, readers::SavedCase> inputs_;
};

/// Parses a case under each scenario's overrides. A year of series takes megabytes, and a study may have a thousand
/// scenarios. Runs go scenario by scenario, so only the latest few are kept, and others are parsed again when needed.
class ScenarioCache {
 public:
  using Overrides = std::vector<std::string>;

  ScenarioCache(readers::Files files, std::string case_name);

  /// Safe on several threads.
  [[nodiscard]] std::shared_ptr<const ScenarioInputs> get(const Overrides& overrides) const;
  /// For a study of one day, which is far smaller than its series: keeps it for good, as long as a budget allows.
  void keep_day(const Overrides& overrides, std::optional<readers::Date> date);
  /// From now on only what has been read is used, so files that change meanwhile do not change the study.
  void leave_the_disk() { files_ = readers::Files(files_.contents()); }

  [[nodiscard]] const readers::FileContents& files() const { return files_.contents(); }
  [[nodiscard]] bool began_in_memory() const { return began_in_memory_; }

 private:
  using Parsed = std::pair<Overrides, std::shared_ptr<const ScenarioInputs>>;

  mutable std::mutex mutex_;  // Guards the two below.
  mutable readers::Files files_;
  mutable std::deque<Parsed> latest_;
  std::string case_name_;
  bool began_in_memory_;
  std::map<Overrides, std::shared_ptr<const ScenarioInputs>> kept_days_;
  std::size_t kept_bytes_ = 0;
};

}  // namespace feedermarket::studies
