#include "circuit/flow_result.hpp"

#include <algorithm>
#include <span>

#include "circuit/nodal_flow.hpp"
#include "circuit/topology.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket {
namespace {

using Terminals = std::span<const CircuitTerminal>;

class BranchFlows {
 public:
  BranchFlows(const Circuit& circuit, const CircuitTopology& topology, const Voltages& volts)
      : circuit_(circuit), topology_(topology), volts_(volts), star_volts_(circuit.buses.size()) {
    for (const CircuitTerminal& terminal : topology.terminals) {
      if (terminal.to != kGround) star_volts_[terminal.bus] += volts[terminal.from] / double{kMostPhases};
    }
  }

  // On lines, each phase's row is what enters its conductor. A transformer mixes the phases, so there a row is what
  // arrives at its terminal, and an equal share of the rest.
  void add_rows(Terminals fed, std::vector<LineResult>& rows) const {
    const std::vector<int>& elements = topology_.feeding_elements[fed.front().bus];
    const auto is_transformer = [&](int k) { return circuit_.elements[k].kind == CircuitElement::Kind::transformer; };
    const bool mixes_phases = std::ranges::any_of(elements, is_transformer);
    Complex lost_va = 0;
    for (const int k : elements) lost_va += va_into(circuit_.elements[k], volts_) / children_fed_by(k, fed.front().bus);
    for (const CircuitTerminal& terminal : fed) {
      const CircuitTerminal& parent = topology_.terminals[terminal.parent];
      const Complex arriving_va = -va_entering(elements, terminal);
      const Complex sent_va =
          mixes_phases ? arriving_va + lost_va / static_cast<double>(fed.size()) : va_entering(elements, parent);
      rows.push_back({parent.id,
                      terminal.id,
                      {sent_va.real() / kMega},
                      {sent_va.imag() / kMega},
                      {(sent_va - arriving_va).real() / kMega}});
    }
  }

 private:
  /// A transformer of three windings can feed two buses, which then share its loss.
  [[nodiscard]] double children_fed_by(int element, int child) const {
    std::vector<int> buses{child};
    for (const std::vector<int>& end : circuit_.elements[element].ends) {
      for (const int node : end) {
        const int bus = node == kGround ? kNoBus : circuit_.nodes[node].bus;
        if (bus != kNoBus && bus != topology_.parent[child] && std::ranges::count(buses, bus) == 0)
          buses.push_back(bus);
      }
    }
    return static_cast<double>(buses.size());
  }

  [[nodiscard]] Complex va_entering(const std::vector<int>& elements, const CircuitTerminal& terminal) const {
    Complex amperes = 0;
    for (const int k : elements) amperes += amperes_into(circuit_.elements[k], terminal.from, volts_);
    return (volts_[terminal.from] - star_volts_[terminal.bus]) * std::conj(amperes);
  }

  const Circuit& circuit_;
  const CircuitTopology& topology_;
  const Voltages& volts_;
  std::vector<Complex> star_volts_;  // By bus. Without a ground, a phase's power is measured from the phases' mean.
};

void add_totals(const Circuit& circuit, const Voltages& volts, FlowResult& result) {
  for (const CircuitElement& element : circuit.elements) {
    const Complex mva = va_into(element, volts) / kMega;
    if (element.kind == CircuitElement::Kind::source) {
      ++result.roots;
      result.import_mw -= mva.real();
      result.import_mvar -= mva.imag();
    } else {
      result.loss_mw += mva.real();
    }
  }
  for (const CircuitLoad& load : circuit.loads) {
    const double mw = va_taken(load, volts).real() / kMega;
    result.load_mw += load.is_generator ? 0 : mw;
    result.generation_mw -= load.is_generator ? mw : 0;
  }
}

}  // namespace

FlowResult flow_of_circuit(const Network& network) {
  const Circuit& circuit = *network.circuit;
  const CircuitTopology topology = topology_of(circuit);
  const std::optional<Voltages> volts = solve_circuit(circuit);
  if (!volts)
    throw InfeasibleError(
        "no power flow was found: the load may be past voltage collapse. Check the units of loads and impedances");
  FlowResult result{.warnings = network.warnings};
  for (const CircuitTerminal& terminal : topology.terminals)
    result.buses.push_back({terminal.id, "", std::abs(volts_across(*volts, terminal)) / base_volts(circuit, terminal)});
  const BranchFlows flows(circuit, topology, *volts);
  for (auto first = topology.terminals.begin(); first != topology.terminals.end();) {
    const auto last = std::find_if(first, topology.terminals.end(),
                                   [&](const CircuitTerminal& other) { return other.bus != first->bus; });
    if (first->parent >= 0) flows.add_rows({first, last}, result.lines);
    first = last;
  }
  add_totals(circuit, *volts, result);
  return result;
}

}  // namespace feedermarket
