#pragma once

#include <deque>
#include <span>
#include "base/workers.hpp"
#include "solver/arena.hpp"
#include "solver/phases/plan.hpp"
#include "solver/reservoir_use.hpp"

namespace feedermarket::solver::phases {

/// Finds a local optimum of each problem. No answer depends on the other problems.
std::vector<Solution> solve(const Plan& plan, const Settings& settings, Extras extras,
                            std::span<const Problem> problems, Arena& arena);

struct DaySolution {
  bool solved = false;
  double objective = 0;
  /// Each one's objective leaves out the reservoirs, and its controls hold their supplies.
  std::vector<Solution> periods;
  ReservoirUses uses;
};

/// Solves periods that reservoirs tie together. It keeps its memory from one day to the next.
class DayKernel {
 public:
  explicit DayKernel(const Workers& workers) : workers_(workers) {}

  /// The reservoirs are tightened, and take the place of their controls' bounds and costs.
  DaySolution solve(const Plan& plan, const Settings& settings, Extras extras, std::vector<Problem> periods,
                    std::span<const Reservoir> reservoirs);

 private:
  const Workers& workers_;
  std::deque<Arena> arenas_;
  std::vector<double> band_memory_;
};

}  // namespace feedermarket::solver::phases
