#pragma once

#include <algorithm>
#include <vector>

#include "solver/layout.hpp"
#include "solver/reservoir_use.hpp"

namespace feedermarket::solver {

/// Periods that reservoirs tie together. It minimises the sum of the periods' costs and the reservoirs', all for an
/// hour.
struct DayProblem {
  /// By period. They differ in their numbers and their limits, but not in their shape or their injections.
  std::vector<const Layout*> layouts;
  std::vector<Problem> periods;
  std::vector<Reservoir> reservoirs;  ///< Tightened. See Injection::reservoir.
};

struct DaySolution {
  Stop stop = Stop::running;
  bool solved = false;  ///< As a Solution's, and so are the next three.
  bool saddle = false;
  bool prices_jump = false;
  int iterations = 0;
  double objective = 0;
  /// Each one's objective and bound leave out the reservoirs, and take their supplies as they are here.
  std::vector<Solution> periods;
  ReservoirUses uses;

  /// Whether it is an optimum of the convex problem, and so the cheapest.
  [[nodiscard]] bool is_global() const { return solved && std::ranges::all_of(periods, &Solution::global); }
};

}  // namespace feedermarket::solver
