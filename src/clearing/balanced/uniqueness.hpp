#pragma once

#include "clearing/balanced/task.hpp"

// Where an optimum leaves prices or outputs open, these pick the ones that the market's rules name.
namespace feedermarket {

/// Replaces prices that are not unique by their limit as every load that can rise does so a little.
void choose_unique_prices(const TaskRunner& runner, const Tasks& tasks);

/// Lets a bid that ties with imports sell first.
void break_ties(const TaskRunner& runner, const Tasks& tasks);

// The steps of choose_unique_prices(), which a whole day takes too.

/// Where prices are not unique, they are read at loads this much higher: far enough from the kink for the kernel to
/// tell its sides apart, and near enough to move a price by less than a millionth.
inline constexpr double kLoadRise = 1e-6;

void change_loads(const Formulation& formulation, double rise, solver::Problem& problem);
/// A problem whose solution with soft limits shows which limits stand in the way of a rise.
solver::Problem probe_of(const Formulation& formulation, solver::Problem problem);
void raise_loads_that_can(const Formulation& formulation, const solver::Solution& probed, solver::Problem& problem);
/// Whether a rise has led to another local optimum, whose prices say nothing of this one.
bool has_drifted(const solver::Layout& layout, const solver::Solution& shifted, const solver::Solution& solution);
void copy_prices(const solver::Solution& from, solver::Solution& to);

}  // namespace feedermarket
