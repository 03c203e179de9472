#pragma once

#include <functional>
#include <optional>

#include "conic/model.hpp"

namespace feedermarket::conic {

struct SolveOptions {
  double gap = 1e-7;                      ///< Relative to the objective, or to 1 if that is smaller.
  double tolerance = 1e-6;                ///< How far a solution may stand outside a cone.
  double time_limit_seconds = kInfinity;  ///< The set-up counts.
  /// The cones are first linearised here, and it is the first solution if it is feasible. May be empty.
  Point start;
  /// Tries to turn a point that meets all but the integrality and the lazy cones into a solution. It is checked.
  std::function<void(Point&)> repair;
  /// Called often on the calling thread, from the set-up on, with the best objective and the bound. False stops it.
  std::function<bool(std::optional<double>, double)> on_progress;
};

/// `stopped` is by the time limit or the callback, and `stalled` by an LP that was too ill-conditioned to solve.
enum class Outcome { solved, infeasible, unbounded, stopped, stalled };

struct Solution {
  Outcome outcome = Outcome::stopped;
  Point point;  ///< The best one found, or empty.
  double objective = kInfinity;
  double bound = -kInfinity;
  int semidefinite_cuts = 0;
};

/// False in a build without SCIP.
bool can_solve();

/// Branch and cut in SCIP, with every cone approximated from outside. Throws SolveError if SCIP fails or is missing.
Solution solve(const Model& model, const SolveOptions& options = {});

}  // namespace feedermarket::conic
