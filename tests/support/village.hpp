#pragma once

#include "feedermarket/case.hpp"

namespace feedermarket::test {

/// Four buses on which everything happens. At "peak" the wind's line is full and the voltage at bus 3 calls for gas. At
/// "night" the wind is held back, since nothing may be exported. At "glut" the price is negative. Greedy is left out.
inline Case village() {
  Case day{.name = "Village", .currency = "EUR", .periods = {"peak", "night", "glut"}, .step_minutes = 30};
  day.network.buses = {{.id = "1", .kv = 10, .root_v_pu = 1},
                       {.id = "2", .kv = 10, .load_p_mw = 0.5, .generation_p_mw = 0.05},
                       {.id = "3", .kv = 10, .load_p_mw = 1, .load_q_mvar = 0.3, .v_min_pu = 0.97},
                       {.id = "4", .kv = 10, .load_p_mw = 0.2}};
  day.network.lines = {{.from = "1", .to = "2", .r_pu = 0.01, .x_pu = 0.01},
                       {.from = "2", .to = "3", .r_pu = 0.03, .x_pu = 0.01},
                       {.from = "4", .to = "2", .r_pu = 0.01, .x_pu = 0.02, .s_max_mva = 1}};
  day.substation = {.price = {40, 50, -20}, .export_max_mw = {0}};
  day.load_scale = {1, 0.3, 0.4};
  day.capacitors = {{.bus = "3", .q_max_mvar = {0.2}}};
  day.retailers = {
      {.name = "Wind", .bus = "4", .capacity_mw = 1.5, .bid_min = {11.25}, .bid_max = {19.75}, .min_revenue = 1},
      {.name = "Breeze", .bus = "4", .capacity_mw = 0.5, .bid_min = {11.25}, .bid_max = {19.75}},
      {.name = "Gas", .bus = "3", .capacity_mw = 1, .bid_min = {80}, .bid_max = {93.125}},
      {.name = "Greedy", .bus = "2", .capacity_mw = 0.1, .bid_min = {5}, .bid_max = {6}, .min_revenue = 987.65}};
  return day;
}

}  // namespace feedermarket::test
