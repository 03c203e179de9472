#pragma once

#include "clearing/balanced/task.hpp"

// Where an optimum leaves prices or outputs open, these pick the ones that the market's rules name.
namespace feedermarket {

/// Replaces prices that are not unique by their limit as every load that can rise does so a little.
void choose_unique_prices(const TaskRunner& runner, const Tasks& tasks);

/// Lets a bid that ties with imports sell first.
void break_ties(const TaskRunner& runner, const Tasks& tasks);

}  // namespace feedermarket
