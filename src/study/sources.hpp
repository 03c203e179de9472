#pragma once

#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "io/case/case_json.hpp"
#include "io/case/case_source.hpp"

namespace feedermarket::studies {

/// The parsed inputs of one scenario: series to cut days from, or one day that is already resolved.
class Source {
 public:
  explicit Source(std::variant<io::CaseSource, io::SavedCase> inputs) : inputs_(std::move(inputs)) {}

  /// The case, though perhaps without its periods and series.
  [[nodiscard]] const Case& blank() const;
  /// Null for a resolved day.
  [[nodiscard]] const io::Calendar* calendar() const;
  [[nodiscard]] bool has_errors() const { return errors().any(); }
  /// A `draw` of 0 leaves the choice to the case.
  [[nodiscard]] Case day(std::optional<io::Date> date, int draw) const;
  /// That day alone, before any forecast error.
  [[nodiscard]] Source resolved(std::optional<io::Date> date) const;

 private:
  [[nodiscard]] const io::ForecastErrors& errors() const;

  std::variant<io::CaseSource, io::SavedCase> inputs_;
};

/// Parses a case under each scenario's overrides. A year of series takes megabytes, and a study may have a thousand
/// scenarios. Runs go scenario by scenario, so only the latest few are kept, and others are parsed again when needed.
class Sources {
 public:
  using Overrides = std::vector<std::string>;

  Sources(io::Files files, std::string case_name);

  /// Safe on several threads.
  [[nodiscard]] std::shared_ptr<const Source> get(const Overrides& overrides) const;
  /// For a study of one day, which is far smaller than its series: keeps it for good, as long as a budget allows.
  void keep_day(const Overrides& overrides, std::optional<io::Date> date);
  /// From now on only what has been read is used, so files that change meanwhile do not change the study.
  void leave_the_disk() { files_ = io::Files(files_.contents()); }

  [[nodiscard]] const io::FileContents& files() const { return files_.contents(); }
  [[nodiscard]] bool began_in_memory() const { return began_in_memory_; }

 private:
  using Parsed = std::pair<Overrides, std::shared_ptr<const Source>>;

  mutable std::mutex mutex_;  // Guards the two below.
  mutable io::Files files_;
  mutable std::deque<Parsed> latest_;
  std::string case_name_;
  bool began_in_memory_;
  std::map<Overrides, std::shared_ptr<const Source>> kept_days_;
  std::size_t kept_bytes_ = 0;
};

}  // namespace feedermarket::studies
