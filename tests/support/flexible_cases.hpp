#pragma once

#include <string>
#include <utility>

#include "feedermarket/case.hpp"

namespace feedermarket::test {

/// A load of 1 MW at "town", behind a line without impedance, with one hour for each wholesale price.
inline Case town_at(Series prices) {
  Case day{.network = {.buses = {{.id = "grid", .root_v_pu = 1}, {.id = "town", .load_p_mw = 1}},
                       .lines = {{.from = "grid", .to = "town"}}}};
  while (day.periods.size() < prices.size()) day.periods.push_back("hour " + std::to_string(day.periods.size() + 1));
  day.substation.price = std::move(prices);
  return day;
}

/// It holds 2 MWh, moves 1 MW without loss, and starts empty.
inline Storage battery() {
  return {.name = "Battery", .bus = "town", .capacity_mwh = 2, .charge_mw = {1}, .initial_mwh = 0};
}

/// It takes 1.5 MWh, at up to 1 MW.
inline FlexibleLoad depot() { return {.name = "Depot", .bus = "town", .max_mw = {1}, .energy_mwh = 1.5}; }

/// The battery buys 1 MWh at 10 and sells it at 50. The depot takes 1 MWh at 10, and 0.5 at 20.
inline Case flexible_town() {
  Case day = town_at({10, 50, 20});
  day.storage = {battery()};
  day.flexible_loads = {depot()};
  return day;
}

/// The town behind a transformer with 9 positions, and a line that loses 4% of its voltage at the full load.
inline Case tapped_town() {
  Case day = town_at({50, 50});
  day.network.buses.push_back({.id = "yard"});
  day.network.lines = {
      {.from = "grid", .to = "yard", .x_pu = 0.001, .tap_min = 0.95, .tap_max = 1.05, .tap_step = 0.0125},
      {.from = "yard", .to = "town", .r_pu = 0.04}};
  day.taps = Taps::scheduled;
  return day;
}

}  // namespace feedermarket::test
