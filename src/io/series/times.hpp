#pragma once

#include <optional>
#include <vector>

#include "io/series/track.hpp"
#include "io/time/stamp.hpp"

namespace feedermarket::io {

/// What a case may say about a file's stamps, where the file itself does not.
struct TimeSettings {
  std::optional<Clock> clock;
  std::optional<Marks> marks;
  DateOrder order = DateOrder::unknown;
};

/// The headers that a table's time goes by.
const Words& time_column_names();

/// Reads stamps that are spread over `columns`, such as a date and a time.
Times read_stamps(const Table& table, const std::vector<int>& rows, const std::vector<int>& columns,
                  const TimeSettings& settings);

/// Finds the table's stamps or period numbers. Without either, the rows are the periods in order.
Times read_times(const Table& table, const std::vector<int>& rows, const TimeSettings& settings);

/// The values of a column in the rows of `times`.
std::vector<Number> read_values(const Table& table, const Times& times, int column);

}  // namespace feedermarket::io
