#include "market/bounds/weighting.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "feedermarket/network.hpp"

namespace feedermarket {
namespace {

constexpr double kLightestWeight = 1e-4;
constexpr double kHeaviestWeight = 1e6;
constexpr int kBisections = 16;
constexpr int kMostBranchings = 60;
// The best weight is known to well within this factor.
constexpr double kWeightPrecision = 1.002;

Tradeoff best_day(const std::vector<std::vector<Tradeoff>>& by_period, double weight) {
  Tradeoff sum;
  for (const std::vector<Tradeoff>& period : by_period) {
    const Tradeoff& best =
        *std::ranges::min_element(period, {}, [&](const Tradeoff& one) { return one.score(weight); });
    sum.cost += best.cost;
    sum.net_revenue += best.net_revenue;
  }
  return sum;
}

/// Drops those that cost more than another and earn no more.
void keep_efficient(std::vector<Tradeoff>& tradeoffs) {
  std::ranges::sort(tradeoffs, {}, [](const Tradeoff& one) { return std::pair(one.cost, -one.net_revenue); });
  std::vector<Tradeoff> kept;
  for (const Tradeoff& one : tradeoffs) {
    if (kept.empty() || one.net_revenue > kept.back().net_revenue) kept.push_back(one);
  }
  tradeoffs = std::move(kept);
}

WeightedBound bound_with_mixing(const std::vector<Groups>& by_period, double need) {
  std::vector<std::vector<Tradeoff>> joined(by_period.size());
  for (std::size_t t = 0; t < by_period.size(); ++t) {
    for (const std::vector<Tradeoff>& group : by_period[t])
      joined[t].insert(joined[t].end(), group.begin(), group.end());
  }
  return best_weighted_bound(joined, need);
}

/// A period whose best group changes at this weight, or -1.
int mixed_period(const std::vector<Groups>& by_period, double weight) {
  for (int t = 0; t < std::ssize(by_period); ++t) {
    const auto best_at = [&](double near) {
      return std::ranges::min_element(by_period[t], {}, [&](const auto& group) { return lowest_score(group, near); });
    };
    if (best_at(weight / kWeightPrecision) != best_at(weight * kWeightPrecision)) return t;
  }
  return -1;
}

}  // namespace

double best_bound_without_mixing(std::vector<Groups> by_period, double need) {
  struct Branch {
    std::vector<Groups> by_period;
    double weight = 0;
  };
  for (Groups& groups : by_period) std::ranges::for_each(groups, keep_efficient);
  const WeightedBound whole = bound_with_mixing(by_period, need);
  std::multimap<double, Branch> open{{whole.value, {std::move(by_period), whole.weight}}};
  for (int count = 0; count < kMostBranchings && open.begin()->first < kNoLimit; ++count) {
    const int t = mixed_period(open.begin()->second.by_period, open.begin()->second.weight);
    if (t < 0) break;
    const auto lowest = open.extract(open.begin());
    for (const std::vector<Tradeoff>& group : lowest.mapped().by_period[t]) {
      std::vector<Groups> narrower = lowest.mapped().by_period;
      narrower[t] = {group};
      const WeightedBound bound = bound_with_mixing(narrower, need);
      open.emplace(std::max(bound.value, lowest.key()), Branch{std::move(narrower), bound.weight});
    }
  }
  return open.begin()->first;
}

double lowest_score(const std::vector<Tradeoff>& tradeoffs, double weight) {
  double lowest = kNoLimit;
  for (const Tradeoff& tradeoff : tradeoffs) lowest = std::min(lowest, tradeoff.score(weight));
  return lowest;
}

// The bound is concave in the weight, so bisection on its slope finds the top.
WeightedBound best_weighted_bound(const std::vector<std::vector<Tradeoff>>& by_period, double need) {
  if (std::ranges::any_of(by_period, &std::vector<Tradeoff>::empty)) return {kNoLimit, 0};
  double most = 0;
  for (const auto& period : by_period) most += std::ranges::max(period, {}, &Tradeoff::net_revenue).net_revenue;
  if (most < need) return {kNoLimit, kHeaviestWeight};
  const Tradeoff cheapest = best_day(by_period, 0);
  WeightedBound best{cheapest.cost, 0};
  if (most == kNoLimit || cheapest.net_revenue >= need) return best;
  double low = kLightestWeight;
  double high = kHeaviestWeight;
  for (int step = 0; step < kBisections; ++step) {
    const double weight = std::sqrt(low * high);
    const Tradeoff day = best_day(by_period, weight);
    const double value = day.cost + weight * (need - day.net_revenue);
    if (value > best.value) best = {value, weight};
    (day.net_revenue < need ? low : high) = weight;
  }
  return best;
}

}  // namespace feedermarket
