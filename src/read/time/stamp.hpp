#pragma once

#include <optional>
#include <string_view>

#include "read/time/clock.hpp"

namespace feedermarket::readers {

enum class DateOrder { unknown, day_first, month_first };

/// A time stamp as written: a date, a time of day, or both.
struct Stamp {
  bool has_date = false;
  /// The date under each order, where the calendar has it. They are equal unless it is spelt like 03/04/2025.
  std::optional<Date> day_first;
  std::optional<Date> month_first;
  std::optional<Seconds> time_of_day;  ///< Up to 24:00.
  std::optional<Seconds> offset;       ///< From UTC.
};

/// Of an interval, "start - end", this reads the start.
std::optional<Stamp> parse_stamp(std::string_view text);

/// "UTC", "+01:00", "UTC-7".
std::optional<Seconds> parse_offset(std::string_view text);

/// The day that an option such as --date names.
Date parse_date_option(std::string_view text, std::string_view option);

}  // namespace feedermarket::readers
