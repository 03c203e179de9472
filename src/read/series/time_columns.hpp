#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "read/series/time_headers.hpp"

namespace feedermarket::readers {

/// The columns in which a table keeps its time. Without any, its rows are the periods in order.
struct TimeColumns {
  std::vector<int> date;  ///< A whole stamp, or a date, or a year, a month and a day.
  int clock = kNoColumn;  ///< A time of day, or the hour that goes with `minute`.
  int minute = kNoColumn;
  int count = kNoColumn;         ///< The number of an hour or a period.
  int slot_in_hour = kNoColumn;  ///< The number of an interval within the counted hour.
  int zone = kNoColumn;
  int local_twin = kNoColumn;  ///< The local time beside a stamp in UTC.
  std::vector<int> all;        ///< These, and others that only say the same again.

  [[nodiscard]] bool empty() const { return date.empty() && clock == kNoColumn && count == kNoColumn; }
  /// The one that tells the rows of a day apart.
  [[nodiscard]] int finest() const { return count != kNoColumn ? count : clock != kNoColumn ? clock : date.back(); }
};

/// Common headers of a time column, by which a table's header row is known.
const Words& usual_time_headers();

/// Chooses by what the headers say and what the cells hold. With `zone_is_given`, the case names the zone of this
/// file's stamps, so a column that names none comes first.
TimeColumns find_time_columns(const Table& table, const std::vector<int>& rows, bool zone_is_given);

/// The number of an hour or a period: "7", "07", "HE07", or "3B" for autumn's second hour.
std::optional<int> count_in(std::string_view cell);

}  // namespace feedermarket::readers
