#include "market/column.hpp"

#include <cmath>

namespace feedermarket {

std::vector<Proposal> at_bids(const Rules& rules, std::vector<double> Offers::* bids) {
  std::vector<Proposal> proposals;
  proposals.reserve(rules.offers.size());
  for (int t = 0; t < rules.day.periods(); ++t) proposals.push_back({t, rules.offers[t].*bids});
  return proposals;
}

Clearer::Prepare prepare_each(const std::vector<Proposal>& proposals, const Admitted& admitted) {
  return [&](int k, const Formulation& formulation, solver::Problem& problem) {
    formulation.fill(proposals[k].period, proposals[k].bids, admitted, problem);
    return proposals[k].period;
  };
}

ColumnPtr make_column(const Rules& rules, Proposal proposal, Dispatch dispatch, bool exact) {
  Column column{std::move(proposal), std::move(dispatch), exact};
  const int t = column.period;
  double per_hour = rules.import_cost(t) * column.import_mw;
  const double wholesale = rules.day.dispatch_price(t);
  column.pattern = std::abs(column.root_price - wholesale) <= 1e-7 * std::abs(wholesale) ? 1 : 2;
  for (int i = 0; i < rules.day.retailers(); ++i) {
    column.pattern = column.pattern * 0x100000001B3ULL + (is_idle(column, i) ? 1 : is_full(rules, column, i) ? 2 : 3);
    per_hour +=
        rules.unit_cost(t, i, is_full(rules, column, i) ? rules.offers[t].low[i] : column.bids[i]) * column.p_mw[i];
  }
  column.cost = rules.day.hours() * per_hour;
  return std::make_shared<const Column>(std::move(column));
}

double Plan::total() const {
  double sum = 0;
  for (const ColumnPtr& column : columns) sum += column->cost;
  return sum;
}

double shortfall(const Rules& rules, const Columns& day, int i) {
  double missing = rules.min_revenue(i);
  for (const ColumnPtr& column : day) missing -= surplus(rules, *column, i);
  return missing;
}

std::vector<int> falling_short(const Rules& rules, const Plan& plan) {
  std::vector<int> short_of_revenue;
  for (const int i : rules.conditional) {
    if (plan.admitted[i] != 0 && shortfall(rules, plan.columns, i) > kRevenueTolerance) short_of_revenue.push_back(i);
  }
  return short_of_revenue;
}

}  // namespace feedermarket
