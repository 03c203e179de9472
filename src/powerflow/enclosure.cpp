#include "powerflow/enclosure.hpp"

#include <cmath>

namespace feedermarket {
namespace {

// Rounding must never cut a true solution off, nor turn a single point into an empty range.
Interval padded(Interval range) {
  const double margin = 1e-11 * range.magnitude() + 1e-14;
  return {range.low - margin, range.high + margin};
}

bool narrow(Interval& range, Interval to) {
  range = range.within(padded(to));
  return range.low <= range.high;
}

Interval over(Interval squares, Interval v) { return {squares.low / v.high, squares.high / v.low}; }

// flow + impedance (flow^2 + other^2) / v is convex in the flow, so it is highest at an end of the flow's range. That
// keeps the loss of a large reverse flow from being added to the largest forward one.
Interval sent(Interval flow, double impedance, Interval other, const NodeRanges& own) {
  const Interval plain = flow + impedance * own.l;
  if (impedance <= 0) return plain;
  const auto most_at = [&](double end) { return end + impedance * (end * end + other.squared().high) / own.v.low; };
  return {plain.low, std::min(plain.high, std::max(most_at(flow.low), most_at(flow.high)))};
}

class Narrower {
 public:
  Narrower(const Feeder& feeder, std::vector<NodeRanges>& ranges)
      : feeder_(feeder), ranges_(ranges), received_(ranges.size()) {}

  // Leaves to roots. Adding currents as well as powers keeps the ranges finite however low voltages may be.
  bool sum_flows() {
    for (int j = 0; j < feeder_.size(); ++j) {
      const NodeRanges& own = ranges_[j];
      const Node& node = feeder_.nodes[j];
      const Interval p = own.demand_p + node.g * own.v;
      const Interval q = own.demand_q - node.b * own.v;
      received_[j] = {p, q, std::sqrt((p.squared().high + q.squared().high) / own.v.low)};
    }
    for (int j = feeder_.size() - 1; j >= 0; --j) {
      const Node& node = feeder_.nodes[j];
      NodeRanges& own = ranges_[j];
      const Received& in = received_[j];
      if (!narrow(own.l, over(in.p.squared() + in.q.squared(), own.v).within({0, in.current * in.current})) ||
          !narrow(own.p, sent(in.p, node.r, in.q, own)) || !narrow(own.q, sent(in.q, node.x, in.p, own))) {
        return false;
      }
      if (node.parent < 0) continue;
      const double most_mva = std::sqrt(own.l.high * node.ratio * ranges_[node.parent].v.high);
      if (!narrow(own.p, {-most_mva, most_mva}) || !narrow(own.q, {-most_mva, most_mva})) return false;
      Received& above = received_[node.parent];
      above = {above.p + own.p, above.q + own.q, above.current + std::sqrt(node.ratio * own.l.high)};
    }
    return true;
  }

  // Roots to leaves: what a branch can send, given its parent and its siblings, and the voltage that follows.
  bool drop_voltages() {
    for (int j = feeder_.roots; j < feeder_.size(); ++j) {
      const Node& node = feeder_.nodes[j];
      const Node& parent = feeder_.nodes[node.parent];
      const NodeRanges& above = ranges_[node.parent];
      NodeRanges& own = ranges_[j];
      const Interval u = node.ratio * above.v;
      if (!narrow(own.p, above.p - parent.r * above.l - others(received_[node.parent].p, own.p)) ||
          !narrow(own.q, above.q - parent.x * above.l - others(received_[node.parent].q, own.q)) ||
          !narrow(own.l, over(own.p.squared() + own.q.squared(), u))) {
        return false;
      }
      const double z2 = node.r * node.r + node.x * node.x;
      const Received& in = received_[j];
      if (!narrow(own.v, u - 2 * node.r * own.p - 2 * node.x * own.q + z2 * own.l) ||
          !narrow(own.v, u - 2 * node.r * in.p - 2 * node.x * in.q - z2 * own.l)) {
        return false;
      }
    }
    return true;
  }

 private:
  struct Received {
    Interval p;
    Interval q;
    double current = 0;
  };

  static Interval others(Interval sum, Interval own) {
    const double margin = 1e-13 * sum.magnitude();
    return {sum.low - own.low - margin, sum.high - own.high + margin};
  }

  const Feeder& feeder_;
  std::vector<NodeRanges>& ranges_;
  std::vector<Received> received_;
};

}  // namespace

BranchState<Interval> branch_ranges(const Feeder& feeder, int node, const std::vector<NodeRanges>& ranges) {
  const Node& branch = feeder.nodes[node];
  const NodeRanges& own = ranges[node];
  return {own.p, own.q, own.l, branch.parent < 0 ? own.v : branch.ratio * ranges[branch.parent].v};
}

bool narrow_ranges(const Feeder& feeder, std::vector<NodeRanges>& ranges, int sweeps) {
  Narrower narrower(feeder, ranges);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    if (!narrower.sum_flows() || !narrower.drop_voltages()) return false;
  }
  return true;
}

}  // namespace feedermarket
