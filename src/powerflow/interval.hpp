#pragma once

#include <algorithm>

#include "feedermarket/network.hpp"

namespace feedermarket {

/// A range of numbers. Its arithmetic holds every result that numbers from the ranges could give.
struct Interval {
  Interval() = default;
  constexpr Interval(double lowest, double highest) : low(lowest), high(highest) {}
  explicit constexpr Interval(double value) : low(value), high(value) {}

  double low = 0;
  double high = 0;

  friend bool operator==(Interval, Interval) = default;
  friend Interval operator+(Interval a, Interval b) { return {a.low + b.low, a.high + b.high}; }
  friend Interval operator-(Interval a, Interval b) { return {a.low - b.high, a.high - b.low}; }
  friend Interval operator*(double k, Interval a) {
    return {std::min(k * a.low, k * a.high), std::max(k * a.low, k * a.high)};
  }
  friend Interval operator*(Interval a, Interval b) { return (a.low * b).hull(a.high * b); }

  [[nodiscard]] Interval within(Interval other) const { return {std::max(low, other.low), std::min(high, other.high)}; }
  [[nodiscard]] Interval hull(Interval other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
  [[nodiscard]] double magnitude() const { return std::max(-low, high); }
  [[nodiscard]] Interval squared() const {
    const double least = std::max({low, -high, 0.0});
    return {least * least, magnitude() * magnitude()};
  }
};

inline constexpr Interval kAnyValue{-kNoLimit, kNoLimit};

}  // namespace feedermarket
