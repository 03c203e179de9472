#include "model/unbalanced.hpp"
#include <algorithm>
#include <tuple>
#include "circuit/description.hpp"
#include "circuit/topology.hpp"
#include "model/line_schedules.hpp"
#include "model/series.hpp"

namespace feedermarket {
namespace {

constexpr const char* kOnlyCurrents = "on an OpenDSS feeder, a line's only limit is i_max_ka; give that instead";
constexpr const char* kOneTap = "its transformer has one tap for all phases; give it for the two buses without phases";
constexpr const char* kNoTap = "only a transformer has a tap; take it out";

int roots_of(const Network& network) { return static_cast<int>(network.buses.size() - network.lines.size()); }

const CircuitTerminal& terminal_fed_by(const Network& network, int line) {
  return network.circuit->topology->terminals[roots_of(network) + line];
}

bool is_transformer(const Network& network, int line) {
  return network.circuit->elements[terminal_fed_by(network, line).element].kind == CircuitElement::Kind::transformer;
}

bool is_near(double a, double b) {
  constexpr double kRoundingShare = 1e-12;
  return std::abs(a - b) <= kRoundingShare * std::abs(b);
}

void check_terminal(const Bus& bus, const Bus& own, const Bus& first_of_bus, Faults& faults) {
  const auto report = [&](std::string_view text) { faults.add(bus.source, fmt("{}: {}", describe(bus), text)); };
  const auto is_kept = [&](double Bus::* member) { return is_near(bus.*member, own.*member); };
  const std::array fixed{
      &Bus::kv,         &Bus::load_p_mw,   &Bus::load_q_mvar, &Bus::generation_p_mw, &Bus::generation_q_mvar,
      &Bus::shunt_g_mw, &Bus::shunt_b_mvar};
  if (!std::ranges::all_of(fixed, is_kept) || bus.root_v_pu.has_value() != own.root_v_pu.has_value()) {
    report(
        "its loads, generators, shunts and source are those of the .dss file; change them there, or give the case "
        "a load at this bus");
  } else if (bus.root_v_pu != first_of_bus.root_v_pu || !(bus.root_v_pu.value_or(1) > 0)) {
    report("a source has one positive voltage for all its phases; give each the same root_v_pu");
  }
}

void check_phase(const Network& network, int k, Faults& faults) {
  const Line& line = network.lines[k];
  const auto report = [&](std::string_view text) { faults.add(line.source, fmt("{}: {}", describe(line), text)); };
  const auto tap_of = [](const Line& of) { return std::tie(of.tap, of.tap_min, of.tap_max, of.tap_step); };
  const bool is_closed = line.in_service && !line.open_at_from && !line.open_at_to;
  if (line.r_pu != 0 || line.x_pu != 0 || line.g_pu != 0 || line.b_pu != 0 || line.tap_changer_at_to || !is_closed)
    report("its impedances and switches are those of the .dss file; change them there");
  if (std::min({line.p_max_mw, line.q_max_mvar, line.s_max_mva, line.i_max_from_ka, line.i_max_to_ka}) != kNoLimit)
    report(kOnlyCurrents);
  if (!(line.i_max_ka > 0)) report(fmt("its i_max_ka is {:g}; give a positive one", line.i_max_ka));
  if (!(line.tap >= kTap.low && line.tap <= kTap.high)) report(fmt("its tap is {:g}; give one near 1", line.tap));
  if (!is_transformer(network, k) && (line.tap != 1 || line.tap_step != 0)) report(kNoTap);
  if (tap_of(line) != tap_of(network.lines[line_with_tap(network, k)])) report(kOneTap);
}

bool lists_the_circuit(const Network& network) {
  const std::vector<CircuitTerminal>& terminals = network.circuit->topology->terminals;
  if (!std::ranges::equal(network.buses, terminals, {}, &Bus::id, &CircuitTerminal::id)) return false;
  auto line = network.lines.begin();
  for (const CircuitTerminal& terminal : terminals) {
    if (terminal.parent < 0) continue;
    if (line == network.lines.end() || line->from != terminals[terminal.parent].id || line->to != terminal.id)
      return false;
    ++line;
  }
  return line == network.lines.end();
}

void add_unless_unchanged(int element, Series values, double own, std::vector<Adjustment>& adjustments) {
  for (double& value : values) value /= own;
  if (std::ranges::count(values, 1.0) < std::ssize(values)) adjustments.push_back({element, std::move(values)});
}

}  // namespace

Feeder unbalanced_feeder(const Network& network) {
  if (!lists_the_circuit(network))
    refuse("network", "its buses and lines are not those of its OpenDSS circuit; add, remove or reorder none of them");
  const std::vector<CircuitTerminal>& terminals = network.circuit->topology->terminals;
  const std::vector<Bus> own = terminals_as_buses(*network.circuit);
  Faults faults;
  Feeder feeder{.roots = roots_of(network)};
  feeder.nodes.reserve(terminals.size());
  feeder.node_of.reserve(terminals.size());
  for (int j = 0; j < std::ssize(terminals); ++j) {
    const CircuitTerminal& terminal = terminals[j];
    std::vector<int>& phases = feeder.phases_of[network.circuit->buses[terminal.bus].name];
    phases.push_back(j);
    feeder.node_of[terminal.id] = j;
    check_terminal(network.buses[j], own[j], network.buses[phases.front()], faults);
    Node& node = feeder.nodes.emplace_back(Node{.bus = j, .parent = terminal.parent, .root = phases.front()});
    if (terminal.parent < 0) continue;
    node.root = feeder.nodes[terminal.parent].root;
    node.lines.push_back({.line = j - feeder.roots});
    feeder.energised_lines.push_back(j - feeder.roots);
    check_phase(network, j - feeder.roots, faults);
  }
  faults.throw_if_any();
  return feeder;
}

int line_with_tap(const Network& network, int line) {
  if (!network.circuit || !is_transformer(network, line)) return line;
  // A transformer's lines end at buses with one parent, which stand side by side.
  const auto parent_of = [&](int k) { return network.circuit->topology->parent[terminal_fed_by(network, k).bus]; };
  int first = line;
  for (int k = line - 1; k >= 0 && parent_of(k) == parent_of(line); --k) {
    if (terminal_fed_by(network, k).element == terminal_fed_by(network, line).element) first = k;
  }
  return first;
}

void check_phase_schedules(const Case& day, const std::string& place, Faults& faults) {
  if (!day.network.circuit || !faults.empty()) return;
  const std::vector<const LineSchedule*> schedules = schedules_by_line(day);
  for (int k = 0; k < std::ssize(schedules); ++k) {
    if (schedules[k] == nullptr) continue;
    const LineSchedule& schedule = *schedules[k];
    const LineSchedule* first = schedules[line_with_tap(day.network, k)];
    const Checker checker(day.periods, faults, place, describe(day.network.lines[k]));
    if (!schedule.p_max_mw.empty() || !schedule.q_max_mvar.empty() || !schedule.s_max_mva.empty())
      checker.report("i_max_ka", kOnlyCurrents);
    if (schedule.tap.empty()) continue;
    if (!is_transformer(day.network, k)) checker.report("tap", kNoTap);
    if (first == nullptr || first->tap != schedule.tap) checker.report("tap", kOneTap);
  }
}

std::vector<Adjustment> adjustments_of(const Case& day) {
  const Network& network = day.network;
  const Circuit& circuit = *network.circuit;
  const std::vector<CircuitTerminal>& terminals = circuit.topology->terminals;
  std::vector<Adjustment> adjustments;
  for (int j = 0; j < roots_of(network); ++j) {
    if (j > 0 && terminals[j].bus == terminals[j - 1].bus) continue;
    add_unless_unchanged(
        terminals[j].element,
        day.substation.v_pu.empty() ? Series{network.buses[j].root_v_pu.value_or(1)} : day.substation.v_pu,
        source_v_pu(circuit, terminals[j]), adjustments);
  }
  const std::vector<const LineSchedule*> schedules = schedules_by_line(day);
  for (int k = 0; k < std::ssize(schedules); ++k) {
    if (!is_transformer(network, k) || line_with_tap(network, k) != k) continue;
    const int element = terminal_fed_by(network, k).element;
    const bool is_given = schedules[k] != nullptr && !schedules[k]->tap.empty();
    add_unless_unchanged(element, is_given ? schedules[k]->tap : Series{network.lines[k].tap},
                         circuit.elements[element].tap.value, adjustments);
  }
  return adjustments;
}

ChangedElements changed_elements(const Circuit& circuit, const std::vector<Adjustment>& adjustments, int t) {
  ChangedElements changed;
  for (const auto& [k, ratio] : adjustments) {
    for (Admittance& part : (changed[k] = circuit.elements[k]).parts) {
      for (Coil& coil : part.coils) coil.weight /= coil.is_tapped ? at(ratio, t) : 1;
      for (Complex& volts : part.emf_volts) volts *= at(ratio, t);
    }
  }
  return changed;
}

Circuit adjusted_circuit(const Case& day, int t) {
  Circuit circuit = *day.network.circuit;
  for (auto& [k, element] : changed_elements(circuit, adjustments_of(day), t)) circuit.elements[k] = std::move(element);
  return circuit;
}

}  // namespace feedermarket
