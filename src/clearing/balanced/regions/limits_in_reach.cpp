#include "clearing/balanced/regions/limits_in_reach.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace feedermarket {
namespace {

constexpr int kArcs = 16;  // a multiple of 4, so that no arc spans an axis

struct Arc {
  Interval cosine, sine;
};

const std::array<Arc, kArcs>& arcs() {
  static const std::array<Arc, kArcs> all = [] {
    std::array<Arc, kArcs> made;
    for (int k = 0; k < kArcs; ++k) {
      const double from = 2 * std::numbers::pi * k / kArcs;
      const double to = 2 * std::numbers::pi * (k + 1) / kArcs;
      made[k] = {Interval(std::cos(from)).hull(Interval(std::cos(to))),
                 Interval(std::sin(from)).hull(Interval(std::sin(to)))};
    }
    return made;
  }();
  return all;
}

bool overlap(Interval a, Interval b) { return a.low <= b.high && b.low <= a.high; }

/// The most of  gradient * change,  where the value starts at  radius * gradient.
double most_rise(Interval gradient, Interval radius, Interval change, Interval end) {
  return std::min((gradient * change).high, most_of_parabola(gradient, end, radius));
}

// A current is the apparent power over the voltage, so its limit is a circle that grows with the voltage.
void add_arcs(const Feeder& feeder, const LimitTag& tag, const std::vector<NodeRanges>& ranges,
              std::vector<LimitInReach>& limits) {
  const BranchLimit& line = *tag.branch;
  const BranchState<Interval> state = branch_ranges(feeder, tag.node, ranges);
  LimitInReach limit{.node = tag.node,
                     .is_of_line = true,
                     .p_form = line.p_mw,
                     .q_form = line.q_mvar,
                     .on_start_voltage = line.end == LineEnd::parent,
                     .radius = {(1 - kNearLimit) * line.max, (1 + kNearLimit) * line.max}};
  if (line.kind == LimitKind::i_max_ka) {
    const Interval v = limit.on_start_voltage ? state.u : ranges[tag.node].v;
    const Interval current = (1 / line.ka_per_pu) * limit.radius;
    limit.radius = current * Interval{std::sqrt(v.low), std::sqrt(v.high)};
    limit.by_v = -0.5 * (current * Interval{1 / std::sqrt(v.high), 1 / std::sqrt(v.low)});
  }
  const Interval p_mw = line.p_mw.of(state);
  const Interval q_mvar = line.q_mvar.of(state);
  for (const Arc& arc : arcs()) {
    limit.by_p = arc.cosine;
    limit.by_q = arc.sine;
    if (overlap(limit.radius * arc.cosine, p_mw) && overlap(limit.radius * arc.sine, q_mvar)) limits.push_back(limit);
  }
}

}  // namespace

Interval LimitInReach::change(const NodeValues& by) const {
  const Interval by_voltage = by_v * (on_start_voltage ? by.u : by.v);
  return p_form == BranchForm{} ? by_voltage : by_p * p_form.of(by) + by_q * q_form.of(by) + by_voltage;
}

double LimitInReach::room_after(const TangentStep& step) const {
  const NodeValues& by = step.change[node];
  const NodeValues& end = step.end[node];
  if (p_form == BranchForm{}) return -most_rise(by_v, radius, by.v, end.v);
  return -most_rise(by_p, radius, p_form.of(by), p_form.of(end)) -
         most_rise(by_q, radius, q_form.of(by), q_form.of(end)) - (by_v * (on_start_voltage ? by.u : by.v)).high;
}

bool is_in_reach(const Formulation& formulation, const solver::Problem& problem, std::size_t row,
                 const std::vector<NodeRanges>& ranges) {
  const solver::Limit& limit = formulation.layout().rows[row];
  return highest_value(formulation.feeder(), limit, ranges) >= problem.max[row] - kNearLimit * limit.size;
}

std::vector<LimitInReach> limits_in_reach(const Formulation& formulation, const solver::Problem& problem, int root,
                                          const std::vector<NodeRanges>& ranges) {
  const Feeder& feeder = formulation.feeder();
  std::vector<LimitInReach> limits;
  for (std::size_t k = 0; k < problem.max.size(); ++k) {
    const LimitTag& tag = formulation.tags()[k];
    const solver::Limit& row = formulation.layout().rows[k];
    if (tag.kind == LimitKind::import_max_mw || tag.kind == LimitKind::export_max_mw) continue;
    if (feeder.nodes[row.node].root != root || !is_in_reach(formulation, problem, k, ranges)) continue;
    const Interval level{problem.max[k] - kNearLimit * row.size, problem.max[k] + kNearLimit * row.size};
    if (tag.kind == LimitKind::s_max_mva || tag.kind == LimitKind::i_max_ka) {
      add_arcs(feeder, tag, ranges, limits);
    } else if (row.shape == solver::Shape::voltage) {
      limits.push_back({.node = row.node, .by_v = Interval(row.sign), .radius = level});
    } else {
      // Turned so that, like an arc's, its gradient is negative where it holds back a flow towards the root.
      const double sign = row.first.p < 0 ? -1 : 1;
      limits.push_back({.node = row.node,
                        .is_of_line = tag.branch != nullptr,
                        .p_form = sign * row.first,
                        .by_p = Interval(sign),
                        .radius = level});
    }
  }
  return limits;
}

}  // namespace feedermarket
