#include "clearing/balanced/cuts.hpp"

namespace feedermarket {

namespace {

constexpr double kRoomShare = 1e-7;   // of the squared flow, so that the relaxation has an interior
constexpr double kWidestChord = 100;  // in flow scales

}  // namespace

// P^2 lies below its chord over P's range, and so does Q^2; and l = (P^2 + Q^2) / u is largest at the lowest u.
void add_current_cuts(const solver::Layout& layout, const std::vector<NodeRanges>& ranges, solver::Problem& problem) {
  problem.cuts.resize(ranges.size());
  for (std::size_t j = 0; j < ranges.size(); ++j) {
    const solver::Layout::Node& node = layout.nodes[j];
    const auto& [p, q] = std::pair(ranges[j].p, ranges[j].q);
    const double size = node.flow_scale * node.flow_scale;
    const double inverse_u = 1 / (node.parent < 0 ? node.root_v : node.ratio * ranges[node.parent].v.low);
    const double room = kRoomShare * size;
    problem.cuts[j] = {(p.low + p.high) * inverse_u, (q.low + q.high) * inverse_u,
                       room - (p.low * p.high + q.low * q.high) * inverse_u};
    // A chord over a very wide range says less than the range of l itself, and scales badly.
    if (p.magnitude() + q.magnitude() > kWidestChord * node.flow_scale)
      problem.cuts[j] = {0, 0, ranges[j].l.high + room};
  }
}

double cost_floor(const solver::Layout& layout, const std::vector<NodeRanges>& ranges, const solver::Problem& problem) {
  double floor = 0;
  for (int root = 0; root < layout.roots; ++root) floor += (problem.price * ranges[root].p).low;
  for (std::size_t k = 0; k < problem.cost.size(); ++k) {
    floor += (problem.cost[k] * Interval{problem.low[k], problem.high[k]}).low;
  }
  return floor;
}

}  // namespace feedermarket
