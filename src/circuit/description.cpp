#include "circuit/description.hpp"
#include <numbers>
#include "base/faults.hpp"
#include "circuit/topology.hpp"

namespace feedermarket {

std::shared_ptr<const Circuit> completed(Circuit circuit, std::string_view place) {
  circuit.topology = std::make_shared<const CircuitTopology>(topology_of(circuit));
  if (circuit.topology->terminals.empty()) refuse(place, "no bus has a source; enable or close one");
  for (const CircuitTerminal& terminal : circuit.topology->terminals) {
    const CircuitBus& bus = circuit.buses[terminal.bus];
    if (!(bus.base_kv > 0))
      refuse(bus.source, fmt("bus {} has no voltage even without load; check the impedances that feed it", bus.name));
    if (terminal.parent < 0 && circuit.topology->parent[terminal.bus] != kNoBus)
      refuse(bus.source, fmt("bus {} is fed from a bus that has no phases; number those 1, 2 and 3", bus.name));
  }
  return std::make_shared<const Circuit>(std::move(circuit));
}

double source_v_pu(const Circuit& circuit, const CircuitTerminal& terminal) {
  const Complex emf_volts = circuit.elements[terminal.element].parts.front().emf_volts.front();
  return std::abs(emf_volts) * std::numbers::sqrt3 / (kKilo * circuit.buses[terminal.bus].base_kv);
}

std::vector<Bus> terminals_as_buses(const Circuit& circuit) {
  std::vector<Bus> buses;
  buses.reserve(circuit.topology->terminals.size());
  for (const CircuitTerminal& terminal : circuit.topology->terminals) {
    const CircuitBus& bus = circuit.buses[terminal.bus];
    Bus& added = buses.emplace_back(Bus{.id = terminal.id, .kv = bus.base_kv});
    if (terminal.parent < 0) added.root_v_pu = source_v_pu(circuit, terminal);
  }
  for (std::size_t k = 0; k < circuit.loads.size(); ++k) {
    Bus& bus = buses[circuit.topology->terminal_of_load[k]];
    const bool is_generator = circuit.loads[k].is_generator;
    const Complex mva = circuit.loads[k].rated_va / (is_generator ? -kMega : kMega);
    (is_generator ? bus.generation_p_mw : bus.load_p_mw) += mva.real();
    (is_generator ? bus.generation_q_mvar : bus.load_q_mvar) += mva.imag();
  }
  return buses;
}

CircuitLoad constant_power_at(const Circuit& circuit, int terminal, Complex mva) {
  const CircuitTerminal& across = circuit.topology->terminals[terminal];
  // As a generator's, its rated impedance is left out of the power flow's matrix.
  return {across, "", base_volts(circuit, across), kMega * mva, LoadResponse().without_band(), true};
}

Line feeding_line(const Circuit& circuit, int terminal) {
  const std::vector<CircuitTerminal>& terminals = circuit.topology->terminals;
  const CircuitElement& element = circuit.elements[terminals[terminal].element];
  return {.from = terminals[terminals[terminal].parent].id,
          .to = terminals[terminal].id,
          .tap = element.tap.value,
          .name = element.name,
          .source = element.source,
          .tap_min = element.tap.least,
          .tap_max = element.tap.most,
          .tap_step = element.tap.step};
}

}  // namespace feedermarket
