#pragma once

#include <vector>
#include "model/day.hpp"

namespace feedermarket {

/// A bus's load, or its fixed generation, as something that may be cut at the price of lost load.
struct Sheddable {
  int node = 0;
  bool is_generation = false;

  /// What cutting all of it supplies.
  [[nodiscard]] double mw(const Day& day, int t) const {
    return is_generation ? -day.generation_mw(node, t) : day.load_mw(node, t);
  }
  /// Without active power nothing is cut, since no price would be paid for it.
  [[nodiscard]] double mvar(const Day& day, int t) const {
    if (mw(day, t) == 0) return 0;
    return is_generation ? -day.generation_mvar(node, t) : day.load_mvar(node, t);
  }
};

/// By node. There are none without a price for lost load.
std::vector<Sheddable> list_sheddables(const Day& day);

}  // namespace feedermarket
