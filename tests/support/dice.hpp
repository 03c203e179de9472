#pragma once

#include <algorithm>
#include <cmath>
#include <random>

#include "feedermarket/case.hpp"

namespace feedermarket::testing {

/// Seeded random numbers that are the same with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform(0, 1)); }
  int below(int count) { return static_cast<int>(engine_() % count); }
  bool chance(double probability) { return uniform(0, 1) < probability; }

  template <typename Draw>
  Series series(std::size_t periods, const Draw& draw) {
    Series values(periods);
    std::ranges::generate(values, draw);
    return values;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace feedermarket::testing
