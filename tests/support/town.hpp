#pragma once

#include "feedermarket/case.hpp"

namespace feedermarket {

/// A load of 1 MW behind a line without impedance, for two hours at a wholesale price of 50. A sells its 0.8 MW at 10,
/// and B the rest at 20 to 30. At the lowest bids the price is 20, the total 24, and A earns 32. Each unit by which
/// B's bid is lifted for an hour pays A 0.8, and adds 0.2 of generation cost and 0.2 of deviation. Without A the
/// total is 40.
inline Case town(double min_revenue_of_a = 0) {
  return {.network = {.buses = {{.id = "grid", .root_v_pu = 1}, {.id = "town", .load_p_mw = 1}},
                      .lines = {{.from = "grid", .to = "town"}}},
          .periods = {"00:00", "01:00"},
          .substation = {.price = {50}, .export_max_mw = {0}},
          .retailers = {{.name = "A",
                         .bus = "town",
                         .capacity_mw = 0.8,
                         .bid_min = {10},
                         .bid_max = {10},
                         .min_revenue = min_revenue_of_a},
                        {.name = "B", .bus = "town", .capacity_mw = 1.2, .bid_min = {20}, .bid_max = {30}}}};
}

}  // namespace feedermarket
