#pragma once

#include <span>
#include <vector>

#include "clearing/balanced/formulation.hpp"

namespace feedermarket {

/// What stores, flexible loads and shedding may add to each node's demand in a period.
///
/// Wherever they end up, the rest of a clearing is an optimum of the period at that demand. So proofs treat them as
/// demand that is only known to lie in a range, and assume nothing about how they follow prices.
class FlexibleDemand {
 public:
  FlexibleDemand(const Formulation& formulation, int t);

  /// A node's whole demand, in a problem from fill_without_flexible_demand().
  [[nodiscard]] Interval mw(const solver::Problem& problem, int j) const {
    return Interval(problem.demand_p[j]) + (mw_.empty() ? Interval() : mw_[j]);
  }
  [[nodiscard]] Interval mvar(const solver::Problem& problem, int j) const {
    return Interval(problem.demand_q[j]) + (mvar_.empty() ? Interval() : mvar_[j]);
  }
  void add_to(std::vector<NodeRanges>& ranges) const;

 private:
  std::vector<Interval> mw_;  ///< By node. Empty on a day without any.
  std::vector<Interval> mvar_;
};

/// As Formulation::fill(), but the only active power that is injected is the retailers'.
void fill_without_flexible_demand(const Formulation& formulation, int t, std::span<const double> bids,
                                  const Admitted& admitted, solver::Problem& problem);

}  // namespace feedermarket
