#pragma once

#include <algorithm>
#include <vector>

#include "model/feeder.hpp"

namespace feedermarket {

struct Interval {
  double low = 0;
  double high = 0;

  friend Interval operator+(Interval a, Interval b) { return {a.low + b.low, a.high + b.high}; }
  friend Interval operator-(Interval a, Interval b) { return {a.low - b.high, a.high - b.low}; }
  friend Interval operator*(double k, Interval a) {
    return {std::min(k * a.low, k * a.high), std::max(k * a.low, k * a.high)};
  }
  [[nodiscard]] Interval within(Interval other) const { return {std::max(low, other.low), std::min(high, other.high)}; }
  [[nodiscard]] Interval hull(Interval other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
  [[nodiscard]] double magnitude() const { return std::max(-low, high); }
  [[nodiscard]] Interval squared() const {
    const double least = std::max({low, -high, 0.0});
    return {least * least, magnitude() * magnitude()};
  }
};

inline constexpr Interval kAnyValue{-kNoLimit, kNoLimit};

/// What is known of one node (see Node): its net demand, and ranges that its state lies in.
struct NodeRanges {
  Interval demand_p;
  Interval demand_q;
  Interval v;  ///< Its low end must be positive.
  Interval p = kAnyValue;
  Interval q = kAnyValue;
  Interval l{0, kNoLimit};
};

/// Narrows the ranges of v, p, q and l, keeping every power flow that lies within them. Returns false if it shows that
/// there is none, and the ranges then mean nothing.
bool narrow_ranges(const Feeder& feeder, std::vector<NodeRanges>& ranges, int sweeps);

}  // namespace feedermarket
