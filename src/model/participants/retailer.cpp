#include "model/participants/retailer.hpp"

#include <algorithm>
#include <map>

namespace feedermarket {

void check_retailer(const Retailer& retailer, const MarketRules& rules, const Checker& checker) {
  // Scaled national profiles overshoot 1 a little; a percentage overshoots it a lot.
  constexpr Allowed kShareOfCapacity{.low = 0, .high = 1.05};
  if (retailer.name.empty()) checker.report("name", "a retailer has no name; give it one");
  checker.number("capacity_mw", retailer.capacity_mw, kNotNegative);
  checker.number("min_revenue", retailer.min_revenue, kAnyNumber);
  checker.series("availability", retailer.availability, kShareOfCapacity);
  checker.series("min_unit_revenue", retailer.min_unit_revenue, kAnyNumber);
  checker.series("q_min_mvar", retailer.q_min_mvar, kNotPositive);
  checker.series("q_max_mvar", retailer.q_max_mvar, kNotNegative);
  const bool has_lowest = checker.series("bid_min", retailer.bid_min, kAnyNumber);
  const bool has_highest = checker.series("bid_max", retailer.bid_max, kAnyNumber);
  if (!has_lowest || !has_highest) return;
  checker.ordered("bid_min", retailer.bid_min, "bid_max", retailer.bid_max);
  if (!(rules.bid_floor <= rules.bid_cap)) return;  // Reported once, as a fault of the rules.
  checker.ordered("market.bid_floor", {rules.bid_floor}, "bid_min", retailer.bid_min, "bid_min");
  checker.ordered("bid_max", retailer.bid_max, "market.bid_cap", {rules.bid_cap});
}

std::vector<Injector> injectors_of(const Retailer& retailer) {
  Series available_mw = retailer.availability;
  for (double& value : available_mw) value *= retailer.capacity_mw;
  return {{.power = Power::active,
           .low = {0},
           .high = std::move(available_mw),
           .output_in = [](Result& result, int row) -> Series& { return result.retailers[row].p_mw; },
           .output_name = "p_mw"},
          {.power = Power::reactive,
           .low = retailer.q_min_mvar,
           .high = retailer.q_max_mvar,
           .output_in = [](Result& result, int row) -> Series& { return result.retailers[row].q_mvar; },
           .output_name = "q_mvar"}};
}

bool has_condition(const Retailer& retailer) {
  return retailer.min_revenue != 0 ||
         std::ranges::any_of(retailer.min_unit_revenue, [](double value) { return value != 0; });
}

std::vector<std::vector<int>> identical_intervals(const Case& market_case) {
  std::map<Series, std::vector<int>> by_interval;
  for (int i = 0; i < std::ssize(market_case.retailers); ++i) {
    const Retailer& retailer = market_case.retailers[i];
    Series interval;
    for (int t = 0; t < std::ssize(market_case.periods); ++t) {
      interval.insert(interval.end(), {at(retailer.bid_min, t), at(retailer.bid_max, t)});
    }
    by_interval[interval].push_back(i);
  }
  std::vector<std::vector<int>> groups;
  for (auto& [interval, members] : by_interval) {
    if (members.size() > 1) groups.push_back(std::move(members));
  }
  return groups;
}

}  // namespace feedermarket
