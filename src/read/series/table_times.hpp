#pragma once

#include <vector>

#include "read/series/time_columns.hpp"

namespace feedermarket::readers {

/// Reads the time of each row from these columns, as the settings, or else the table's headers and comments, say.
/// In a file of several days, a row whose time cannot be read is left out.
Times read_times(const Table& table, const std::vector<int>& rows, const TimeColumns& columns,
                 const TimeSettings& settings);

/// Whether the rows are of more than one day.
bool spans_days(const Times& times);

}  // namespace feedermarket::readers
