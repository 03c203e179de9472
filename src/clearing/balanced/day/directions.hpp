#pragma once

#include <optional>

#include "clearing/balanced/day/day_task.hpp"

namespace feedermarket {

/// By period, whether a store both charges and discharges, and so burns energy. That pays only at a price of 0 or less.
std::vector<char> periods_that_go_both_ways(const Day& day, const solver::DaySolution& solution);

/// The same day with a direction fixed wherever a store would go both ways, solved. Empty if no choice that was tried
/// has a solution.
std::optional<DayTask> with_directions_fixed(DayRunner& runner, const DayTask& convex);

}  // namespace feedermarket
