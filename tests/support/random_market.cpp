#include "support/random_market.hpp"

#include <algorithm>
#include <cmath>

#include "powerflow/power_flow.hpp"
#include "support/dice.hpp"
#include "support/enumeration.hpp"

namespace feedermarket::testing {
namespace {

std::string id_of(int bus) { return std::to_string(bus + 1); }

Case empty_day(int periods) {
  Case market;
  for (int t = 0; t < periods; ++t) market.periods.push_back(std::to_string(t + 1));
  return market;
}

/// Scales the impedances so that the lossless voltage drop at the network's own load is `drop` at most.
void scale_impedances(Network& network, const std::vector<int>& parent, double total_mw, double drop) {
  std::vector<double> flow;
  flow.reserve(network.buses.size());
  for (const Bus& bus : network.buses)
    flow.push_back(std::abs(bus.load_p_mw) + 0.1 * total_mw / static_cast<double>(parent.size()));
  const std::size_t roots = network.buses.size() - network.lines.size();
  for (std::size_t j = parent.size() - 1; j >= roots; --j) flow[parent[j]] += flow[j];
  std::vector<double> drops(parent.size());
  for (std::size_t j = roots; j < parent.size(); ++j) {
    drops[j] = drops[parent[j]] + flow[j] * (network.lines[j - roots].r_pu + 0.5 * network.lines[j - roots].x_pu);
  }
  const double factor = drop / std::max(std::ranges::max(drops), 1e-300);
  for (Line& line : network.lines) line.r_pu *= factor, line.x_pu *= factor;
}

Network random_tree(Dice& dice, int buses, int roots, double total_mw, double impedance_spread, double drop) {
  Network network;
  std::vector<int> parent;
  const double chain = dice.uniform(0, 1);
  for (int j = 0; j < buses; ++j) {
    Bus& bus = network.buses.emplace_back(Bus{.id = id_of(j), .kv = 10});
    parent.push_back(j < roots ? -1 : dice.chance(chain) ? j - 1 : dice.below(j));
    if (j < roots) {
      bus.root_v_pu = dice.uniform(0.99, 1.03);
      continue;
    }
    if (j == buses - 1 || dice.chance(0.8)) bus.load_p_mw = dice.uniform(0.2, 2.2) * total_mw / buses;
    bus.load_q_mvar = bus.load_p_mw * dice.uniform(0, 0.5);
    const double size = dice.log_uniform(1 / impedance_spread, 1);
    Line& line = network.lines.emplace_back(Line{id_of(parent[j]), id_of(j), size, size * dice.log_uniform(0.3, 3)});
    if (dice.chance(0.3)) std::swap(line.from, line.to);
  }
  scale_impedances(network, parent, total_mw, drop);
  return network;
}

void add_oddities(Dice& dice, double total_mw, Network& network) {
  const double share = total_mw / static_cast<double>(network.buses.size());
  const double rarity = std::min(0.1, 3.0 / static_cast<double>(network.buses.size()));
  for (Bus& bus : network.buses) {
    if (dice.chance(rarity)) bus.shunt_b_mvar = dice.uniform(-0.3, 0.3) * share;
    if (dice.chance(rarity)) bus.shunt_g_mw = dice.uniform(0, 0.05) * share;
    if (dice.chance(rarity / 2)) bus.generation_p_mw = dice.uniform(0, 3) * share;
  }
  for (std::size_t k = 0, lines = network.lines.size(); k < lines; ++k) {
    Line& line = network.lines[k];
    if (dice.chance(rarity / 2)) line.r_pu = line.x_pu = 0;
    if (dice.chance(rarity / 2)) (dice.chance(0.5) ? line.r_pu : line.x_pu) = 0;
    if (dice.chance(rarity / 2)) line.tap = dice.uniform(0.975, 1.025);
    if (dice.chance(rarity)) line.b_pu = dice.uniform(0, 0.1) * share;
    if (!dice.chance(rarity / 2)) continue;
    Line twin = line;
    twin.r_pu *= dice.uniform(0.5, 2);
    network.lines.push_back(twin);
  }
}

// Limits near the flows and voltages that the loads alone cause, so that they bind and sometimes cannot be met.
void add_tight_limits(Dice& dice, double total_mw, Case& market) {
  const FlowResult flow = flow_of_network(market.network);
  for (int count = dice.below(5); count > 0; --count) {
    const int k = dice.below(static_cast<int>(flow.lines.size()));
    const double room = dice.uniform(0.85, 1.6);
    const double least = 0.02 * total_mw / static_cast<double>(flow.lines.size());
    const double p = room * std::max(std::abs(flow.lines[k].p_mw[0]), least);
    const double q = room * std::max(std::abs(flow.lines[k].q_mvar[0]), least);
    Line& line = market.network.lines[k];
    const int kind = dice.below(4);
    if (kind == 0) line.p_max_mw = p;
    if (kind == 1) line.q_max_mvar = q;
    if (kind == 2) line.s_max_mva = std::hypot(p, q);
    if (kind == 3) line.i_max_ka = std::hypot(p, q) / (10 * std::sqrt(3.0));
  }
  const auto [lowest, highest] = std::ranges::minmax(flow.buses, {}, &FlowResult::BusVoltage::v_pu);
  market.v_min_pu = {dice.chance(0.4) ? lowest.v_pu + dice.uniform(-0.02, 0.005) : 0.8};
  market.v_max_pu = {dice.chance(0.4) ? highest.v_pu + dice.uniform(0.006, 0.02) : 1.15};
  Substation& substation = market.substation;
  if (dice.chance(0.5)) substation.export_max_mw = {dice.chance(0.7) ? 0 : dice.uniform(0, total_mw)};
  if (dice.chance(0.15)) substation.import_max_mw = {std::abs(flow.import_mw) * dice.uniform(0.7, 1.3)};
  if (dice.chance(0.15)) substation.q_min_mvar = {0};
  if (dice.chance(0.1)) substation.q_max_mvar = {std::abs(flow.import_mvar) * dice.uniform(0.7, 1.5)};
}

double harsh_price(Dice& dice) {
  const double kind = dice.uniform(0, 1);
  return kind < 0.1    ? 0
         : kind < 0.3  ? -dice.log_uniform(0.01, 500)
         : kind < 0.45 ? dice.log_uniform(0.01, 5000)
                       : dice.uniform(10, 120);
}

Retailer harsh_retailer(Dice& dice, const Case& market, int number, double capacity_mw) {
  const std::size_t periods = market.periods.size();
  Retailer retailer{.name = "R" + std::to_string(number),
                    .bus = id_of(dice.below(static_cast<int>(market.network.buses.size()))),
                    .capacity_mw = capacity_mw,
                    .availability = dice.series(periods, [&] { return dice.chance(0.15) ? 0 : dice.uniform(0, 1); })};
  retailer.bid_min = {dice.chance(0.3) ? harsh_price(dice) : dice.uniform(5, 60)};
  if (number > 0 && dice.chance(0.15)) retailer.bid_min = market.retailers.back().bid_min;
  if (number > 0 && dice.chance(0.15)) retailer.bus = market.retailers.back().bus;
  retailer.bid_max = {retailer.bid_min[0] + (dice.chance(0.3) ? 0 : dice.uniform(0, 30))};
  if (dice.chance(0.6)) retailer.q_max_mvar = {0.3 * capacity_mw};
  if (dice.chance(0.4)) retailer.q_min_mvar = {-0.3 * capacity_mw};
  if (dice.chance(0.3)) retailer.min_revenue = dice.uniform(0, 25) * capacity_mw * static_cast<double>(periods);
  if (dice.chance(0.15)) retailer.min_unit_revenue = {dice.uniform(0, 20)};
  return retailer;
}

Retailer hard_retailer(Dice& dice, const Case& market, int number, double capacity_mw) {
  Retailer retailer{.name = "R" + std::to_string(number),
                    .bus = id_of(1 + dice.below(static_cast<int>(market.network.buses.size()) - 1)),
                    .capacity_mw = capacity_mw,
                    .availability = dice.series(market.periods.size(), [&] { return dice.uniform(0.3, 1); })};
  retailer.bid_min = {dice.chance(0.2) ? dice.uniform(-30, 0) : dice.uniform(0, 50)};
  if (number > 0 && dice.chance(0.1)) retailer.bid_min = market.retailers.back().bid_min;
  retailer.bid_max = {retailer.bid_min[0] + (dice.chance(0.2) ? 0 : dice.uniform(1, 50))};
  if (dice.chance(0.5)) retailer.q_max_mvar = {dice.uniform(0.1, 0.5) * capacity_mw};
  if (dice.chance(0.5)) retailer.q_min_mvar = {-dice.uniform(0.1, 0.5) * capacity_mw};
  if (dice.chance(0.15)) retailer.min_unit_revenue = {dice.uniform(0, 10)};
  if (dice.chance(0.15)) retailer.admission = Admission::always;
  return retailer;
}

// From what the lowest bids pay to a little over the most that any bids were seen to pay, and mostly near that.
void set_hard_conditions(Dice& dice, Case& market) {
  constexpr int kDraws = 24;
  const Day day(market);
  const Workers workers(1);
  const std::unique_ptr<LowerLevel> lower_level = make_lower_level(day, workers);
  std::vector<double> most(day.retailers());
  for (int t = 0; t < day.periods(); ++t) {
    std::vector<std::vector<double>> bids(kDraws);
    for (std::vector<double>& draw : bids) {
      for (int i = 0; i < day.retailers(); ++i) {
        draw.push_back(std::lerp(day.bid_min(i, t), day.bid_max(i, t), std::clamp(dice.uniform(-0.5, 1.5), 0.0, 1.0)));
      }
    }
    const std::vector<Outcome> outcomes = outcomes_at(day, *lower_level, Admitted(day.retailers(), 1), t, bids);
    for (int i = 0; i < day.retailers() && !outcomes.empty(); ++i) {
      most[i] +=
          std::ranges::max(outcomes, {}, [&](const Outcome& outcome) { return outcome.net_revenue[i]; }).net_revenue[i];
    }
  }
  for (int i = 0; i < day.retailers(); ++i) {
    const double share = dice.chance(0.6) ? dice.uniform(0.9, 1.03) : dice.uniform(0.2, 0.9);
    if (dice.chance(0.65)) market.retailers[i].min_revenue = std::max(share * most[i], 0.001);
  }
}

}  // namespace

Case hard_market(std::uint64_t seed, int most_buses, int most_retailers) {
  Dice dice(seed);
  const int periods = 1 + dice.below(2);
  const int buses = 3 + dice.below(most_buses - 2);
  Case market = empty_day(periods);
  market.network =
      random_tree(dice, buses, buses > 4 && dice.chance(0.1) ? 2 : 1, 1, 10, dice.log_uniform(0.003, 0.08));
  add_oddities(dice, 1, market.network);
  add_tight_limits(dice, 1, market);
  market.substation.price =
      dice.series(periods, [&] { return dice.chance(0.2) ? -dice.log_uniform(1, 60) : dice.uniform(5, 90); });
  market.load_scale = dice.series(periods, [&] { return dice.uniform(0.4, 0.9); });
  if (dice.chance(0.5)) market.objective = {dice.uniform(10, 300), {0.4}, dice.chance(0.15), dice.uniform(0, 3)};
  if (dice.chance(0.2)) market.capacitors.push_back({id_of(dice.below(buses)), {dice.uniform(0, 0.3)}});
  const int retailers = 2 + dice.below(most_retailers - 1);
  const double supply_mw = dice.log_uniform(0.6, 5);
  for (int i = 0; i < retailers; ++i) {
    market.retailers.push_back(hard_retailer(dice, market, i, dice.uniform(0.3, 1.7) * supply_mw / retailers));
  }
  set_hard_conditions(dice, market);
  return market;
}

Case harsh_market(std::uint64_t seed, int most_buses) {
  Dice dice(seed);
  const int periods = 1 + dice.below(4);
  const int buses = static_cast<int>(dice.log_uniform(2, most_buses + 1));
  const double total_mw = dice.log_uniform(0.02, 50);
  const int roots = buses > 5 && dice.chance(0.1) ? 2 : 1;
  const double spread = dice.chance(0.5) ? 1e6 : 10;
  Case market = empty_day(periods);
  market.network = random_tree(dice, buses, roots, total_mw, spread, dice.log_uniform(0.001, 0.09));
  add_oddities(dice, total_mw, market.network);
  add_tight_limits(dice, total_mw, market);
  market.substation.price = dice.series(periods, [&] { return harsh_price(dice); });
  market.load_scale = dice.series(periods, [&] { return dice.chance(0.08) ? 0 : dice.uniform(0.2, 1.05); });
  if (dice.chance(0.01)) market.load_scale = {dice.uniform(3, 100)};
  const int retailers = dice.below(std::min(buses + 2, 12));
  const double supply_mw = total_mw * dice.log_uniform(0.3, 6);
  for (int i = 0; i < retailers; ++i)
    market.retailers.push_back(harsh_retailer(dice, market, i, dice.uniform(0.3, 1.7) * supply_mw / retailers));
  for (int count = dice.below(3); count > 0; --count)
    market.capacitors.push_back({id_of(dice.below(buses)), {dice.uniform(0, 0.3) * total_mw}});
  if (retailers > 0 && dice.chance(0.05)) market.retailers[0].capacity_mw = 9999;
  if (dice.chance(0.2)) market.objective = {dice.uniform(0, 100), {0.4}, dice.chance(0.3), dice.uniform(0, 2)};
  return market;
}

Case plain_market(std::uint64_t seed, int buses, int retailers, int periods) {
  Dice dice(seed);
  Case market = empty_day(periods);
  market.network = random_tree(dice, buses, 1, 1, 10, dice.uniform(0.005, 0.04));
  market.substation.price = dice.series(periods, [&] { return dice.uniform(22, 50); });
  market.substation.export_max_mw = {0};
  market.load_scale = dice.series(periods, [&] { return dice.uniform(0.5, 1); });
  if (dice.chance(0.25)) market.objective = {dice.uniform(0, 60), {0.4}, false, dice.uniform(0, 2)};
  for (int i = 0; i < retailers; ++i) {
    Retailer retailer{.name = "R" + std::to_string(i),
                      .bus = id_of(1 + dice.below(buses - 1)),
                      .capacity_mw = dice.uniform(0.8, 2.2) / retailers};
    retailer.availability = dice.series(periods, [&] { return dice.uniform(0.4, 1); });
    retailer.bid_min = {dice.uniform(12, 26)};
    retailer.bid_max = {retailer.bid_min[0] * dice.uniform(1.1, 1.7)};
    if (dice.chance(0.5)) retailer.q_max_mvar = {0.3 * retailer.capacity_mw};
    if (dice.chance(0.7)) retailer.min_revenue = dice.uniform(6, 22) * retailer.capacity_mw * periods;
    market.retailers.push_back(retailer);
  }
  if (seed % 2 == 0) return market;
  // A spur that holds only the first retailer, and cannot carry all that it has.
  Retailer& first = market.retailers[0];
  market.network.buses.push_back({.id = "spur", .kv = 10});
  Line spur{first.bus, "spur", 0.01, 0.01};
  (dice.chance(0.5) ? spur.s_max_mva : spur.p_max_mw) = 0.65 * first.capacity_mw;
  market.network.lines.push_back(spur);
  first.bus = "spur";
  return market;
}

}  // namespace feedermarket::testing
