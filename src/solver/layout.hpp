#pragma once

#include <vector>

#include "solver/problem.hpp"

namespace feedermarket::solver {

/// A tree as the kernel walks it: what is the same in every lane, worked out once.
struct Layout {
  explicit Layout(Tree from);

  struct Node : TreeNode {
    double z2 = 0;                 ///< r^2 + x^2
    double inverse_impedance = 0;  ///< 0 if it has none.
    double inverse_scale = 1;
    double slack_weight = 0;  ///< See Row::weight.
    int above = 0;            ///< The parent, or for a root the index of its grid connection, which follows the nodes.
    int root = 0;             ///< Which of the roots feeds it, counting from 0.
    /// Where its children leave their sums, and where it leaves its own. An inbox is used again once it has been read,
    /// so that they stay in the cache. All leaves read one that stays empty.
    int inbox = 0;
    int parent_inbox = 0;
    int first_injection = 0;
    int end_injection = 0;
    int first_limit = 0;
    int end_limit = 0;
    int first_port = 0;
    int end_port = 0;
  };

  struct Row : Limit {
    /// On the central path, slack times multiplier is weight times mu. Weights in proportion to the money at stake
    /// make one start and one tolerance fit a 400 V street and a 20 kV trunk.
    double weight = 0;
    double inverse_weight = 0;
    double multiplier_scale = 0;  ///< weight / size
    double damping = 0;           ///< Caps the curvature that a binding limit adds, at 1 / damping.
  };

  struct WeightedInjection : Injection {
    double weight = 0;  ///< As a row's, for each unit of its range.
    double inverse_weight = 0;
  };

  /// A node on the way from a root to a port, which is where a reservoir meets the tree. These nodes and the ports both
  /// stand in depth-first order, so that those of a subtree follow each other.
  struct Waypoint {
    int node = 0;
    int above = -1;      ///< Its parent's place among the waypoints.
    int end = 0;         ///< Of the waypoints in its subtree.
    int first_port = 0;  ///< Of its subtree, its own first.
    int end_port = 0;
  };

  Tree tree;
  std::vector<Node> nodes;
  /// Lists of nodes, each ascending. The core is the roots, and the nodes with an injection or a limit at or below
  /// them. The fringe is the rest: subtrees of plain loads.
  std::vector<int> all_nodes, core, fringe;
  std::vector<WeightedInjection> injections;
  std::vector<Row> rows;
  std::vector<Waypoint> waypoints;
  std::vector<int> ports;  ///< The injection of each.
  bool sheds = false;
  int roots = 0;
  int inboxes = 0;
  double total_scale = 0;
  double least_rise = 0;  ///< See demand_rise.
};

/// How demand at a node rises when "all loads rise a little", per unit of the rise: in proportion to itself, with a
/// small share for every node, so that a feeder without load has a price too.
inline double demand_rise(const Layout& layout, double demand_p) {
  return (demand_p < 0 ? -demand_p : demand_p) + layout.least_rise;
}

}  // namespace feedermarket::solver
