#include "clearing/unbalanced/phase_formulation.hpp"
#include <cmath>
#include "circuit/topology.hpp"
#include "clearing/supplies.hpp"

namespace feedermarket {
namespace {

using Of = phases::Limit::Of;
using Model = LoadResponse::Model;

// A change in a squared voltage that counts as large, in per unit.
constexpr double kLargeSquaredVoltagePu = 0.2;
// A feeder that carries nothing still needs a scale.
constexpr double kLeastUsualMw = 1e-6;

/// For a power that goes with the voltage to this exponent.
phases::Dependence with_exponent(double exponent, double rated_kv) {
  if (exponent == 0) return phases::kConstantPower;
  if (exponent == 1) return {.current = 1 / rated_kv};
  if (exponent == 2) return {.impedance = 1 / (rated_kv * rated_kv)};
  return {.other = std::pow(rated_kv, -exponent), .exponent = exponent / 2 - 1};
}

phases::Draw draw_of(const CircuitLoad& load, NodePair pair) {
  const LoadResponse& response = load.response;
  const double kv = load.rated_volts / kKilo;
  const auto with = [&](double active, double reactive) {
    return phases::Draw{pair, with_exponent(active, kv), with_exponent(reactive, kv)};
  };
  const auto shares_from = [&](int first) {
    return phases::Dependence{response.zip[first] / (kv * kv), response.zip[first + 1] / kv, response.zip[first + 2]};
  };
  switch (response.model) {
    case Model::constant_impedance:
      return with(2, 2);
    case Model::constant_current:
      return with(1, 1);
    case Model::quadratic_q:
    case Model::fixed_reactance:
      return with(0, 2);
    case Model::exponential:
      return with(response.p_exponent, response.q_exponent);
    case Model::zip:
      return {pair, shares_from(0), shares_from(3)};
    default:
      return with(0, 0);
  }
}

double largest_size(const Series& values) {
  const auto [least, most] = std::ranges::minmax(values);
  return std::max(-least, most);
}

bool is_floor(LimitKind kind) { return kind == LimitKind::v_min_pu || kind == LimitKind::substation_q_min_mvar; }

}  // namespace

PhaseFormulation::PhaseFormulation(const Day& its_day)
    : day(its_day),
      circuit(*day.input.network.circuit),
      adjustments(adjustments_of(day.input)),
      network(day, adjustments) {
  for (const CircuitTerminal& terminal : circuit.topology->terminals) {
    terminals.push_back(network.unknowns_of(terminal));
    base_kv.push_back(base_volts(circuit, terminal) / kKilo);
  }
  const std::vector<double> usable = usable_mw();
  network.grid.usual_mw = kLeastUsualMw;
  add_demands(usable);
  add_injectors(usable);
  add_limits();
  plan_.emplace(std::move(network.grid));
}

// A flow that would move the voltage by about a tenth, judged by the largest admittance of each element on the way.
std::vector<double> PhaseFormulation::usable_mw() const {
  constexpr double kVoltageMovePu = 0.1;
  std::vector<double> impedance_pu(terminals.size());
  std::vector<double> usable(terminals.size());
  for (std::size_t j = 0; j < terminals.size(); ++j) {
    const CircuitTerminal& terminal = circuit.topology->terminals[j];
    double siemens = std::numeric_limits<double>::min();
    for (const Admittance& part : circuit.elements[terminal.element].parts) {
      for (const Coil& coil : part.coils) {
        if (coil.from == terminal.from || coil.to == terminal.from)
          siemens =
              std::max(siemens, coil.weight * coil.weight * std::sqrt(std::norm(part.siemens(coil.row, coil.row))));
      }
    }
    impedance_pu[j] =
        (terminal.parent < 0 ? 0 : impedance_pu[terminal.parent]) + 1 / (siemens * base_kv[j] * base_kv[j]);
    usable[j] = kVoltageMovePu / impedance_pu[j];
  }
  return usable;
}

int PhaseFormulation::add_control(double usable, bool is_last_resort) {
  network.grid.controls.push_back({.usable = usable, .is_last_resort = is_last_resort});
  return static_cast<int>(network.grid.controls.size()) - 1;
}

void PhaseFormulation::add_draw(phases::Draw draw, Complex slope) {
  network.grid.draws.push_back(draw);
  slopes_.push_back(slope);
  if (draw.control == kNoControl) return;
  std::vector<int>& nodes = network.grid.controls[draw.control].nodes;
  for_each_end(draw, [&](int node, double /*sign*/) {
    if (std::ranges::count(nodes, node) == 0) nodes.push_back(node);
  });
}

void PhaseFormulation::add_demands(const std::vector<double>& usable) {
  std::map<std::pair<int, bool>, int> control_of;
  for (const Sheddable part : list_sheddables(day)) {
    cuts.emplace_back(part, add_control(usable[part.node], true));
    control_of[{part.node, part.is_generation}] = cuts.back().second;
  }
  const auto add = [&](const Demand& demand, phases::Draw draw, double most_mva) {
    const auto found = control_of.find({demand.of.node, demand.of.is_generation});
    draw.control = found == control_of.end() ? kNoControl : found->second;
    demands.push_back(demand);
    add_draw(draw, 0);
    network.grid.usual_mw += most_mva;
  };
  const std::array scales{largest_size(day.input.load_scale), largest_size(day.input.generation_scale)};
  for (std::size_t k = 0; k < circuit.loads.size(); ++k) {
    const CircuitLoad& load = circuit.loads[k];
    const int j = circuit.topology->terminal_of_load[k];
    if (load.from == load.to || (day.has_own_load(j) && !load.is_generator)) continue;
    const Complex mva = load.rated_va / kMega;
    add({{j, load.is_generator}, mva}, draw_of(load, network.unknowns_of(load)),
        scales[load.is_generator ? 1 : 0] * std::abs(mva));
  }
  for (int j = 0; j < day.feeder.size(); ++j) {
    if (!day.has_own_load(j)) continue;
    double most_mva = 0;
    for (int t = 0; t < day.periods(); ++t)
      most_mva = std::max(most_mva, std::hypot(day.load_mw(j, t), day.load_mvar(j, t)));
    add({{j, false}}, {terminals[j]}, most_mva);
  }
}

void PhaseFormulation::add_injectors(const std::vector<double>& usable) {
  network.grid.ports.resize(day.reservoirs().size());
  for (const Injector& injector : day.injectors()) {
    const double most = std::max(largest_size(injector.low), largest_size(injector.high));
    if (most == 0 && injector.power == Power::reactive) {
      control_of_injector.push_back(kNoControl);
      continue;
    }
    const std::vector<int> nodes = day.nodes_of(injector.terminal);
    const auto count = static_cast<double>(nodes.size());
    const double own_usable = count * day.mean_at(injector.terminal, usable);
    const int control = control_of_injector.emplace_back(add_control(own_usable, false));
    for (const int j : nodes)
      add_draw({terminals[j], phases::kConstantPower, phases::kConstantPower, control},
               (injector.power == Power::active ? Complex(-1) : Complex(0, -1)) / count);
    if (injector.reservoir != kNoReservoir) network.grid.ports[injector.reservoir] = control;
    network.grid.usual_mw += std::min(most, own_usable);
  }
}

void PhaseFormulation::add_limits() {
  const auto add = [&](LimitTag tag, NodePair pair, Of of, double size) {
    bool is_ever_limited = false;
    for (int t = 0; t < day.periods() && !is_ever_limited; ++t) is_ever_limited = std::isfinite(limit_of(tag, t));
    if (!is_ever_limited) return;
    const bool is_negated = is_floor(tag.kind) || tag.kind == LimitKind::export_max_mw;
    network.grid.limits.push_back({pair, of, is_negated ? -1.0 : 1.0, size});
    tags.push_back(tag);
  };
  for (int j = 0; j < day.feeder.roots; ++j) {
    if (day.feeder.nodes[j].root != j) continue;
    const NodePair supply{.from = network.supply_of[j]};
    for (const LimitKind kind : {LimitKind::import_max_mw, LimitKind::export_max_mw})
      add({kind, j}, supply, Of::active_supply, network.grid.usual_mw);
    for (const LimitKind kind : {LimitKind::substation_q_min_mvar, LimitKind::substation_q_max_mvar})
      add({kind, j}, supply, Of::reactive_supply, network.grid.usual_mw);
  }
  for (int j = day.feeder.roots; j < day.feeder.size(); ++j) {
    for (const LimitKind kind : {LimitKind::v_min_pu, LimitKind::v_max_pu})
      add({kind, j}, terminals[j], Of::squared_voltage, kLargeSquaredVoltagePu * base_kv[j] * base_kv[j]);
  }
  for (const auto [meter, line] : network.meters)
    add({LimitKind::i_max_ka, day.feeder.roots + line}, {.from = meter}, Of::squared_current, 1);
}

double PhaseFormulation::limit_of(LimitTag tag, int t) const {
  return tag.kind == LimitKind::i_max_ka ? day.i_max_ka(tag.node - day.feeder.roots, t)
                                         : day.bus_limit(tag.kind, tag.node, t);
}

double PhaseFormulation::quantity_for(LimitTag tag, double value) const {
  const double unit = is_of_voltage(tag.kind) ? base_kv[tag.node] : 1;
  const double size = is_of_substation(tag.kind) ? value : (unit * value) * (unit * value);
  return is_floor(tag.kind) ? -size : size;
}

double PhaseFormulation::value_for(LimitTag tag, double quantity) const {
  const double size = is_floor(tag.kind) ? -quantity : quantity;
  return is_of_substation(tag.kind) ? size : std::sqrt(size) / (is_of_voltage(tag.kind) ? base_kv[tag.node] : 1);
}

// To cut a MW at a terminal takes the same share off each load that is listed there.
void PhaseFormulation::fill_demands(int t, phases::Problem& problem) const {
  for (std::size_t k = 0; k < demands.size(); ++k) {
    const auto& [part, rated_mva] = demands[k];
    const double scale = at(part.is_generation ? day.input.generation_scale : day.input.load_scale, t);
    problem.mva[k] = rated_mva ? scale * *rated_mva : Complex(day.load_mw(part.node, t), day.load_mvar(part.node, t));
    if (grid().draws[k].control != kNoControl && part.mw(day, t) != 0)
      problem.slopes[k] = -problem.mva[k] / part.mw(day, t);
  }
  for (const auto& [part, control] : cuts) {
    const double mw = part.mw(day, t);
    problem.low[control] = std::min(mw, 0.0);
    problem.high[control] = std::max(mw, 0.0);
    problem.cost[control] = std::copysign(day.input.market.lost_load_price.value_or(0), mw);
  }
}

phases::Problem PhaseFormulation::problem_for(const PeriodQuery& query) const {
  const int t = query.period;
  const std::vector<double> zeros(grid().controls.size());
  phases::Problem problem{query.import_price.value_or(day.dispatch_price(t)),
                          std::vector<Complex>(slopes_.size()),
                          slopes_,
                          zeros,
                          zeros,
                          zeros};
  fill_demands(t, problem);
  for (std::size_t n = 0; n < day.injectors().size(); ++n) {
    const int control = control_of_injector[n];
    if (control == kNoControl) continue;
    const Supply supply = supply_of(day, day.injectors()[n], query);
    problem.low[control] = supply.range.low;
    problem.high[control] = supply.range.high;
    problem.cost[control] = supply.cost;
  }
  problem.max.reserve(tags.size());
  for (const LimitTag tag : tags) problem.max.push_back(quantity_for(tag, limit_of(tag, t)));
  for (const Adjustment& adjustment : adjustments) problem.settings.push_back(at(adjustment.ratio, t));
  problem.settings.push_back(1);
  return problem;
}

}  // namespace feedermarket
