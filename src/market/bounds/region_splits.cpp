#include "market/bounds/region_splits.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {

int widest_injection(const Proofs& proofs, const Region& region) {
  // Absorbing is what brings a limit that raises prices within reach, so reactive power is split first.
  constexpr double kActiveWeight = 0.3;
  int widest = -1;
  double most = 0;
  for (int k = 0; k < std::ssize(region.outputs); ++k) {
    const Injection& injection = proofs.injections()[k];
    if (injection.root != region.root) continue;
    const double weight = injection.power == Power::reactive ? 1 : kActiveWeight;
    const double swing = weight * (region.outputs[k].high - region.outputs[k].low) / injection.usable;
    if (swing <= most) continue;
    most = swing;
    widest = k;
  }
  return widest;
}

// An injection absorbs only at a price of 0 or less, and produces only at its lowest bid or more. Reactive power's is
// 0.
void split_output(const Day& day, const Proofs& proofs, const Box& box, int injection, Region& first, Region& second) {
  const int retailer = proofs.injections()[injection].retailer;
  const double bid = retailer == kNoRetailer ? 0 : box.low[retailer];
  const double rounding = price_rounding(day, box.period, bid);
  const Interval absorbing{-kNoLimit, rounding};
  const Interval producing{bid - rounding, kNoLimit};
  const Interval output = first.outputs[injection];
  const bool spans_zero = output.low < 0 && output.high > 0;
  const double border = spans_zero ? 0 : (output.low + output.high) / 2;
  const bool second_absorbs = output.low < 0;
  (second_absorbs ? first : second).outputs[injection].low = border;
  (second_absorbs ? second : first).outputs[injection].high = border;
  second.assume_price(injection, second_absorbs ? absorbing : producing);
  if (spans_zero) first.assume_price(injection, producing);
}

// The other trees' prices are not split into ranges, so each is narrowed in all of its ranges, and the results joined.
bool narrow_in_every_tree(const Proofs& proofs, int roots, const Box& box, Region& region) {
  for (int root = 0; root < roots; ++root) {
    if (root == region.root) continue;
    std::vector joined(region.outputs.size(), Interval{kNoLimit, -kNoLimit});
    for (Region& other : proofs.first_regions(box, root)) {
      other.outputs = region.outputs;
      const bool holds_a_clearing = proofs.narrow(box, other);
      if (!holds_a_clearing) continue;
      std::ranges::transform(joined, other.outputs, joined.begin(), &Interval::hull);
    }
    region.outputs = std::move(joined);
  }
  return proofs.narrow(box, region);
}

}  // namespace feedermarket
