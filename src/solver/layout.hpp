#pragma once

#include <vector>

#include "solver/problem.hpp"

namespace feedermarket::solver {

/// A tree as the kernel walks it: what is the same in every lane, worked out once.
struct Layout {
  explicit Layout(Tree from);

  struct Node : TreeNode {
    double z2 = 0;  ///< r^2 + x^2
    double inverse_scale = 1;
    double slack_weight = 0;  ///< See Row::weight.
    int above = 0;            ///< The parent, or for a root the index of its source, which follows the nodes.
    int first_injection = 0;
    int end_injection = 0;
    int first_limit = 0;
    int end_limit = 0;
  };

  struct Row : Limit {
    /// On the central path, slack times multiplier is weight times mu. Weights in proportion to the money at stake
    /// make one start and one tolerance fit a 400 V street and a 20 kV trunk.
    double weight = 0;
    double inverse_weight = 0;
    double damping = 0;  ///< Caps the curvature that a binding limit adds, at 1 / damping.
  };

  Tree tree;
  std::vector<Node> nodes;
  std::vector<Row> rows;
  int roots = 0;
  double total_scale = 0;
};

/// How demand at a node rises when "all loads rise a little", per unit of the rise: in proportion to itself, with a
/// small share for every node, so that a feeder without load has a price too.
inline double demand_rise(const Layout& layout, double demand_p) {
  return (demand_p < 0 ? -demand_p : demand_p) + 0.01 * layout.total_scale / static_cast<double>(layout.nodes.size());
}

}  // namespace feedermarket::solver
