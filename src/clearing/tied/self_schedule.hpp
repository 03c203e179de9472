#pragma once

#include <span>
#include <vector>

#include "model/reservoir.hpp"

namespace feedermarket {

/// By period, whether a reservoir drains in a schedule that never goes both ways, and is about its best at these
/// prices. It is found by dynamic programming on a grid of energies. The reservoir must have a schedule.
std::vector<char> drains_in_best_schedule(const Reservoir& reservoir, std::span<const double> prices);

}  // namespace feedermarket
