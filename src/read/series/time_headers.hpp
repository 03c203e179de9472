#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "read/series/times.hpp"
#include "read/table/table.hpp"
#include "read/time/zones.hpp"

// What a table says in words about its time: in a column's header, or in its titles and comments.
namespace feedermarket::readers {

/// The smallest part of time that a header names. "date_time" names a time, and "hour ending" an hour.
enum class TimePart { none, year, month, day, time, hour, period, slot, minute, zone };

struct TimeHeader {
  TimePart part = TimePart::none;
  /// Whether it has only words about time. "Delivery Start (CET)" has, and "created_at" and "price per hour" have not.
  bool is_all_time = false;
  bool is_local = false;
  std::optional<Marks> marks;
  std::optional<StatedZone> zone;
  std::string unknown_zone;  ///< What looks like a zone but is none with one meaning: "IST".
  DateOrder order = DateOrder::unknown;
};

TimeHeader read_time_header(std::string_view header);

/// What titles and comments say of a column's stamps: "time in UTC", "All hours are hour ending".
struct TimeRemarks {
  std::optional<StatedZone> zone;
  bool names_the_column = false;  ///< Otherwise the zone is from a sentence about times in general.
  bool marks_ends = false;
};

TimeRemarks read_time_remarks(const Table& table, int column);

}  // namespace feedermarket::readers
