#pragma once

#include <cmath>
#include <map>
#include <mutex>
#include <numbers>

#include "clearing/balanced/task.hpp"

namespace feedermarket {

inline constexpr double kCostRounding = 1e-9;     ///< As a share of the costs compared.
inline constexpr double kFeasibleExcess = 1e-10;  ///< The soft limits' cost below which they all hold.

/// A number between -1 and 1 for each injection, with no two alike, so that no symmetry survives a push.
inline double unevenness(std::size_t k) {
  return std::cos(std::numbers::phi * std::numbers::pi * static_cast<double>(k));
}

/// What is wanted of a problem.
enum class Goal {
  point,     ///< Any solution of the AC equations within the limits. One try.
  bound,     ///< A bound on its cost.
  clearing,  ///< The dispatch and prices that the market publishes, and a bound.
};

/// Each period's clearing with no retailers. No other clearing of that period may cost more.
class WithoutRetailers {
 public:
  explicit WithoutRetailers(const Formulation& formulation) : formulation_(formulation) {}

  /// Clears those of the periods that it does not know yet. A solution is not `solved` if there is no such clearing.
  std::vector<const solver::Solution*> in(const std::vector<int>& periods, solver::Arena& arena);

 private:
  const Formulation& formulation_;
  std::mutex mutex_;
  std::map<int, solver::Solution> by_period_;
};

/// By how much a clearing may cost more than `without_retailers` does, through rounding.
double cost_rounding(const Formulation& formulation, int t, const solver::Solution& without_retailers);

/// Solves a handful of tasks side by side. A task's answer depends on its problem alone.
///
/// It solves the AC equations first. If no cone's multiplier is negative, that point is optimal for the relaxation as
/// well, and so globally. Otherwise it solves the relaxation, for a bound, and the AC problem again from there.
/// Without `without_retailers`, a local optimum is not held against that clearing.
void solve_batch(const TaskRunner& runner, Goal goal, const Tasks& tasks, WithoutRetailers* without_retailers);

/// One try on a formulation that leaves shedding out. It solves only the tasks whose answer shedding could not change.
void try_without_shedding(const TaskRunner& runner, Goal goal, const Tasks& tasks);

}  // namespace feedermarket
