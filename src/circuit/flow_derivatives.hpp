#pragma once

#include <memory>
#include "circuit/circuit.hpp"

namespace feedermarket {

/// The gradient of a cost by each node's voltage: by its real part, and by its imaginary part.
class CostGradient {
 public:
  /// It refers to the voltages.
  explicit CostGradient(const Voltages& volts) : by_node(volts.size()), volts_(volts) {}

  // Each adds a quantity at a price. A power's two prices are for the active and for the reactive part.
  void add_volts(NodePair pair, double price);
  void add_amperes(const std::vector<const CircuitElement*>& elements, int node, double price);
  void add_va_into(const CircuitElement& element, Complex prices);

  std::vector<Complex> by_node;

 private:
  /// `prices` are the gradient by the currents that the element draws.
  void add_through(const CircuitElement& element, Voltages prices);

  const Voltages& volts_;
};

/// How a cost moves with more load, as the power flow follows it.
class FlowDerivatives {
 public:
  /// At a power flow of the circuit. It refers to the voltages.
  FlowDerivatives(const Circuit& circuit, const Voltages& volts);
  ~FlowDerivatives();
  FlowDerivatives(const FlowDerivatives&) = delete;
  FlowDerivatives& operator=(const FlowDerivatives&) = delete;

  /// By node, the cost's gradient by a current that is drawn there. Not numbers if the power flow is singular.
  [[nodiscard]] Voltages per_ampere(const CostGradient& gradient) const;
  /// From that, the cost of one more watt and one more var across a pair.
  [[nodiscard]] Complex per_va(const Voltages& per_ampere, NodePair pair) const;

 private:
  struct Factors;
  const Voltages& volts_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace feedermarket
