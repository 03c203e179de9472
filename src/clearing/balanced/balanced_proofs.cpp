#include "clearing/balanced/balanced_proofs.hpp"

#include <algorithm>
#include <cmath>

#include "clearing/balanced/dispatch.hpp"
#include "clearing/balanced/regions/flexible_demand.hpp"
#include "clearing/balanced/regions/price_ranges.hpp"

namespace feedermarket {

BalancedProofs::BalancedProofs(Clearer& clearer) : clearer_(clearer), formulation_(clearer.formulation(0)) {
  const Day& day = formulation_.day();
  for (const solver::Injection& injection : formulation_.layout().injections) {
    injections_.push_back({.root = day.feeder.nodes[injection.node].root,
                           .power = injection.reactive ? Power::reactive : Power::active,
                           .usable = injection.usable});
  }
  for (int i = 0; i < day.retailers(); ++i) injections_[formulation_.active_injection(i)].retailer = i;
}

std::vector<Cone> BalancedProofs::cones() const {
  std::vector<Cone> cones;
  for (int j = 0; j < formulation_.feeder().size(); ++j) {
    const Node& node = formulation_.feeder().nodes[j];
    if (node.r != 0 || node.x != 0) cones.push_back({j, std::hypot(node.r, node.x)});
  }
  return cones;
}

std::vector<std::optional<Dispatch>> BalancedProofs::find_witnesses(std::span<const WitnessQuery> queries) {
  std::vector<std::optional<Dispatch>> witnesses(queries.size());
  const auto prepare = [&](int k, const Formulation& formulation, solver::Problem& problem) {
    const WitnessQuery& query = queries[k];
    formulation.fill(query, problem);
    if (query.held_retailer != kNoRetailer) {
      problem.low[formulation.active_injection(query.held_retailer)] = query.held_mw;
      problem.high[formulation.active_injection(query.held_retailer)] = query.held_mw;
    }
    problem.slack_node = query.loosened_cone;
    problem.forced_slack = query.cone_slack;
  };
  const auto finish = [&](int k, const Formulation& formulation, const Task& task) {
    if (task.solution.solved) witnesses[k] = dispatch_as_solved(formulation, task.solution);
  };
  clearer_.run(periods_of(queries), Goal::point, prepare, finish);
  return witnesses;
}

std::vector<RegionFloor> BalancedProofs::find_floors(std::span<const RegionQuery> queries) {
  std::vector<RegionFloor> floors(queries.size());
  const auto prepare = [&](int k, const Formulation& formulation, solver::Problem& problem) {
    formulation.fill(queries[k], problem);
    limit_outputs(*queries[k].region, problem);
  };
  const auto finish = [&](int k, const Formulation& formulation, const Task& task) {
    const solver::Solution* solution = task.bounding_solution();
    floors[k].least = solution != nullptr ? solution->bound : task.bound;
    if (solution == nullptr) return;
    floors[k].burns_nothing = solution == &task.solution;
    floors[k].outputs = solution->injection;
    for (std::size_t n = 0; n < solution->injection.size(); ++n) {
      const solver::Injection& injection = formulation.layout().injections[n];
      const double price = (injection.reactive ? solution->price_q : solution->price_p)[injection.node];
      floors[k].slopes.push_back(task.problem.cost[n] - price);
    }
  };
  clearer_.run(periods_of(queries), Goal::bound, prepare, finish);
  return floors;
}

// A limit on export lowers the root's price, and one on import raises it. No range spans 0, because loss factors work
// the other way round on a negative price.
std::vector<Region> BalancedProofs::first_regions(const Box& box, int root) const {
  solver::Problem problem;
  fill_without_flexible_demand(clearer_.formulation(box.period), box.period, box.low, box.possibly, problem);
  Region region{.root = root,
                .prices = std::vector(problem.low.size(), kAnyValue),
                .loss_factors = std::vector(problem.low.size(), Interval(1.0))};
  for (std::size_t k = 0; k < problem.low.size(); ++k) region.outputs.emplace_back(problem.low[k], problem.high[k]);

  const Substation& terms = formulation_.day().input.substation;
  const double price = problem.price;
  std::vector<Interval> root_prices{Interval(price)};
  if (at(terms.export_max_mw, box.period) < kNoLimit) {
    if (price > 0) root_prices.emplace_back(0, std::nextafter(price, 0));
    root_prices.emplace_back(-kNoLimit, std::nextafter(std::min(price, 0.0), -kNoLimit));
  }
  if (at(terms.import_max_mw, box.period) < kNoLimit) {
    if (price < 0) root_prices.emplace_back(std::nextafter(price, 0), 0);
    root_prices.emplace_back(std::nextafter(std::max(price, 0.0), kNoLimit), kNoLimit);
  }
  std::vector<Region> regions;
  for (const Interval range : root_prices) {
    region.root_price = range;
    regions.push_back(region);
  }
  return regions;
}

bool BalancedProofs::narrow(const Box& box, Region& region) const {
  return narrow_region(clearer_.formulation(box.period), box, region);
}

int BalancedProofs::narrowing_work() const {
  constexpr int kForTheEnclosure = 5;
  constexpr int kInjectionsForOneClearing = 4;
  return kForTheEnclosure + static_cast<int>(injections_.size()) / kInjectionsForOneClearing;
}

}  // namespace feedermarket
