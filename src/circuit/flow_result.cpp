#include "circuit/flow_result.hpp"

#include "circuit/branch_flows.hpp"
#include "circuit/nodal_flow.hpp"
#include "circuit/topology.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket {
namespace {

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

FlowResult flow_of_circuit(const Circuit& circuit) {
  const std::optional<Voltages> volts = solve_circuit(circuit);
  if (!volts)
    throw InfeasibleError(
        "no power flow was found: the load may be past voltage collapse. Check the units of loads and impedances");
  const std::vector<CircuitTerminal>& terminals = circuit.topology->terminals;
  const std::vector<BranchFlow> flows = branch_flows(circuit, *volts);
  FlowResult result{.is_unbalanced = true};
  for (std::size_t j = 0; j < terminals.size(); ++j) {
    const CircuitTerminal& terminal = terminals[j];
    result.buses.push_back({terminal.id, "", std::abs(volts_across(*volts, terminal)) / base_volts(circuit, terminal)});
    if (terminal.parent < 0) continue;
    const Complex mva = flows[j].sent_mva;
    result.lines.push_back(
        {terminals[terminal.parent].id, terminal.id, {mva.real()}, {mva.imag()}, {flows[j].loss_mw}});
  }
  add_totals(circuit, *volts, result);
  return result;
}

}  // namespace feedermarket
