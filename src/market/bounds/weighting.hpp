#pragma once

#include <vector>

#include "market/rules.hpp"

// A bound on the day from bounds on its periods, given that one retailer, the target, is paid.
namespace feedermarket {

/// A period's cost and the target's net revenue in it, or a floor under the one and a cap on the other.
struct Tradeoff {
  double cost = 0;
  double net_revenue = 0;

  /// A cap may be infinite, and must not count at a weight of 0.
  [[nodiscard]] double score(double weight) const { return weight > 0 ? cost - weight * net_revenue : cost; }
};

/// The lowest score of any of them. Infinite if there is none.
double lowest_score(const std::vector<Tradeoff>& tradeoffs, double weight);

struct WeightedBound {
  double value = 0;  ///< Infinite if the net revenues cannot add up to the need.
  double weight = 0;
};

/// Whatever the weight, a day that pays `need` costs at least the sum of its periods' lowest scores, plus the weight
/// times the need. This is the highest such bound.
WeightedBound best_weighted_bound(const std::vector<std::vector<Tradeoff>>& by_period, double need);

/// A weighted bound lets a period mix its tradeoffs. Here they come in groups, of which a period can use only one, as a
/// retailer sells either all that it has or nothing. Branching on the groups gives a bound that is at least as high.
using Groups = std::vector<std::vector<Tradeoff>>;
double best_bound_without_mixing(std::vector<Groups> by_period, double need);

/// The net revenue that a proof takes a retailer to need. It is less than any plan must pay, so that none is ruled out.
inline double need_in_proofs(const Rules& rules, int i) { return rules.min_revenue(i) - 2 * kRevenueTolerance; }

/// Heavy enough that only the caps decide what to split.
inline constexpr double kGuidingWeight = 100;

}  // namespace feedermarket
