#pragma once

#include <span>
#include <vector>

#include "clearing/formulation.hpp"
#include "solver/kernel.hpp"

namespace feedermarket {

/// What is wanted of a problem.
enum class Goal {
  point,     ///< Any solution of the AC equations within the limits. One try.
  bound,     ///< A bound on its cost.
  clearing,  ///< The dispatch and prices that the market publishes, and a bound.
};

/// One period's problem on its way through the kernel.
struct Task {
  int period = 0;
  solver::Problem problem;
  solver::Solution solution;
  double bound = -kNoLimit;  ///< Infinite if there is no solution at all.
  bool unstable = false;     ///< An optimum was found and refused, as beyond voltage stability.

  solver::Solution relaxed;
  solver::Solution trial;
};

/// Solves a handful of tasks side by side. A task's answer depends on its problem alone.
///
/// It solves the AC equations first. If no cone's multiplier is negative, that point is optimal for the relaxation as
/// well, and so globally. Otherwise it solves the relaxation, for a bound, and the AC problem again from there.
void solve_batch(const Formulation& formulation, Goal goal, std::span<Task* const> tasks, solver::Arena& arena);

}  // namespace feedermarket
