#pragma once

#include <utility>
#include <vector>

#include "model/day.hpp"
#include "powerflow/interval.hpp"

// The sets that proofs speak of: boxes of choices, and regions of the clearings that they lead to.
namespace feedermarket {

/// A set of choices for one period: a range of bids for each retailer, and who is surely and who is possibly admitted.
struct Box {
  int period = 0;
  std::vector<double> low;
  std::vector<double> high;
  Admitted surely;
  Admitted possibly;

  [[nodiscard]] std::vector<double> middle() const {
    std::vector<double> bids(low.size());
    for (std::size_t i = 0; i < bids.size(); ++i) bids[i] = low[i] + (high[i] - low[i]) / 2;
    return bids;
  }
};

/// How far a published price near `price` may be from meeting the optimality conditions.
double price_rounding(const Day& day, int t, double price);

/// A set of clearings of one tree in one period, given by ranges that they lie in. All that is said of it follows from
/// the optimality conditions alone, so it holds at local optima too.
struct Region {
  int root = 0;
  /// If the wholesale price is not within it, a limit on import or export binds.
  Interval root_price;
  std::vector<Interval> outputs;  ///< By injection: see Proofs::injections().
  std::vector<Interval> prices;   ///< Likewise. Those of other trees stay unbounded.
  std::vector<Interval> loss_factors;
  /// The injections whose prices were split, and not just narrowed, with the ranges that they were given.
  std::vector<std::pair<int, Interval>> assumed_prices;

  [[nodiscard]] bool is_empty() const;
  void assume_price(int injection, Interval range);
};

}  // namespace feedermarket
