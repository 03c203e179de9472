#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "read/series/timed_column.hpp"

namespace feedermarket::readers {

/// From `first` to `last`, both included.
struct DateRange {
  Date first = 0;
  Date last = 0;
};

/// Decides which days a case covers and how each divides into periods.
class Calendar {
 public:
  struct Settings {
    std::optional<Clock> clock;
    std::optional<double> step_minutes;
    std::size_t longest_list = 1;
    std::string place;  ///< Of the case file.
  };

  Calendar() = default;
  /// Settles the timed_columns. They come in order of their say over the periods: `[series] file`, the price, the rest.
  Calendar(const std::vector<std::shared_ptr<TimedColumn>>& timed_columns, Settings settings,
           std::vector<std::string>& warnings);

  /// The days that every dated series covers from end to end. Nothing if no series is dated.
  [[nodiscard]] std::optional<DateRange> whole_days() const;
  /// The days on which every dated series has something.
  [[nodiscard]] std::optional<DateRange> touched_days() const;
  [[nodiscard]] bool takes_a_date() const;

  /// Sets the case's periods and step.
  Periods lay_out(std::optional<Date> date, Case& market_case) const;

 private:
  [[nodiscard]] const TimedColumn* lead(Timing timing) const;
  [[nodiscard]] Date only_date() const;
  Periods numbered_periods(Case& market_case) const;

  std::vector<std::shared_ptr<const TimedColumn>> timed_columns_;
  Settings settings_;
  Clock clock_;
};

}  // namespace feedermarket::readers
