#pragma once

#include "clearing/lower_level.hpp"
#include "powerflow/interval.hpp"

namespace feedermarket {

// What every lower level does alike with the injectors' supplies, before a solve and after it.

/// The lower level's choice for one injector in one period.
struct Supply {
  Interval range{0, 0};
  double cost = 0;
};
/// The most that it could ever supply and take then.
Interval range_of(const Day& day, const Injector& injector, int t);
Supply supply_of(const Day& day, const Injector& injector, const PeriodQuery& query);
/// What the injectors' costs lack of what they add to the total, for an hour.
double constant_cost(const Day& day, int t);

/// An interior point stops just short of its bounds, by about this share of the range or less.
inline constexpr double kSnap = 1e-9;
/// `usable` is about the most that the network can take there.
double snapped(double value, double low, double high, double usable);
double snapped_supply_mw(const Reservoir::Period& period, double supply_mw);

/// For a period of a whole day's clearing.
void add_reservoirs(const Day& day, int t, std::vector<ReservoirDispatch> reservoirs, Dispatch& dispatch);
/// For a period that was cleared alone: what a reservoir costs, and how much it would rather do otherwise at its price.
void add_held_reservoir(const Day& day, const PeriodQuery& query, int reservoir, double supply_mw, double price,
                        Dispatch& dispatch);

}  // namespace feedermarket
