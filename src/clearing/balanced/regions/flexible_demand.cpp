#include "clearing/balanced/regions/flexible_demand.hpp"

namespace feedermarket {

FlexibleDemand::FlexibleDemand(const Formulation& formulation, int t) {
  const Day& day = formulation.day();
  if (!day.has_flexible_demand()) return;
  mw_.resize(day.feeder.nodes.size());
  mvar_.resize(day.feeder.nodes.size());
  solver::Problem problem;
  formulation.fill(t, std::vector<double>(day.retailers()), Admitted(day.retailers()), problem);
  for (std::size_t k = 0; k < problem.low.size(); ++k) {
    const solver::Injection& injection = formulation.layout().injections[k];
    if (!injection.reactive) mw_[injection.node] = mw_[injection.node] - Interval{problem.low[k], problem.high[k]};
  }
  for (const Sheddable& part : list_sheddables(day)) {
    mw_[part.node] = mw_[part.node] - any_part_of(part.mw(day, t));
    mvar_[part.node] = mvar_[part.node] - any_part_of(part.mvar(day, t));
  }
}

void FlexibleDemand::add_to(std::vector<NodeRanges>& ranges) const {
  for (std::size_t j = 0; j < mw_.size(); ++j) {
    ranges[j].demand_p = ranges[j].demand_p + mw_[j];
    ranges[j].demand_q = ranges[j].demand_q + mvar_[j];
  }
}

void fill_without_flexible_demand(const Formulation& formulation, int t, std::span<const double> bids,
                                  const Admitted& admitted, solver::Problem& problem) {
  formulation.fill(t, bids, admitted, problem);
  for (int k = 0; k < std::ssize(problem.low); ++k) {
    if (formulation.layout().injections[k].reactive || formulation.is_retailers(k)) continue;
    problem.low[k] = 0;
    problem.high[k] = 0;
    problem.cost[k] = 0;
  }
}

}  // namespace feedermarket
