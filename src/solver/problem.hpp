#pragma once

#include <cmath>
#include <vector>

#include "model/branch_form.hpp"

namespace feedermarket::solver {

/// A node and the branch that feeds it. With u = ratio v_parent and s the slack of the branch's cone:
///   l = (P^2 + Q^2) / u + s        v = u - 2 (r P + x Q) + (r^2 + x^2) l
///   P - r l + injections = demand + g v + children's P        Q - x l + injections = demand - b v + children's Q
/// A root's branch has no impedance and comes from a grid of voltage `root_v` that sells P at the problem's price.
struct TreeNode {
  int parent = -1;
  double r = 0;
  double x = 0;
  double ratio = 1;
  double g = 0;
  double b = 0;
  double root_v = 0;
  double flow_scale = 1;  ///< About the largest flow on the branch. It sets tolerances and the start.
};

/// A bounded, priced injection.
struct Injection {
  int node = 0;
  bool reactive = false;
  /// About the most that the tree can take there, and the share of its range that this is. They keep a range that only
  /// stands for "plenty" from setting the start and the tolerances.
  double usable = 1e300;
  double usable_share = 1;
  /// It cuts a load or a generator. So it supplies reactive power in proportion, and its cost is far above most prices.
  bool sheds = false;
  int reservoir =
      -1;  ///< In a DayProblem, that reservoir's supply enters here, and the injection's own range is empty.
};

enum class Shape {
  voltage,  ///< sign v <= max
  plane,    ///< first <= max
  disc,     ///< |(first, second)| <= max
};

struct Limit {
  int node = 0;
  Shape shape = Shape::plane;
  double sign = 0;
  BranchForm first;
  BranchForm second;
  double size = 1;  ///< What counts as far from this limit, in its own units.
};

/// What a family of problems shares. Parents precede children, and injections and limits are sorted by node.
struct Tree {
  std::vector<TreeNode> nodes;
  std::vector<Injection> injections;
  std::vector<Limit> limits;
};

/// l <= p P + q Q + constant, which keeps a relaxed cone from burning more than physics could.
struct CurrentCut {
  double p = 0;
  double q = 0;
  double constant = 0;
};

struct Solution;

/// Minimise price * (the roots' P) + the sum of cost * injection.
struct Problem {
  double price = 0;
  std::vector<double> demand_p;  ///< By node.
  std::vector<double> demand_q;
  std::vector<double> low;  ///< By injection.
  std::vector<double> high;
  std::vector<double> cost;
  std::vector<double> mvar_per_mw;  ///< By injection, if any of them sheds.
  std::vector<double> max;          ///< By limit; may be infinite.
  std::vector<CurrentCut> cuts;     ///< By node; for Cones::relaxed only.
  /// For Cones::tight only: one branch whose s is `forced_slack` in place of 0.
  int slack_node = -1;
  double forced_slack = 0;
  const Solution* start = nullptr;  ///< A solution on the same tree to start near.
};

enum class Cones {
  relaxed,  ///< s >= 0: a convex cone program.
  tight,    ///< s = 0: the AC equations, solved to a local optimum.
};

struct Settings {
  Cones cones = Cones::tight;
  /// Limits may be broken, at a cost of half the square of excess over size.
  bool soft_limits = false;
  /// Short steps near the central path: several times slower, for what the usual steps fail on.
  bool cautious = false;
  /// Where it suits a problem, a quicker way to the same end is tried first. See shortcut-inl.hpp.
  bool shortcut = true;
};

/// Why the iterations ended.
enum class Stop {
  running,
  converged,
  converged_loosely,  ///< Rounding stalled the last digits, within the looser tolerances.
  stalled,
  iteration_limit,
  prices_diverged,  ///< The usual sign that the limits cannot be met.
  not_a_number,
};

inline bool has_converged(Stop stop) { return stop == Stop::converged || stop == Stop::converged_loosely; }

struct Solution {
  Stop stop = Stop::running;
  bool solved = false;  ///< It converged. A caller that refuses the solution may clear this.
  int iterations = 0;
  double objective = 0;
  /// If `global` holds: no point that meets the AC equations and the limits costs less.
  double bound = 0;
  /// No cone's multiplier is negative, so this is an optimum of the relaxation too.
  bool exact = false;
  /// What negative ones there are, if any, are too small to hide a cheaper AC solution.
  bool global = false;
  /// The last Newton matrix lacks the inertia of a minimum: some feasible direction bends the cost down.
  bool saddle = false;
  /// The prices would jump if demand rose a little (see demand_rise), so they are not unique.
  bool prices_jump = false;
  std::vector<double> p;  ///< By node.
  std::vector<double> q;
  std::vector<double> l;
  std::vector<double> v;
  std::vector<double> price_p;
  std::vector<double> price_q;
  std::vector<double> injection;
  std::vector<double> multiplier;  ///< By limit.
};

/// The largest price that is on offer, by which the kernel divides all costs. It is 0 if nothing has a price.
double largest_offer(const Tree& tree, const Problem& problem);

inline BranchState<double> branch_state(const Tree& tree, int node, const Solution& solution) {
  const TreeNode& branch = tree.nodes[node];
  const double u = branch.ratio * (branch.parent < 0 ? branch.root_v : solution.v[branch.parent]);
  return {solution.p[node], solution.q[node], solution.l[node], u};
}

/// The value that a limit holds below its max.
inline double limited_value(const Tree& tree, const Limit& limit, const Solution& solution) {
  if (limit.shape == Shape::voltage) return limit.sign * solution.v[limit.node];
  const BranchState<double> state = branch_state(tree, limit.node, solution);
  const double first = limit.first.of(state);
  if (limit.shape == Shape::plane) return first;
  const double second = limit.second.of(state);
  return std::sqrt(first * first + second * second);
}

}  // namespace feedermarket::solver
