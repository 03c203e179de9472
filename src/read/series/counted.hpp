#pragma once

#include <functional>
#include <string>
#include <vector>

#include "read/series/times.hpp"

// Rows that give a date and the number of an hour or a period, as in "2025-10-26, 25".
namespace feedermarket::readers {

/// Gives each row the length that its day's count of periods shows: 24 are hours and 96 are quarters, give or take a
/// clock change. False if no day shows one; the rows are then of `fallback` seconds.
bool set_counted_lengths(std::vector<RowTime>& rows, Seconds fallback);

/// Turns counted rows into stamps on this clock. A row that its day has no room for goes to `spoil`, by its index, with
/// the reason. `is_empty` tells the rows that have no value.
void stamp_counted_rows(std::vector<RowTime>& rows, const Clock& clock,
                        const std::function<bool(std::size_t)>& is_empty,
                        const std::function<void(std::size_t, std::string)>& spoil);

}  // namespace feedermarket::readers
