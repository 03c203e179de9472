#include "market/column.hpp"

#include <cmath>

namespace feedermarket {

namespace {

std::uint64_t pattern_of(const Rules& rules, const Column& column) {
  constexpr double kSamePriceShare = 1e-7;  // as a share of it
  constexpr std::uint64_t kFnvPrime = 0x100000001B3ULL;
  enum Position : std::uint64_t { kIdle = 1, kFull, kMarginal };
  const double wholesale = rules.day.dispatch_price(column.period);
  const bool substation_sets_price = std::abs(column.root_price - wholesale) <= kSamePriceShare * std::abs(wholesale);
  std::uint64_t hash = substation_sets_price ? 1 : 2;
  for (int i = 0; i < rules.day.retailers(); ++i) {
    hash = hash * kFnvPrime + (is_idle(column, i) ? kIdle : is_full(rules, column, i) ? kFull : kMarginal);
  }
  return hash;
}

}  // namespace

std::vector<Proposal> at_bids(const Rules& rules, std::vector<double> Offers::* bids) {
  std::vector<Proposal> proposals;
  proposals.reserve(rules.offers.size());
  for (int t = 0; t < rules.day.periods(); ++t) proposals.push_back({t, rules.offers[t].*bids});
  return proposals;
}

std::vector<PeriodQuery> queries_for(const std::vector<Proposal>& proposals, const Admitted& admitted) {
  std::vector<PeriodQuery> queries;
  queries.reserve(proposals.size());
  for (const Proposal& proposal : proposals) queries.push_back({proposal.period, proposal.bids, &admitted});
  return queries;
}

ColumnPtr make_column(const Rules& rules, Proposal proposal, Dispatch dispatch) {
  Column column{std::move(proposal), std::move(dispatch)};
  const int t = column.period;
  double per_hour = rules.import_cost(t) * column.import_mw + column.other_cost;
  for (int i = 0; i < rules.day.retailers(); ++i) {
    const double bid = is_full(rules, column, i) ? rules.offers[t].low[i] : column.bids[i];
    per_hour += rules.unit_cost(t, i, bid) * column.p_mw[i];
  }
  column.cost = rules.day.hours() * per_hour;
  column.pattern = pattern_of(rules, column);
  return std::make_shared<const Column>(std::move(column));
}

double Plan::total() const {
  double sum = 0;
  for (const ColumnPtr& column : columns) sum += column->cost;
  return sum;
}

double shortfall(const Rules& rules, const Columns& day, int i) {
  double missing = rules.min_revenue(i);
  for (const ColumnPtr& column : day) missing -= net_revenue(rules, *column, i);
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
