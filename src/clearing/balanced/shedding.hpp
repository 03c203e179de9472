#pragma once

#include <algorithm>

#include "model/sheddable.hpp"
#include "powerflow/interval.hpp"
#include "solver/problem.hpp"

namespace feedermarket {

/// The demand that cutting any part of a power takes away.
inline Interval any_part_of(double power) { return {std::min(power, 0.0), std::max(power, 0.0)}; }

/// Whether cutting anything would cost more than it saves at a solution's prices. A solution of the problem without
/// shedding then solves the one with it too.
bool needs_no_shedding(const Day& day, int t, const solver::Solution& solution);

}  // namespace feedermarket
