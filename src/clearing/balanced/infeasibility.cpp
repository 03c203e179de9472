#include "clearing/balanced/infeasibility.hpp"

#include <algorithm>
#include <cmath>

#include "clearing/balanced/cuts.hpp"
#include "solver/kernel.hpp"

namespace feedermarket {
namespace {

using solver::Problem;
using solver::Solution;

constexpr int kMostBoxes = 400;
constexpr int kNarrowingSweeps = 20;

Solution solve_softly(const solver::Layout& layout, const Problem& problem, solver::Cones cones) {
  solver::Arena arena;
  Solution solution;
  const std::array problems{&problem};
  const std::array solutions{&solution};
  for (const bool cautious : {false, true}) {
    solver::solve(layout, {.cones = cones, .soft_limits = true, .cautious = cautious}, problems, solutions, arena);
    if (solution.solved) break;
  }
  return solution;
}

// The branch and the flow whose range lets the relaxation burn most.
Interval* widest_cause(const solver::Layout& layout, const Solution& relaxed, std::vector<NodeRanges>& ranges) {
  Interval* widest = nullptr;
  double most = 0;
  for (int j = layout.roots; j < std::ssize(ranges); ++j) {
    const solver::Layout::Node& node = layout.nodes[j];
    for (const auto& [range, flow] : {std::pair(&ranges[j].p, relaxed.p[j]), std::pair(&ranges[j].q, relaxed.q[j])}) {
      const double room = std::sqrt(node.z2) * (range->high - flow) * (flow - range->low);
      if (!(room > most)) continue;
      most = room;
      widest = range;
    }
  }
  return widest;
}

}  // namespace

std::optional<Solution> least_excess(const Formulation& formulation, const Problem& problem) {
  Solution solution = solve_softly(formulation.layout(), problem, solver::Cones::tight);
  if (!solution.solved) return std::nullopt;
  return solution;
}

// Branch and bound on the ranges of flows. A box holds no solution if interval arithmetic empties it, or if the
// relaxation, with the cuts that the box implies, cannot bring the limits' excess to 0.
bool proves_infeasible(const Formulation& formulation, int t, const Problem& problem) {
  const solver::Layout& layout = formulation.layout();
  std::vector<std::vector<NodeRanges>> open{formulation.ranges(t, problem)};
  Problem boxed = problem;
  for (int boxes = 0; !open.empty(); ++boxes) {
    std::vector<NodeRanges> box = std::move(open.back());
    open.pop_back();
    if (!narrow_ranges(formulation.feeder(), box, kNarrowingSweeps)) continue;
    add_current_cuts(layout, box, boxed);
    const Solution relaxed = solve_softly(layout, boxed, solver::Cones::relaxed);
    if (relaxed.solved && relaxed.bound > 0) continue;
    Interval* range = relaxed.solved ? widest_cause(layout, relaxed, box) : nullptr;
    if (range == nullptr || boxes >= kMostBoxes) return false;
    const Interval whole = *range;
    const double middle = (whole.low + whole.high) / 2;
    *range = {whole.low, middle};
    open.push_back(box);
    *range = {middle, whole.high};
    open.push_back(std::move(box));
  }
  return true;
}

}  // namespace feedermarket
