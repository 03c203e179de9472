#pragma once

#include "clearing/balanced/day/day_task.hpp"

namespace feedermarket {

/// Where a day's prices are not unique, replaces them and the energy values by their limit as every load that can rise
/// does so a little. All periods rise together: prices chosen one period at a time need not support any schedule.
void choose_unique_prices(DayRunner& runner, DayTask& task);

/// The prices, and the energy values that go with them.
void copy_prices(const solver::DaySolution& from, solver::DaySolution& to);

}  // namespace feedermarket
