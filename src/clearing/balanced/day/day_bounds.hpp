#pragma once

#include <vector>

#include "clearing/balanced/day/day_task.hpp"

// Give each reservoir a price for its power in each period, and the day falls apart. Each period may buy that power at
// its price, and each reservoir may sell it there. The sum of what they can each achieve alone is a bound, for any
// prices. At the day's own DLMPs it is the convex problem's value.
namespace feedermarket {

/// The periods of a solution that may be only local optima.
std::vector<int> local_periods(const solver::DaySolution& solution);

/// By period, for an hour: numbers whose sum no schedule and dispatch of the task costs less than. It is infinite if
/// there are none. Where the task is solved, each is near that period's own cost.
std::vector<double> day_bounds(DayRunner& runner, const DayTask& task);

/// Whether a task's least_excess() shows that its limits cannot be met.
bool proves_excess(const DayRunner& runner, const DayTask& task, const solver::DaySolution& nearest);

}  // namespace feedermarket
