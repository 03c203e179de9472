#include "market/search/last_resort.hpp"

#include <algorithm>

namespace feedermarket {

// One at a time, because each one that leaves changes the others' prices. One that the feeder needs now is needed with
// fewer retailers too.
Plan plan_for_uplift(SearchState& search) {
  const Rules& rules = search.rules;
  Plan plan{rules.eligible, search.at_lowest_bids(rules.eligible)};
  std::vector<char> may_leave = rules.optional;
  while (true) {
    std::vector<int> unpaid = falling_short(rules, plan);
    std::erase_if(unpaid, [&](int i) { return may_leave[i] == 0; });
    if (unpaid.empty()) return plan;
    const int worst = std::ranges::max(unpaid, {}, [&](int i) { return shortfall(rules, plan.columns, i); });
    may_leave[worst] = 0;
    const Admitted fewer = without(plan.admitted, worst);
    const Columns& day = search.at_lowest_bids(fewer);
    if (!day.empty()) plan = {fewer, day};
  }
}

}  // namespace feedermarket
