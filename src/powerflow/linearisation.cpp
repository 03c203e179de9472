#include "powerflow/linearisation.hpp"

#include <algorithm>

namespace feedermarket {
namespace {

constexpr int kStepSweeps = 3;
constexpr Interval kOne{1.0};

Interval reciprocal(Interval positive) { return {1 / positive.high, 1 / positive.low}; }

double squared_impedance(const Node& node) { return node.r * node.r + node.x * node.x; }

/// Both ranges hold the true value, so only rounding can part them.
Interval both(Interval a, Interval b) {
  const Interval common = a.within(b);
  return {std::min(common.low, common.high), std::max(common.low, common.high)};
}

/// A quantity's range at the start, and the ranges of its change and of its end, each narrowed by the others.
struct Moved {
  Moved(Interval from, Interval by, Interval to) : start(from), change(both(by, to - from)), end(both(to, from + by)) {}

  /// Half the change in the square, along its tangent:  start * change.
  [[nodiscard]] Interval half_square_change() const {
    const double least =
        std::min((start.low * (end - Interval(start.low))).low, (start.high * (end - Interval(start.high))).low);
    return both(start * change, {least, most_of_parabola(start, end, kOne)});
  }
  /// Where the square's tangent ends:  start^2 + 2 start change,  which is  end^2 - change^2.
  [[nodiscard]] Interval square_end() const {
    return both(start.squared() + 2 * half_square_change(), end.squared() - change.squared());
  }

  Interval start, change, end;
};

}  // namespace

double most_of_parabola(Interval s, Interval target, Interval radius) {
  double most = -kNoLimit;
  for (const double t : {target.low, target.high}) {
    const double top = radius.low > 0 ? std::clamp(t / (2 * radius.low), s.low, s.high) : s.low;
    for (const double at : {s.low, top, s.high}) most = std::max(most, at * (t - radius.low * at));
  }
  return most;
}

std::optional<Linearisation> Linearisation::within(const Feeder& feeder, const std::vector<NodeRanges>& ranges) {
  Linearisation linearisation(feeder, ranges);
  if (!linearisation.eliminate()) return std::nullopt;
  return linearisation;
}

// A branch is written from its far end, where it receives P' and Q':
//   l = (P'^2 + Q'^2) / v        u = v + 2 (r P' + x Q') + (r^2 + x^2) l        P = P' + r l        Q = Q' + x l
// That needs one division and repeats no factor, which ranges could not cancel.
bool Linearisation::eliminate() {
  std::vector<ByFlow> received_by_v(branches_.size());
  for (int j = feeder_.size() - 1; j >= feeder_.roots; --j) {
    const Node& node = feeder_.nodes[j];
    const NodeRanges& own = ranges_[j];
    const double z2 = squared_impedance(node);
    Branch& branch = branches_[j];
    branch.received = {both(branch.received.p + own.demand_p + node.g * own.v, own.p - node.r * own.l),
                       both(branch.received.q + own.demand_q - node.b * own.v, own.q - node.x * own.l)};
    branch.inverse_v = reciprocal(own.v);
    const ByFlow by_v{received_by_v[j].p + Interval(node.g), received_by_v[j].q - Interval(node.b)};
    const ByFlow l{2 * (branch.received.p * branch.inverse_v), 2 * (branch.received.q * branch.inverse_v)};
    branch.l_by_held = l;
    branch.l_by_v = l.of(by_v) - own.l * branch.inverse_v;
    const Interval u_by_v = kOne + 2 * node.r * by_v.p + 2 * node.x * by_v.q + z2 * branch.l_by_v;
    if (!(u_by_v.low > 0)) return false;
    branch.v_by_u = reciprocal(u_by_v);
    const ByFlow drop{Interval(2 * node.r) + z2 * l.p, Interval(2 * node.x) + z2 * l.q};
    const ByFlow sent{(by_v.p + node.r * branch.l_by_v) * branch.v_by_u,
                      (by_v.q + node.x * branch.l_by_v) * branch.v_by_u};
    branch.drop_by_held = drop;
    branch.sent_by_u = sent;
    branch.p_by_held = {kOne + node.r * l.p - sent.p * drop.p, node.r * l.q - sent.p * drop.q};
    branch.q_by_held = {node.x * l.p - sent.q * drop.p, kOne + node.x * l.q - sent.q * drop.q};

    ByFlow& above_by_v = received_by_v[node.parent];
    above_by_v = {above_by_v.p + node.ratio * sent.p, above_by_v.q + node.ratio * sent.q};
    ByFlow& above = branches_[node.parent].received;
    above = {above.p + own.p, above.q + own.q};
  }
  return true;
}

LossFactors Linearisation::loss_factors() const {
  std::vector<Interval> per_mw(branches_.size(), kOne);
  std::vector<Interval> per_mvar(branches_.size());
  for (int j = feeder_.roots; j < feeder_.size(); ++j) {
    const Branch& branch = branches_[j];
    const int parent = feeder_.nodes[j].parent;
    per_mw[j] = per_mw[parent] * branch.p_by_held.p + per_mvar[parent] * branch.q_by_held.p;
    per_mvar[j] = per_mw[parent] * branch.p_by_held.q + per_mvar[parent] * branch.q_by_held.q;
  }
  return {std::move(per_mw), std::move(per_mvar)};
}

NodeValues Linearisation::change_at(int j, const ByFlow& held, const std::vector<NodeValues>& change) const {
  const Node& node = feeder_.nodes[j];
  if (node.parent < 0) return {{.p = held.p, .q = held.q}};
  const Branch& branch = branches_[j];
  const bool is_moved = held.p.magnitude() > 0 || held.q.magnitude() > 0;
  const Interval u = node.ratio * change[node.parent].v;
  const Interval v = (is_moved ? u - branch.drop_by_held.of(held) : u) * branch.v_by_u;
  NodeValues own{{branch.sent_by_u.p * u, branch.sent_by_u.q * u, branch.l_by_v * v, u}, v};
  if (!is_moved) return own;
  own.p = own.p + branch.p_by_held.of(held);
  own.q = own.q + branch.q_by_held.of(held);
  own.l = own.l + branch.l_by_held.of(held);
  return own;
}

void Linearisation::respond(std::span<const Site> sites, std::span<const int> watched,
                            const std::function<void(std::size_t, const std::vector<NodeValues>&)>& use) const {
  std::vector<char> is_needed(branches_.size());
  for (int j : watched) {
    for (; j >= 0 && is_needed[j] == 0; j = feeder_.nodes[j].parent) is_needed[j] = 1;
  }
  std::vector<int> needed;
  for (int j = 0; j < feeder_.size(); ++j) {
    if (j < feeder_.roots || is_needed[j] != 0) needed.push_back(j);
  }
  std::vector<ByFlow> held(branches_.size());
  std::vector<NodeValues> change(branches_.size());
  for (std::size_t k = 0; k < sites.size(); ++k) {
    const int node = sites[k].node;
    (sites[k].reactive ? held[node].q : held[node].p) = kOne;
    for (int j = node; j >= feeder_.roots; j = feeder_.nodes[j].parent) {
      held[feeder_.nodes[j].parent] = {branches_[j].p_by_held.of(held[j]), branches_[j].q_by_held.of(held[j])};
    }
    for (const int j : needed) change[j] = change_at(j, held[j], change);
    use(k, change);
    for (int j = node; j >= 0; j = feeder_.nodes[j].parent) held[j] = {};
  }
}

TangentStep Linearisation::step(const std::vector<DemandMove>& moves) const {
  std::vector<ByFlow> held(branches_.size());
  for (int j = feeder_.size() - 1; j >= 0; --j) {
    held[j] = {held[j].p + moves[j].by_p, held[j].q + moves[j].by_q};
    if (j < feeder_.roots) continue;
    ByFlow& above = held[feeder_.nodes[j].parent];
    above = {above.p + branches_[j].p_by_held.of(held[j]), above.q + branches_[j].q_by_held.of(held[j])};
  }
  TangentStep step{.change = std::vector<NodeValues>(branches_.size())};
  step.end.reserve(branches_.size());
  for (int j = 0; j < feeder_.size(); ++j) {
    step.change[j] = change_at(j, held[j], step.change);
    const BranchState<Interval> start = branch_ranges(feeder_, j, ranges_);
    const NodeValues& by = step.change[j];
    step.end.push_back({{start.p + by.p, start.q + by.q, start.l + by.l, start.u + by.u}, ranges_[j].v + by.v});
  }
  for (int sweep = 0; sweep < kStepSweeps; ++sweep) narrow(moves, step);
  return step;
}

// The step's end meets every equation of the power flow but the one for l, which it meets along the tangent.
void Linearisation::narrow(const std::vector<DemandMove>& moves, TangentStep& step) const {
  std::vector<DemandMove> received = moves;
  for (int j = feeder_.size() - 1; j >= 0; --j) {
    const Node& node = feeder_.nodes[j];
    NodeValues& change = step.change[j];
    NodeValues& end = step.end[j];
    DemandMove& in = received[j];
    const bool is_root = node.parent < 0;
    const ByFlow start = is_root ? ByFlow{ranges_[j].p, ranges_[j].q} : branches_[j].received;
    const Moved p(start.p, in.by_p + node.g * change.v, in.to_p + node.g * end.v);
    const Moved q(start.q, in.by_q - node.b * change.v, in.to_q - node.b * end.v);
    in = {p.change, q.change, p.end, q.end};
    if (!is_root) {
      const Interval by_voltage = ranges_[j].l * change.v;
      const Interval inverse_v = branches_[j].inverse_v;
      change.l = both(change.l, (2 * (p.half_square_change() + q.half_square_change()) - by_voltage) * inverse_v);
      end.l = both(end.l, (p.square_end() + q.square_end() - by_voltage) * inverse_v);
    }
    change.p = both(change.p, p.change + node.r * change.l);
    change.q = both(change.q, q.change + node.x * change.l);
    end.p = both(end.p, p.end + node.r * end.l);
    end.q = both(end.q, q.end + node.x * end.l);
    if (is_root) continue;
    DemandMove& above = received[node.parent];
    above = {above.by_p + change.p, above.by_q + change.q, above.to_p + end.p, above.to_q + end.q};
  }
  for (int j = feeder_.roots; j < feeder_.size(); ++j) {
    const Node& node = feeder_.nodes[j];
    const DemandMove& in = received[j];
    NodeValues& change = step.change[j];
    NodeValues& end = step.end[j];
    change.u = node.ratio * step.change[node.parent].v;
    end.u = node.ratio * step.end[node.parent].v;
    const double z2 = squared_impedance(node);
    const Moved v(ranges_[j].v, both(change.v, change.u - 2 * node.r * in.by_p - 2 * node.x * in.by_q - z2 * change.l),
                  both(end.v, end.u - 2 * node.r * in.to_p - 2 * node.x * in.to_q - z2 * end.l));
    change.v = v.change;
    end.v = v.end;
  }
}

}  // namespace feedermarket
