#include <algorithm>
#include <cmath>

#include "circuit/description.hpp"
#include "circuit/nodal_flow.hpp"
#include "feedermarket/clear.hpp"
#include "feedermarket/detail/fields.hpp"
#include "feedermarket/operate.hpp"
#include "model/participants/kinds.hpp"
#include "model/participants/load.hpp"
#include "model/participants/retailer.hpp"
#include "model/series.hpp"
#include "model/unbalanced.hpp"

namespace feedermarket {
namespace {

void check_alone(const Retailer& offer, const Case& day, const Checker& checker) {
  check_retailer(offer, day.market, checker);
}

// The market's floor and cap keep one offer from swamping the day's arithmetic, whatever its kind.
void check_alone(const Storage& offer, const Case& day, const Checker& checker) {
  StorageKind::check(offer, day, checker);
  if (offer.cycle_cost > 0) checker.ordered("cycle_cost", {offer.cycle_cost}, "market.bid_cap", {day.market.bid_cap});
}

void check_alone(const FlexibleLoad& offer, const Case& day, const Checker& checker) {
  FlexibleLoadKind::check(offer, day, checker);
  if (offer.bid.size() != 1 && offer.bid.size() != day.periods.size()) return;
  // A load that names no bid has one of 0, which no floor or cap rules out.
  checker.ordered("market.bid_floor", {std::min(day.market.bid_floor, 0.0)}, "bid", offer.bid, "bid");
  checker.ordered("bid", offer.bid, "market.bid_cap", {std::max(day.market.bid_cap, 0.0)});
}

void check_alone(const Load& offer, const Case& /*day*/, const Checker& checker) { check_load(offer, checker); }

template <typename Party>
Party in_period(Party offer, std::size_t t, std::size_t periods) {
  visit_fields(offer, [&]<typename Member>(const char* /*key*/, Member& member) {
    if constexpr (std::is_same_v<Member, Series>) {
      if (member.size() == periods) member = {member[t]};
    }
  });
  return offer;
}

// The model's checks stop at a key's first bad period. The later ones are found by checking each period by itself.
template <typename Party>
std::vector<InputFault> faults_in_every_period(const Case& day, const Party& offer) {
  Faults first;
  check_alone(offer, day, Checker(day.periods, first, ""));
  std::vector<InputFault> all = first.list();
  if (std::ranges::none_of(all, [](const InputFault& fault) { return fault.period.has_value(); })) return all;
  Case one_period{.step_minutes = day.step_minutes, .market = day.market};
  for (int t = 0; t < std::ssize(day.periods); ++t) {
    one_period.periods = {day.periods[t]};
    Faults own;
    check_alone(in_period(offer, t, day.periods.size()), one_period,
                Checker(one_period.periods, own, "", day.periods[t]));
    for (const InputFault& fault : own.list()) {
      const auto is_earlier = [&](const InputFault& other) {
        return other.key == fault.key && other.period && *other.period < t;
      };
      // A fault that names a period here is about the course of a day, which one period does not have.
      if (!fault.period && std::ranges::any_of(first.list(), is_earlier))
        all.push_back({"", fault.key, t, fault.message});
    }
  }
  return all;
}

bool circuit_carries_alone(const Network& network, const std::string& bus_id, Complex mva) {
  Circuit circuit = adjusted_circuit({.network = network}, 0);
  circuit.loads.clear();
  const std::vector<int> terminals = build_feeder(network).nodes_at(bus_id);
  for (const int j : terminals)
    circuit.loads.push_back(constant_power_at(circuit, j, mva / static_cast<double>(terminals.size())));
  return solve_circuit(circuit).has_value();
}

bool carries_alone(Network network, const std::string& bus_id, double p_mw, double q_mvar) {
  if (network.circuit) return circuit_carries_alone(network, bus_id, {p_mw, q_mvar});
  for (Bus& bus : network.buses) {
    bus.load_p_mw = bus.id == bus_id ? p_mw : 0;
    bus.load_q_mvar = bus.id == bus_id ? q_mvar : 0;
  }
  try {
    flow(network);
    return true;
  } catch (const InfeasibleError&) {
    return false;
  }
}

// A demand has no rating to hold it against. But one that collapses the voltage by itself is a slip, such as kW for MW.
std::vector<InputFault> faults_of_demand(const Case& day, const Load& demand, const std::string& p_key) {
  const auto size_mva = [&](int t) { return std::hypot(at(demand.p_mw, t), at(demand.q_mvar, t)); };
  int peak = 0;
  for (int t = 1; t < std::ssize(day.periods); ++t) {
    if (size_mva(t) > size_mva(peak)) peak = t;
  }
  const double p_mw = at(demand.p_mw, peak);
  const double q_mvar = at(demand.q_mvar, peak);
  if (size_mva(peak) == 0 || carries_alone(day.network, demand.bus, p_mw, q_mvar)) return {};
  const bool is_active = std::abs(p_mw) >= std::abs(q_mvar);
  const std::string key = is_active ? p_key : "q_mvar";
  const bool varies = (is_active ? demand.p_mw : demand.q_mvar).size() > 1;
  return {{"", key, varies ? std::optional(peak) : std::nullopt,
           fmt("{} asks for {:g} {}, which the feeder cannot carry to bus {} even with no other load; check the unit",
               key, is_active ? p_mw : q_mvar, is_active ? "MW" : "Mvar", demand.bus)}};
}

}  // namespace

std::vector<InputFault> check_offer_values(const Case& market_case, const Retailer& offer) {
  return faults_in_every_period(market_case, offer);
}

std::vector<InputFault> check_offer_values(const Case& market_case, const Storage& offer) {
  return faults_in_every_period(market_case, offer);
}

std::vector<InputFault> check_offer_values(const Case& market_case, const FlexibleLoad& offer) {
  std::vector<InputFault> faults = faults_in_every_period(market_case, offer);
  if (faults.empty()) faults = faults_of_demand(market_case, {offer.bus, offer.min_mw}, "min_mw");
  if (!faults.empty() || !offer.energy_mwh) return faults;
  const double day_hours = static_cast<double>(market_case.periods.size()) * market_case.step_minutes / 60;
  return faults_of_demand(market_case, {offer.bus, {*offer.energy_mwh / day_hours}}, "energy_mwh");
}

std::vector<InputFault> check_offer_values(const Case& market_case, const Load& offer) {
  const std::vector<InputFault> faults = faults_in_every_period(market_case, offer);
  return faults.empty() ? faults_of_demand(market_case, offer, "p_mw") : faults;
}

}  // namespace feedermarket
