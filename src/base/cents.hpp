#pragma once

#include <cmath>
#include <cstdint>

namespace feedermarket {

/// An amount of money that is paid, and so is rounded.
struct Cents {
  std::int64_t count = 0;

  friend Cents operator+(Cents a, Cents b) { return {a.count + b.count}; }
  friend Cents operator-(Cents a, Cents b) { return {a.count - b.count}; }
  friend Cents operator-(Cents a) { return {-a.count}; }
};

inline Cents to_cents(double amount) { return {std::llround(100 * amount)}; }

}  // namespace feedermarket
