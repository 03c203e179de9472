#include "market/bounds/region_floor.hpp"

namespace feedermarket {

std::vector<RegionFloor> floors_of_regions(SearchState& search, std::span<const FloorQuery> queries) {
  const Rules& rules = search.rules;
  std::vector<std::vector<double>> costs(queries.size());
  std::vector<RegionQuery> asked;
  for (std::size_t k = 0; k < queries.size(); ++k) {
    const auto& [box, region, weight] = queries[k];
    const int t = box->period;
    for (int i = 0; i < rules.day.retailers(); ++i)
      costs[k].push_back(rules.unit_cost(t, i, box->low[i]) + weight * box->low[i]);
    asked.push_back(
        {{t, costs[k], &box->possibly, rules.import_cost(t) + weight * rules.day.dispatch_price(t)}, region});
  }
  std::vector<RegionFloor> floors = search.lower_level.proofs()->find_floors(asked);
  for (RegionFloor& floor : floors) {
    floor.least *= rules.day.hours();
    for (double& slope : floor.slopes) slope *= rules.day.hours();
  }
  return floors;
}

}  // namespace feedermarket
