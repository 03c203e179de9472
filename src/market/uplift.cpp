#include "market/uplift.hpp"

#include <algorithm>

namespace feedermarket {

// One at a time, because each one that leaves changes the others' prices. One that the feeder needs now is needed with
// fewer retailers too.
Plan plan_for_uplift(Workbench& bench) {
  const Rules& rules = bench.rules;
  Plan plan{rules.eligible, bench.at_lowest_bids(rules.eligible)};
  std::vector<char> may_leave = rules.optional;
  while (true) {
    std::vector<int> unpaid = falling_short(rules, plan);
    std::erase_if(unpaid, [&](int i) { return may_leave[i] == 0; });
    if (unpaid.empty()) return plan;
    const int worst = std::ranges::max(unpaid, {}, [&](int i) { return shortfall(rules, plan.columns, i); });
    may_leave[worst] = 0;
    const Admitted fewer = without(plan.admitted, worst);
    const Columns& day = bench.at_lowest_bids(fewer);
    if (!day.empty()) plan = {fewer, day};
  }
}

void pay_uplift(const Rules& rules, Result& result) {
  const double most = rules.day.input.market.uplift_max.value();
  result.status = Status::made_whole;
  for (const int i : rules.conditional) {
    RetailerResult& retailer = result.retailers[i];
    const double missing = retailer.required_revenue - retailer.revenue;
    if (!retailer.admitted || missing <= kRevenueTolerance) continue;
    retailer.uplift = std::min(missing, most);
    result.settlement.uplift += retailer.uplift;
    if (missing - most > kRevenueTolerance) result.status = Status::conditions_unmet;
  }
}

}  // namespace feedermarket
