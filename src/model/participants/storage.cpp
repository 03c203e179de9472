#include "model/participants/storage.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

constexpr double kLeastEfficiency = 0.01;
// Beyond this a store forgets its energy within the hour, and is no store.
constexpr double kMostLossPerHour = 0.9;

bool check_share(std::string_view key, double share, Allowed allowed, const Checker& checker) {
  const double if_percent = share / 100;
  if (share <= 1 || if_percent < allowed.low || if_percent > allowed.high) return checker.number(key, share, allowed);
  checker.report(key, fmt("{} is {:g}, but it is a share; for {:g}%, give {:g}", key, share, share, if_percent));
  return false;
}

bool check_values(const Storage& store, const Checker& checker) {
  const bool has_capacity = checker.number("capacity_mwh", store.capacity_mwh, kNotNegative);
  const Allowed held{.low = 0, .high = has_capacity ? store.capacity_mwh : kLargestValue};
  const Allowed efficiency{.low = kLeastEfficiency, .high = 1};
  return std::ranges::min(
      {has_capacity, checker.series("charge_mw", store.charge_mw, kNotNegative),
       store.discharge_mw.empty() || checker.series("discharge_mw", store.discharge_mw, kNotNegative),
       check_share("charge_efficiency", store.charge_efficiency, efficiency, checker),
       check_share("discharge_efficiency", store.discharge_efficiency, efficiency, checker),
       !store.initial_mwh || checker.number("initial_mwh", *store.initial_mwh, held),
       !store.final_mwh || checker.number("final_mwh", *store.final_mwh, held),
       checker.series("min_mwh", store.min_mwh, held),
       check_share("loss_per_hour", store.loss_per_hour, {.low = 0, .high = kMostLossPerHour}, checker),
       checker.series("use_mw", store.use_mw, kNotNegative),
       checker.number("cycle_cost", store.cycle_cost, kNotNegative),
       checker.series("q_min_mvar", store.q_min_mvar, kNotPositive),
       checker.series("q_max_mvar", store.q_max_mvar, kNotNegative)});
}

void check_energy_is_in_reach(const Storage& store, const Reservoir& reservoir, const Checker& checker) {
  const std::vector<EnergyRange> reached = reachable_energies(reservoir);
  if (reached.size() == reservoir.periods.size()) return;
  const int t = static_cast<int>(reached.size());
  const EnergyRange before = t > 0 ? reached.back() : EnergyRange{reservoir.initial_mwh, reservoir.initial_mwh};
  const double most_mwh = after_period(reservoir, t, before).most_mwh;
  const double least_mwh = reservoir.periods[t].least_mwh;
  if (most_mwh < 0) {
    checker.report("use_mw",
                   fmt("use_mw empties the store, which is {:.4g} MWh short even if it charges all it can; lower "
                       "use_mw, or raise charge_mw or capacity_mwh",
                       -most_mwh),
                   t);
    return;
  }
  const bool is_final = least_mwh > at(store.min_mwh, t);
  const char* key = is_final ? "final_mwh" : "min_mwh";
  const char* origin = is_final && !store.final_mwh ? ", which is initial_mwh unless it is given," : "";
  checker.report(
      key,
      fmt("{} {:g}{} is out of reach: charging all it can, the store holds {:.6g} MWh; lower {}, or raise charge_mw",
          key, least_mwh, origin, most_mwh, key),
      t);
}

}  // namespace

void StorageKind::check(const Storage& store, const Case& day, const Checker& checker) {
  const bool are_values_sound = check_values(store, checker);
  if (are_values_sound && day.step_minutes > 0) check_energy_is_in_reach(store, *reservoir(store, day), checker);
}

std::vector<Injector> StorageKind::injectors(const Storage& store) {
  return {{.power = Power::active,
           .low = negated(store.charge_mw),
           .high = discharge_mw(store),
           .output_in = [](Result& result, int row) -> Series& { return result.storage[row].discharge_mw; },
           .intake_in = [](Result& result, int row) -> Series& { return result.storage[row].charge_mw; },
           .output_name = "discharge_mw less charge_mw"},
          {.power = Power::reactive,
           .low = store.q_min_mvar,
           .high = store.q_max_mvar,
           .output_in = [](Result& result, int row) -> Series& { return result.storage[row].q_mvar; },
           .output_name = "the store's q_mvar"}};
}

std::optional<Reservoir> StorageKind::reservoir(const Storage& store, const Case& day) {
  const double hours = period_hours(day);
  Reservoir reservoir{
      .hours = hours, .kept = std::pow(1 - store.loss_per_hour, hours), .initial_mwh = initial_mwh(store)};
  for (int t = 0; t < std::ssize(day.periods); ++t) {
    const double use_mw = at(store.use_mw, t);
    const double plenty_mw = kPlenty * (store.capacity_mwh / hours + use_mw) / store.charge_efficiency;
    const double in_mw = std::min(at(store.charge_mw, t), plenty_mw);
    const double out_mw = std::min(at(discharge_mw(store), t), plenty_mw);
    const Mode resting{0, -use_mw, 0};
    const Mode charging{-in_mw, store.charge_efficiency * in_mw - use_mw, 0};
    const Mode discharging{out_mw, -out_mw / store.discharge_efficiency - use_mw, cost(store, t, out_mw)};
    reservoir.periods.push_back({{resting, charging, discharging}, at(store.min_mwh, t), store.capacity_mwh});
  }
  double& at_the_end_mwh = reservoir.periods.back().least_mwh;
  at_the_end_mwh = std::max(at_the_end_mwh, final_mwh(store));
  return reservoir;
}

double StorageKind::cost(const Storage& store, int /*t*/, double supply_mw) {
  return store.cycle_cost * std::max(supply_mw, 0.0);
}

void StorageKind::complete(const Storage& store, const Case& day, double received, StorageResult& outcome) {
  // Rounding in the powers must not show as an energy a hair outside the store's limits.
  constexpr double kRoundingShare = 1e-9;
  const Reservoir held = *reservoir(store, day);
  double energy_mwh = held.initial_mwh;
  for (int t = 0; t < std::ssize(held.periods); ++t) {
    const Reservoir::Period& period = held.periods[t];
    const double inflow_mw = period.supplying(outcome.discharge_mw[t] - outcome.charge_mw[t]).inflow_mw;
    energy_mwh = held.kept * energy_mwh + held.hours * inflow_mw;
    energy_mwh = std::clamp(energy_mwh, period.least_mwh, period.most_mwh);
    for (const double limit_mwh : {period.least_mwh, period.most_mwh}) {
      if (std::abs(energy_mwh - limit_mwh) <= kRoundingShare * held.hours * held.size_mw()) energy_mwh = limit_mwh;
    }
    outcome.energy_mwh.push_back(energy_mwh);
  }
  outcome.revenue = received;
}

}  // namespace feedermarket
