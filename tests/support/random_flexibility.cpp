#include <algorithm>
#include <cmath>

#include "model/line_schedules.hpp"
#include "model/participants/storage.hpp"
#include "support/dice.hpp"
#include "support/random_market.hpp"

namespace feedermarket::testing {
namespace {

// Each new period repeats an old one. Its price and its load then move, unless they are left to tie.
void stretch(Dice& dice, int periods, Case& market) {
  const std::size_t old_periods = market.periods.size();
  const auto repeat = [&](Series& series) {
    while (series.size() > 1 && std::ssize(series) < periods) series.push_back(series[series.size() - old_periods]);
  };
  for (Retailer& retailer : market.retailers) {
    repeat(retailer.availability);
    retailer.min_revenue *= periods / static_cast<double>(old_periods);
  }
  while (std::ssize(market.periods) < periods) market.periods.push_back(std::to_string(market.periods.size() + 1));
  for (Series* series : {&market.substation.price, &market.load_scale}) {
    repeat(*series);
    series->resize(periods, series->front());
    for (double& value : *series) value *= dice.chance(0.2) ? 1 : dice.uniform(0.6, 1.05);
  }
}

Series power_mw(Dice& dice, const Case& market, double size_mw) {
  if (dice.chance(0.7)) return {size_mw};
  return dice.series(market.periods.size(), [&] { return dice.chance(0.4) ? 0 : size_mw; });
}

const std::string& any_bus(Dice& dice, const Case& market) {
  return market.network.buses[dice.below(static_cast<int>(market.network.buses.size()))].id;
}

Storage random_store(Dice& dice, const Case& market, double size_mw) {
  const auto efficiency = [&] { return dice.chance(0.25) ? 1 : dice.uniform(0.7, 0.99); };
  Storage store{.name = "S" + std::to_string(market.storage.size()),
                .bus = any_bus(dice, market),
                .capacity_mwh = size_mw * (dice.chance(0.3) ? 1 : dice.log_uniform(0.3, 10))};
  store.charge_mw = power_mw(dice, market, size_mw);
  if (dice.chance(0.3))
    store.discharge_mw = power_mw(dice, market, dice.chance(0.3) ? 0 : dice.uniform(0.3, 2) * size_mw);
  store.charge_efficiency = efficiency();
  store.discharge_efficiency = efficiency();
  if (dice.chance(0.5)) store.initial_mwh = store.capacity_mwh * std::clamp(dice.uniform(-0.5, 1.5), 0.0, 1.0);
  if (dice.chance(0.3)) store.final_mwh = store.capacity_mwh * std::clamp(dice.uniform(-0.5, 1.2), 0.0, 1.0);
  if (dice.chance(0.2)) store.min_mwh = {0.2 * store.capacity_mwh};
  if (dice.chance(0.3)) store.loss_per_hour = dice.log_uniform(1e-4, 0.1);
  if (dice.chance(0.2)) store.use_mw = power_mw(dice, market, 0.3 * size_mw);
  if (dice.chance(0.6)) store.cycle_cost = dice.uniform(0, 8);
  if (dice.chance(0.3)) store.q_max_mvar = {0.3 * size_mw};
  if (dice.chance(0.2)) store.q_min_mvar = {-0.3 * size_mw};
  return store;
}

FlexibleLoad random_load(Dice& dice, const Case& market, double size_mw) {
  FlexibleLoad load{.name = "F" + std::to_string(market.flexible_loads.size()),
                    .bus = any_bus(dice, market),
                    .max_mw = power_mw(dice, market, size_mw)};
  if (load.max_mw.size() == 1 && dice.chance(0.3)) load.min_mw = {0.1 * load.max_mw[0]};
  if (dice.chance(0.6)) load.bid = {dice.uniform(0, 100)};
  if (dice.chance(0.3)) return load;
  const double share = std::clamp(dice.uniform(-0.1, 1.1), 0.0, 1.0);
  load.energy_mwh = 0;
  for (int t = 0; t < std::ssize(market.periods); ++t)
    *load.energy_mwh += period_hours(market) * std::lerp(at(load.min_mw, t), at(load.max_mw, t), share);
  return load;
}

void let_the_network_change(Dice& dice, Case& market) {
  const std::size_t periods = market.periods.size();
  if (dice.chance(0.1)) market.substation.v_pu = dice.series(periods, [&] { return dice.uniform(0.995, 1.015); });
  const auto limited =
      std::ranges::find_if(market.network.lines, [](const Line& line) { return line.s_max_mva < kNoLimit; });
  if (limited != market.network.lines.end() && dice.chance(0.5)) {
    market.line_schedules.push_back({.from = limited->from, .to = limited->to, .s_max_mva = dice.series(periods, [&] {
                                       return dice.chance(0.2) ? kNoLimit : dice.uniform(0.8, 1.3) * limited->s_max_mva;
                                     })});
  }
  if (!dice.chance(0.1)) return;
  market.taps = Taps::scheduled;
  const Line first = market.network.lines.front();
  const bool is_at_to = dice.chance(0.3);
  for (Line& line : market.network.lines) {
    if (buses_of(line) != buses_of(first)) continue;
    line.tap_min = 0.95;
    line.tap_max = 1.05;
    line.tap_step = 0.0125;
    line.tap_changer_at_to = is_at_to;
  }
}

void add_parties_that_shift(Dice& dice, int most_periods, Case& market) {
  stretch(dice, std::max(static_cast<int>(market.periods.size()), 1 + dice.below(most_periods)), market);
  if (dice.chance(0.3)) market.step_minutes = 15;
  double load_mw = 0;
  for (const Bus& bus : market.network.buses) load_mw += bus.load_p_mw;
  for (int count = dice.chance(0.15) ? 0 : 1 + dice.below(4); count > 0; --count) {
    Storage store = random_store(dice, market, load_mw * dice.log_uniform(0.005, 0.7));
    if (!market.storage.empty() && dice.chance(0.15)) {
      store = market.storage.back();
      store.name += "'s twin";
    }
    if (tightened(*StorageKind::reservoir(store, market))) market.storage.push_back(std::move(store));
  }
  for (int count = dice.below(3); count > 0; --count)
    market.flexible_loads.push_back(random_load(dice, market, load_mw * dice.log_uniform(0.005, 0.3)));
  if (dice.chance(0.35)) market.market.lost_load_price = dice.log_uniform(100, 20000);
}

}  // namespace

Case with_flexibility(Case market, std::uint64_t seed, int most_periods) {
  Dice dice(~seed);
  add_parties_that_shift(dice, most_periods, market);
  let_the_network_change(dice, market);
  return market;
}

Case with_parties_that_shift(Case market, std::uint64_t seed) {
  constexpr int kMostPeriods = 8;
  Dice dice(~seed);
  add_parties_that_shift(dice, kMostPeriods, market);
  return market;
}

Case harsh_flexible_market(std::uint64_t seed) {
  Case market = with_flexibility(seed % 3 == 0 ? hard_market(seed, 20, 5) : harsh_market(seed, 100), seed);
  market.market.uplift_max = kNoLimit;
  return market;
}

}  // namespace feedermarket::testing
