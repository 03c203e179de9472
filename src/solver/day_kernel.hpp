#pragma once

#include <deque>

#include "base/workers.hpp"
#include "solver/arena.hpp"
#include "solver/day_problem.hpp"

namespace feedermarket::solver {

/// Solves whole days by one interior-point iteration, with tight cones. It keeps its memory from one day to the next.
class DayKernel {
 public:
  explicit DayKernel(const Workers& workers) : workers_(workers) {}

  /// `start` is a solution of a problem of the same shape to start near. The threads do not change the answer.
  DaySolution solve(const DayProblem& problem, const Settings& settings, const DaySolution* start = nullptr);

 private:
  const Workers& workers_;
  std::deque<Arena> arenas_;
  std::vector<double> band_memory_;
};

}  // namespace feedermarket::solver
