#include "read/network/opendss/solution.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "circuit/nodal_flow.hpp"
#include "circuit/topology.hpp"
#include "read/network/opendss/builder.hpp"
#include "read/network/opendss/controls.hpp"

namespace feedermarket::readers::dss {
namespace {

constexpr int kMostRoundsOfControl = 100;

std::vector<Action> wanted_actions(const Library& library, const Snapshot& snapshot) {
  std::vector<Action> actions;
  for (const auto& entry : library.entries()) {
    auto* control = dynamic_cast<Control*>(entry->object.get());
    if (control == nullptr || !entry->is_enabled) continue;
    if (std::optional<Action> action = control->sample(snapshot, entry->place())) actions.push_back(std::move(*action));
  }
  return actions;
}

}  // namespace

Circuit live_circuit(const Library& library, std::vector<std::string>& cut_off) {
  Circuit circuit = Builder(library).circuit;
  const std::vector<char> is_live = live_nodes(circuit);
  const auto is_dead_phase = [&](int node) {
    return node != kGround && is_live[node] == 0 && circuit.nodes[node].number <= kMostPhases;
  };
  std::erase_if(circuit.loads, [&](const CircuitLoad& load) {
    const bool is_cut_off = is_dead_phase(load.from) || is_dead_phase(load.to);
    if (is_cut_off && (cut_off.empty() || cut_off.back() != load.name)) cut_off.push_back(load.name);
    return is_cut_off;
  });
  return circuit;
}

BasesKv find_bases(const Library& library, const std::vector<double>& listed_kv) {
  Circuit circuit = Builder(library).circuit;
  circuit.loads.clear();
  std::erase_if(circuit.elements, [](const CircuitElement& element) {
    return element.kind == CircuitElement::Kind::capacitor && element.ends[1].empty();
  });
  const std::optional<Voltages> volts = solve_circuit(circuit);
  BasesKv bases;
  for (const CircuitTerminal& terminal : volts ? terminals_of(circuit) : std::vector<CircuitTerminal>()) {
    const double kv =
        std::abs(volts_across(*volts, terminal)) * (terminal.to == kGround ? std::numbers::sqrt3 : 1) / kKilo;
    const auto distance = [kv](double base_kv) { return std::abs(1 - kv / base_kv); };
    bases.emplace(circuit.buses[terminal.bus].name, listed_kv.empty() ? kv : std::ranges::min(listed_kv, {}, distance));
  }
  return bases;
}

void mark_regulated_windings(Library& library) {
  for (const auto& entry : library.entries()) {
    auto* control = dynamic_cast<Control*>(entry->object.get());
    if (control != nullptr && entry->is_enabled) control->claim();
  }
}

bool settle_controls(Library& library) {
  const auto is_control = [](const auto& entry) {
    return entry->is_enabled && dynamic_cast<Control*>(entry->object.get()) != nullptr;
  };
  if (!library.controls_are_on || std::ranges::none_of(library.entries(), is_control)) return true;
  Voltages start;
  for (int round = 0; round < kMostRoundsOfControl; ++round) {
    std::vector<std::string> cut_off;
    const Circuit circuit = live_circuit(library, cut_off);
    const std::optional<Voltages> volts = solve_circuit(circuit, start);
    if (!volts) return false;
    const std::vector<Action> actions = wanted_actions(library, {circuit, *volts});
    if (actions.empty()) return true;
    const double first_seconds = std::ranges::min(actions, {}, &Action::delay_seconds).delay_seconds;
    for (const Action& action : actions) {
      if (action.delay_seconds == first_seconds) action.take();
    }
    start = *volts;
  }
  return false;
}

}  // namespace feedermarket::readers::dss
