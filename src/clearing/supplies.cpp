#include "clearing/supplies.hpp"
#include <algorithm>
#include <cmath>

namespace feedermarket {

Interval range_of(const Day& day, const Injector& injector, int t) {
  if (injector.reservoir == kNoReservoir) return {at(injector.low, t), at(injector.high, t)};
  const Reservoir::Period& period = day.reservoirs()[injector.reservoir].periods[t];
  return {period.least_supply_mw(), period.most_supply_mw()};
}

// A held reservoir that is part of the way to a mode may be what sets the price. It keeps a little room at that price,
// so that the reference's own bids give the reference's prices again.
Supply supply_of(const Day& day, const Injector& injector, const PeriodQuery& query) {
  constexpr double kRoomShare = 1e-4;
  if (!injector.is_admitted(*query.admitted)) return {};
  const Interval range = range_of(day, injector, query.period);
  if (injector.power == Power::reactive) return {range};
  if (injector.retailer != kNoRetailer) return {range, query.bids[injector.retailer]};
  if (injector.reservoir == kNoReservoir) return {range, at(injector.cost, query.period)};
  if (query.reference == nullptr) return {range};
  const ReservoirDispatch& held = query.reference->reservoirs[injector.reservoir];
  if (query.reservoirs_are_free) return {range, held.price};
  const auto is_its_mode = [&](const Mode& mode) { return mode.supply_mw == held.supply_mw; };
  const bool is_marginal =
      std::ranges::none_of(day.reservoirs()[injector.reservoir].periods[query.period].modes, is_its_mode);
  const double room_mw = is_marginal ? kRoomShare * (range.high - range.low) : 0;
  return {{held.supply_mw - room_mw, held.supply_mw + room_mw}, held.price};
}

double constant_cost(const Day& day, int t) {
  double cost = 0;
  for (const Injector& injector : day.injectors()) {
    if (injector.reservoir == kNoReservoir) cost -= at(injector.cost, t) * at(injector.low, t);
  }
  return cost;
}

double snapped(double value, double low, double high, double usable) {
  const double near = kSnap * std::min(high - low, usable);
  return value - low <= near ? low : high - value <= near ? high : value;
}

double snapped_supply_mw(const Reservoir::Period& period, double supply_mw) {
  const double near = kSnap * (period.most_supply_mw() - period.least_supply_mw());
  for (const Mode& mode : period.modes) {
    if (std::abs(supply_mw - mode.supply_mw) <= near) return mode.supply_mw;
  }
  return std::clamp(supply_mw, period.least_supply_mw(), period.most_supply_mw());
}

void add_reservoirs(const Day& day, int t, std::vector<ReservoirDispatch> reservoirs, Dispatch& dispatch) {
  for (std::size_t r = 0; r < reservoirs.size(); ++r)
    dispatch.other_cost += day.reservoirs()[r].periods[t].supplying(reservoirs[r].supply_mw).cost;
  dispatch.reservoirs = std::move(reservoirs);
}

void add_held_reservoir(const Day& day, const PeriodQuery& query, int reservoir, double supply_mw, double price,
                        Dispatch& dispatch) {
  const ReservoirDispatch& held = query.reference->reservoirs[reservoir];
  const Reservoir::Period& period = day.reservoirs()[reservoir].periods[query.period];
  const Mode mode = period.supplying(held.supply_mw);
  dispatch.other_cost += mode.cost + held.price * (supply_mw - held.supply_mw);
  const auto regret_at = [&](double own_price) {
    return net_cost(mode, own_price, held.energy_value) - least_net_cost(period, own_price, held.energy_value);
  };
  // A store whose direction was fixed has some regret in the reference already.
  dispatch.regret += std::max(regret_at(price) - regret_at(held.price), 0.0);
}

}  // namespace feedermarket
