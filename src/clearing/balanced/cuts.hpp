#pragma once

#include <vector>

#include "powerflow/enclosure.hpp"
#include "solver/layout.hpp"

namespace feedermarket {

/// Gives a problem the limits on each branch's current that follow from the ranges of its flows. Every AC solution
/// within the ranges keeps to them.
void add_current_cuts(const solver::Layout& layout, const std::vector<NodeRanges>& ranges, solver::Problem& problem);

/// The least that a problem can cost within the ranges, with no solve: weak, but always to be had.
double cost_floor(const solver::Layout& layout, const std::vector<NodeRanges>& ranges, const solver::Problem& problem);

}  // namespace feedermarket
