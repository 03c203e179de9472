// Whether stores and flexible loads keep to their energies, and do what their owners would choose at the prices.
#include <algorithm>
#include <cmath>

#include "audit/best_profit.hpp"
#include "audit/checks.hpp"
#include "model/participants/storage.hpp"
#include "model/served.hpp"

namespace feedermarket::audit {
namespace {

// A party that never moves is held to a milliwatt.
constexpr double kLeastMw = 1e-9;

const Series& prices_at(const Audit& audit, const std::string& bus) {
  return audit.bus_at[audit.day.terminal_at(bus)]->dlmp;
}

/// What a party may forgo: a price's tolerance on all the energy that it could move.
double regret_tolerance(const Audit& audit, const Series& prices, double size_mw) {
  double largest = 1;
  for (const double price : prices) largest = std::max(largest, std::abs(price));
  return kRegretTolerance * largest * size_mw * audit.day.hours() * audit.day.periods();
}

double size_mw_of(const Storage& store, double hours) {
  const double most_mw = std::max(std::ranges::max(store.charge_mw), std::ranges::max(discharge_mw(store)));
  return std::min(most_mw, store.capacity_mwh / hours) + std::ranges::max(store.use_mw) + kLeastMw;
}

void check_energy(Audit& audit, const Storage& store, const StorageResult& published) {
  const double hours = audit.day.hours();
  const double tolerance_mw = kPhysicalTolerance * size_mw_of(store, hours);
  const double tolerance_mwh = hours * tolerance_mw + kRoundingTolerance * store.capacity_mwh;
  double before_mwh = initial_mwh(store);
  for (int t = 0; t < audit.day.periods(); ++t) {
    const auto place = [&] { return fmt("storage {}, {}", store.name, audit.result.periods[t]); };
    const double in_mw = published.charge_mw[t];
    const double out_mw = published.discharge_mw[t];
    const double energy_mwh = published.energy_mwh[t];
    audit.findings.require(
        {Check::limits, "both ways"}, std::min(in_mw, out_mw) == 0 && std::max(in_mw, out_mw) >= 0, [&] {
          return fmt("{}: charge_mw is {} and discharge_mw {}, but one must be 0 and neither negative", place(),
                     number(in_mw), number(out_mw));
        });
    const double gained_mwh =
        hours * (store.charge_efficiency * in_mw - out_mw / store.discharge_efficiency - at(store.use_mw, t));
    audit.findings.equal({Check::physics, "energy_mwh"}, energy_mwh,
                         std::pow(1 - store.loss_per_hour, hours) * before_mwh + gained_mwh, tolerance_mwh,
                         "its balance", place);
    const double least_mwh = std::max(at(store.min_mwh, t), t + 1 == audit.day.periods() ? final_mwh(store) : 0);
    audit.findings.at_most({Check::limits, "energy_mwh"},
                           std::max(least_mwh - energy_mwh, energy_mwh - store.capacity_mwh), tolerance_mwh, [&] {
                             return fmt("{}: energy_mwh is {}, outside {} to {}", place(), number(energy_mwh),
                                        number(least_mwh), number(store.capacity_mwh));
                           });
    before_mwh = energy_mwh;
  }
}

// With a price of 0 or less in its day, a store's direction may have been fixed for it. Such periods are not exact.
void check_store_choice(Audit& audit, const Storage& store, const StorageResult& published) {
  const Series& prices = prices_at(audit, store.bus);
  const bool may_be_fixed = std::ranges::min(prices) <= kPriceTolerance;
  Series most_charge_mw;
  Series most_discharge_mw;
  double profit = 0;
  for (int t = 0; t < audit.day.periods(); ++t) {
    const bool is_fixed = may_be_fixed && !audit.result.relaxation_exact[t];
    // No true schedule moves more in a period than this, and more would only add to what could be burnt.
    const double plenty_mw = (store.capacity_mwh / audit.day.hours() + at(store.use_mw, t)) / store.charge_efficiency;
    most_charge_mw.push_back(is_fixed && published.charge_mw[t] == 0 ? 0 : std::min(at(store.charge_mw, t), plenty_mw));
    most_discharge_mw.push_back(
        is_fixed && published.discharge_mw[t] == 0 ? 0 : std::min(at(discharge_mw(store), t), plenty_mw));
    profit += audit.day.hours() *
              ((prices[t] - store.cycle_cost) * published.discharge_mw[t] - prices[t] * published.charge_mw[t]);
  }
  const double best = best_profit(store, audit.day.hours(), prices, most_charge_mw, most_discharge_mw);
  audit.findings.at_most(
      {Check::prices, "a store's schedule"}, best - profit,
      regret_tolerance(audit, prices, size_mw_of(store, audit.day.hours())), [&] {
        return fmt("storage {}: its schedule earns {} after wear, but at these prices another would earn {}",
                   store.name, number(profit), number(best));
      });
}

void check_flexible_load(Audit& audit, const FlexibleLoad& load, const FlexibleLoadResult& published) {
  const double hours = audit.day.hours();
  const Series& prices = prices_at(audit, load.bus);
  const double size_mw = std::min(std::ranges::max(load.max_mw), *load.energy_mwh / hours) + kLeastMw;
  double taken_mwh = 0;
  double payment = 0;
  for (int t = 0; t < audit.day.periods(); ++t) {
    taken_mwh += hours * published.p_mw[t];
    payment += hours * published.p_mw[t] * (prices[t] - at(load.bid, t));
  }
  audit.findings.equal({Check::limits, "the energy that it takes"}, taken_mwh, *load.energy_mwh,
                       kPhysicalTolerance * (*load.energy_mwh + kLeastMw), "energy_mwh",
                       [&] { return "flexible_load " + load.name; });
  const double least = least_net_payment(load, hours, prices);
  const double tolerance = regret_tolerance(audit, prices, size_mw) + regret_tolerance(audit, load.bid, size_mw);
  audit.findings.at_most({Check::prices, "a flexible load's schedule"}, payment - least, tolerance, [&] {
    return fmt("flexible_load {}: at these prices another schedule would save it {}", load.name,
               number(payment - least));
  });
}

}  // namespace

// A flexible load without a set energy chooses period by period, as check_responses() has seen.
void check_schedules(Audit& audit) {
  const Case& input = audit.day.input;
  for (std::size_t k = 0; k < input.storage.size(); ++k) {
    check_energy(audit, input.storage[k], audit.result.storage[k]);
    check_store_choice(audit, input.storage[k], audit.result.storage[k]);
  }
  for (std::size_t k = 0; k < input.flexible_loads.size(); ++k) {
    if (input.flexible_loads[k].energy_mwh)
      check_flexible_load(audit, input.flexible_loads[k], audit.result.flexible_loads[k]);
  }
}

double flexibility_cost(const Day& day, const Result& cleared, int t) {
  double per_hour = 0;
  for (std::size_t k = 0; k < day.input.storage.size(); ++k)
    per_hour += day.input.storage[k].cycle_cost * cleared.storage[k].discharge_mw[t];
  for (std::size_t k = 0; k < day.input.flexible_loads.size(); ++k) {
    const FlexibleLoad& load = day.input.flexible_loads[k];
    per_hour += at(load.bid, t) * (at(load.max_mw, t) - cleared.flexible_loads[k].p_mw[t]);
  }
  return day.hours() * per_hour;
}

double lost_load_cost(const Day& day, const Result& cleared, int t) {
  if (!day.may_shed()) return 0;
  double cut_mw = 0;
  for (const BusResult& bus : cleared.buses) cut_mw += std::abs(cut_load_mw(bus, t)) + std::abs(curtailed_mw(bus, t));
  return day.hours() * *day.input.market.lost_load_price * cut_mw;
}

}  // namespace feedermarket::audit
