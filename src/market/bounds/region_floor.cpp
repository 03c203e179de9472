#include "market/bounds/region_floor.hpp"

namespace feedermarket {

std::vector<RegionFloor> floors_of_regions(Workbench& bench, std::span<const FloorQuery> queries) {
  const Rules& rules = bench.rules;
  const double hours = rules.day.hours();
  std::vector<RegionFloor> floors(queries.size());
  const auto prepare = [&](int k, const Formulation& formulation, solver::Problem& problem) {
    const auto& [box, region, weight] = queries[k];
    std::vector<double> costs = box->low;
    for (int i = 0; i < std::ssize(costs); ++i)
      costs[i] = rules.unit_cost(box->period, i, costs[i]) + weight * costs[i];
    formulation.fill(box->period, costs, box->possibly, problem);
    problem.price = rules.import_cost(box->period) + weight * problem.price;
    region->limit_outputs(problem);
    return box->period;
  };
  const auto finish = [&](int k, const Formulation& formulation, const Task& task) {
    const solver::Solution* solution = task.bounding_solution();
    floors[k].least = hours * (solution != nullptr ? solution->bound : task.bound);
    if (solution == nullptr) return;
    floors[k].burns_nothing = solution == &task.solution;
    floors[k].outputs = solution->injection;
    for (std::size_t n = 0; n < solution->injection.size(); ++n) {
      const solver::Injection& source = formulation.layout().sources[n];
      const double price = (source.reactive ? solution->price_q : solution->price_p)[source.node];
      floors[k].slopes.push_back(hours * (task.problem.cost[n] - price));
    }
  };
  bench.clearer.run(static_cast<int>(queries.size()), Goal::bound, prepare, finish);
  return floors;
}

}  // namespace feedermarket
