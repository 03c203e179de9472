#pragma once

#include <vector>

#include "clearing/balanced/formulation.hpp"
#include "powerflow/linearisation.hpp"

namespace feedermarket {

/// One way in which a limit might bind. A line's rating is a circle, and each arc of it counts as a limit of its own,
/// because a full line raises the prices behind it or lowers them according to which way it is full.
struct LimitInReach {
  int node = 0;
  bool is_of_line = false;
  BranchForm p_form;  ///< The two powers that it limits.
  BranchForm q_form;
  bool on_start_voltage = false;  ///< Whether `by_v` is on the branch's u, and not on its v.
  /// The limited value's gradient. Where it binds, the powers are `radius` times theirs, and so is a limited voltage.
  Interval by_p, by_q, by_v;
  Interval radius;

  /// How the limited value changes with its node's state.
  [[nodiscard]] Interval change(const NodeValues& by) const;
  /// The least room that the step makes under the limit, if it binds at the step's start. It may be negative.
  [[nodiscard]] double room_after(const TangentStep& step) const;
};

/// Whether a row of the formulation might bind within the ranges.
bool is_in_reach(const Formulation& formulation, const solver::Problem& problem, std::size_t row,
                 const std::vector<NodeRanges>& ranges);

/// Those in one tree, other than its root's limits on import and export.
std::vector<LimitInReach> limits_in_reach(const Formulation& formulation, const solver::Problem& problem, int root,
                                          const std::vector<NodeRanges>& ranges);

}  // namespace feedermarket
