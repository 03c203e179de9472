#pragma once

#include <vector>

#include "market/bounds/box.hpp"
#include "powerflow/interval.hpp"

namespace feedermarket {

/// How far a published price near `price` may be from meeting the optimality conditions.
double price_rounding(const Day& day, int t, double price);

/// A set of clearings of one tree in one period, given by ranges that they lie in. All that is said of it follows from
/// the optimality conditions alone, so it holds at local optima too.
struct Region {
  int root = 0;
  /// If the wholesale price is not within it, a limit on import or export binds.
  Interval root_price;
  std::vector<Interval> outputs;  ///< By injection of the formulation.
  std::vector<Interval> prices;   ///< Likewise. Those of other trees stay unbounded.
  std::vector<Interval> loss_factors;
  /// The injections whose prices were cut, and not just narrowed, with the ranges that they were cut to.
  std::vector<std::pair<int, Interval>> assumed_prices;

  [[nodiscard]] bool is_empty() const;
  /// Whether an injection is in this tree and may be other than 0.
  [[nodiscard]] bool is_live(const Formulation& formulation, int injection) const;
  void assume_price(int injection, Interval range);
  /// Gives a problem's injections the region's ranges.
  void limit_outputs(solver::Problem& problem) const;
};

/// Regions that together hold every clearing of a tree for every choice in a box. They are not yet narrowed.
std::vector<Region> first_regions(const Formulation& formulation, const Box& box, int root);

/// The injection whose range does most to widen the flows' and the voltages', or -1 if none is left to cut.
int widest_injection(const Formulation& formulation, const Region& region);

/// Parts two copies of a region by an injection's output. The second gets the part that lies further from 0.
void cut_output(const Formulation& formulation, const Box& box, int injection, Region& first, Region& second);

}  // namespace feedermarket
