#include "clearing/tied/self_schedule.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace feedermarket {
namespace {

constexpr int kSteps = 64;

/// The least that the rest of the day costs from each energy on a grid, and in a straight line between them.
struct CostToGo {
  EnergyRange range;
  std::array<double, kSteps + 1> costs{};

  [[nodiscard]] double energy_mwh(int k) const {
    return std::lerp(range.least_mwh, range.most_mwh, static_cast<double>(k) / kSteps);
  }
  [[nodiscard]] double from(double mwh) const {
    if (range.most_mwh <= range.least_mwh) return costs[0];
    const double place = kSteps * (mwh - range.least_mwh) / (range.most_mwh - range.least_mwh);
    const int below = std::clamp(static_cast<int>(place), 0, kSteps - 1);
    return std::lerp(costs[below], costs[below + 1], place - below);
  }
};

struct Choice {
  double cost = std::numeric_limits<double>::infinity();
  double energy_mwh = 0;
  bool drains = false;
};

Choice best_choice(const Reservoir& reservoir, int t, double price, double before_mwh, const CostToGo& after) {
  const auto& modes = reservoir.periods[t].modes;
  const Mode& rest = modes[Reservoir::kResting];
  const double resting_mwh = reservoir.kept * before_mwh + reservoir.hours * rest.inflow_mw;
  const EnergyRange reach = after_period(reservoir, t, {before_mwh, before_mwh});
  Choice best;
  const auto consider = [&](double wanted_mwh) {
    const double allowed_mwh = std::clamp(wanted_mwh, after.range.least_mwh, after.range.most_mwh);
    const double mwh = std::clamp(allowed_mwh, reach.least_mwh, reach.most_mwh);
    const bool drains = mwh < resting_mwh;
    const Mode& mode = modes[drains ? Reservoir::kDraining : Reservoir::kFilling];
    const double share =
        mwh == resting_mwh ? 0 : (mwh - resting_mwh) / (reservoir.hours * (mode.inflow_mw - rest.inflow_mw));
    const double cost = std::lerp(net_cost(rest, price, 0), net_cost(mode, price, 0), share) + after.from(mwh);
    if (cost < best.cost) best = {cost, mwh, drains};
  };
  for (const double mwh : {resting_mwh, reach.least_mwh, reach.most_mwh}) consider(mwh);
  for (int k = 0; k <= kSteps; ++k) {
    if (after.energy_mwh(k) > reach.least_mwh && after.energy_mwh(k) < reach.most_mwh) consider(after.energy_mwh(k));
  }
  return best;
}

}  // namespace

std::vector<char> drains_in_best_schedule(const Reservoir& reservoir, std::span<const double> prices) {
  std::vector<CostToGo> after;
  for (const EnergyRange& range : possible_energies(reservoir)) after.push_back({range});
  for (int t = static_cast<int>(after.size()) - 1; t > 0; --t) {
    CostToGo& before = after[t - 1];
    for (int k = 0; k <= kSteps; ++k)
      before.costs[k] = best_choice(reservoir, t, prices[t], before.energy_mwh(k), after[t]).cost;
  }
  std::vector<char> drains(prices.size());
  double energy_mwh = reservoir.initial_mwh;
  for (int t = 0; t < std::ssize(after); ++t) {
    const Choice choice = best_choice(reservoir, t, prices[t], energy_mwh, after[t]);
    drains[t] = static_cast<char>(choice.drains);
    energy_mwh = choice.energy_mwh;
  }
  return drains;
}

}  // namespace feedermarket
