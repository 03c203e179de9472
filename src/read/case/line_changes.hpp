#pragma once

#include "read/case/value.hpp"
#include "read/network/bus_finder.hpp"

namespace feedermarket::readers {

/// Applies the four limits of a `[network]` or `[[network.line]]` table to one line.
void change_line_limits(const Section& limits, Line& line);

/// Applies the limits of `[network]` to all lines, and then each `[[network.line]]`. Throws InputError if a line that
/// it opens cuts off load.
void change_lines(const Section& table, const BusFinder& buses, Network& network);

}  // namespace feedermarket::readers
