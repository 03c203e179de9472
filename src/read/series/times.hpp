#pragma once

#include <optional>
#include <string>
#include <vector>

#include "read/time/stamp.hpp"

// The times of a file's rows, as they are written.
namespace feedermarket::readers {

/// What a table's rows are tied to.
enum class Timing {
  numbered,      ///< The periods in order.
  time_of_day,   ///< The wall clock of any day.
  typical_year,  ///< The month, day and time of any year.
  dated,
};

/// Which end of its interval a stamp marks.
enum class Marks { start, end, end_if_below_an_hour };

struct RowTime {
  int row = 0;       ///< In the sheet.
  int line = 0;      ///< In the file, for messages.
  Seconds time = 0;  ///< On the wall, or the period's number from 0. For a counted row, its day's midnight.
  std::optional<Seconds> offset;
  std::optional<bool> repeated;  ///< Whether it is the second of the hour that autumn repeats, where the file says.
  /// A counted row is a date with the number of an hour or a period. This is its place in the day, from 0.
  int place_in_day = 0;
  int counted_seconds = 0;  ///< The length of a counted row, and 0 for any other.
};

struct Times {
  Timing timing = Timing::numbered;
  Marks marks = Marks::start;
  std::optional<Clock> clock;  ///< Of stamps without an offset. The market's if not set.
  /// Where the file's name for its zone has two meanings, the less usual one. The rows may show it to be right.
  std::optional<Clock> other_clock;
  std::string doubt_about_clock;  ///< The note to give if they do not tell the two apart.
  std::vector<RowTime> rows;
  std::vector<int> unreadable_lines;  ///< Left out, so that only their own days have a gap.
  std::vector<std::string> notes;     ///< What had to be assumed.
};

/// What a case may say about a file's stamps. It overrides what the file says.
struct TimeSettings {
  std::optional<Clock> clock;
  std::optional<Marks> marks;
  DateOrder order = DateOrder::unknown;
  std::optional<double> step_minutes;  ///< Of the market, for periods whose count does not show their length.
};

}  // namespace feedermarket::readers
