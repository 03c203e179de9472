#include "circuit/branch_flows.hpp"
#include <algorithm>
#include <span>
#include "circuit/nodal_flow.hpp"
#include "circuit/topology.hpp"

namespace feedermarket {
namespace {

class BranchFlows {
 public:
  BranchFlows(const Circuit& circuit, const Voltages& volts, const ChangedElements& changed)
      : circuit_(circuit),
        topology_(*circuit.topology),
        volts_(volts),
        changed_(changed),
        star_volts_(circuit.buses.size()) {
    for (const CircuitTerminal& terminal : topology_.terminals) {
      if (terminal.to != kGround) star_volts_[terminal.bus] += volts[terminal.from] / double{kMostPhases};
    }
  }

  /// For the terminals of one bus.
  void find(std::span<const CircuitTerminal> fed, std::span<BranchFlow> flows) const {
    const std::vector<int>& elements = topology_.feeding_elements[fed.front().bus];
    const auto is_transformer = [&](int k) { return circuit_.elements[k].kind == CircuitElement::Kind::transformer; };
    const bool mixes_phases = std::ranges::any_of(elements, is_transformer);
    Complex lost_va = 0;
    for (const int k : elements) {
      const CircuitElement& element = changed_.contains(k) ? changed_.at(k) : circuit_.elements[k];
      for (const Admittance& part : element.parts) add_currents(part, fed, flows);
      if (mixes_phases) lost_va += va_into(element, volts_) / children_fed_by(element, fed.front().bus);
    }
    for (std::size_t n = 0; n < fed.size(); ++n) {
      const Complex arriving_va = -va_of(fed[n], flows[n].child_amperes);
      const Complex sent_va = mixes_phases ? arriving_va + lost_va / static_cast<double>(fed.size())
                                           : va_of(topology_.terminals[fed[n].parent], flows[n].parent_amperes);
      flows[n].sent_mva = sent_va / kMega;
      flows[n].loss_mw = (sent_va - arriving_va).real() / kMega;
    }
  }

 private:
  void add_currents(const Admittance& part, std::span<const CircuitTerminal> fed, std::span<BranchFlow> flows) const {
    for_each_current(part, volts_, [&](int node, Complex amperes) {
      for (std::size_t n = 0; n < fed.size(); ++n) {
        if (node == fed[n].from) flows[n].child_amperes += amperes;
        if (node == topology_.terminals[fed[n].parent].from) flows[n].parent_amperes += amperes;
      }
    });
  }

  /// A transformer of three windings can feed two buses, which then share its loss.
  [[nodiscard]] double children_fed_by(const CircuitElement& element, int child) const {
    std::vector<int> buses{child};
    for (const std::vector<int>& end : element.ends) {
      for (const int node : end) {
        const int bus = node == kGround ? kNoBus : circuit_.nodes[node].bus;
        if (bus != kNoBus && bus != topology_.parent[child] && std::ranges::count(buses, bus) == 0)
          buses.push_back(bus);
      }
    }
    return static_cast<double>(buses.size());
  }

  [[nodiscard]] Complex va_of(const CircuitTerminal& terminal, Complex amperes) const {
    return (volts_[terminal.from] - star_volts_[terminal.bus]) * std::conj(amperes);
  }

  const Circuit& circuit_;
  const CircuitTopology& topology_;
  const Voltages& volts_;
  const ChangedElements& changed_;
  std::vector<Complex> star_volts_;  // By bus. Without a ground, a phase's power is measured from the phases' mean.
};

}  // namespace

std::vector<BranchFlow> branch_flows(const Circuit& circuit, const Voltages& volts, const ChangedElements& changed) {
  const std::span<const CircuitTerminal> terminals = circuit.topology->terminals;
  const BranchFlows finder(circuit, volts, changed);
  std::vector<BranchFlow> flows(terminals.size());
  for (std::size_t first = 0, end = 0; first < terminals.size(); first = end) {
    while (end < terminals.size() && terminals[end].bus == terminals[first].bus) ++end;
    if (terminals[first].parent >= 0)
      finder.find(terminals.subspan(first, end - first), std::span(flows).subspan(first, end - first));
  }
  return flows;
}

}  // namespace feedermarket
