// What the property tests of a day's prices share.
#pragma once

#include <cstddef>
#include <string>

#include "market/market.hpp"

namespace feedermarket::testing {

inline const ClearOptions kFixed{.bids = Bids::lowest, .conditions = false, .threads = 1};
inline const ClearOptions kShortSearch{.effort = 0.02, .threads = 1};

/// What the dispatch minimises, with `more_mw` taken at one bus or terminal in period t.
inline double cost_of_day(Case market, const std::string& bus, std::size_t t, double more_mw) {
  Series mw(market.periods.size());
  mw[t] = more_mw;
  market.flexible_loads.push_back({.name = "Probe", .bus = bus, .max_mw = mw, .min_mw = mw});
  const Objective cost = clear_market(market, kFixed).objective;
  return cost.generation + cost.flexibility + cost.lost_load;
}

}  // namespace feedermarket::testing
