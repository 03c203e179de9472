#include "circuit/flow_derivatives.hpp"
#include <Eigen/SparseLU>
#include <cmath>
#include "circuit/matrix_entries.hpp"
#include "circuit/nodal_flow.hpp"

namespace feedermarket {
namespace {

// A load's current is differentiated numerically, by steps of this share of its voltage.
constexpr double kDifferenceStep = 1e-5;

using RealEntries = std::vector<Eigen::Triplet<double>>;

/// Adds to the transposed Jacobian what one part of a voltage does to a current.
void add_derivative(int current, int voltage, int part, Complex derivative, RealEntries& entries) {
  entries.emplace_back(2 * voltage + part, 2 * current, derivative.real());
  entries.emplace_back(2 * voltage + part, 2 * current + 1, derivative.imag());
}

void add_derivatives(const CircuitLoad& load, Complex across, RealEntries& entries) {
  for (const int part : {0, 1}) {
    const double size = kDifferenceStep * std::abs(across);
    const Complex step = part == 0 ? Complex(size) : Complex(0, size);
    const Complex derivative = (amperes_taken(load, across + step) - amperes_taken(load, across - step)) / (2 * size);
    for_each_end(load, [&](int current, double current_sign) {
      for_each_end(load, [&](int voltage, double sign) {
        add_derivative(current, voltage, part, current_sign * sign * derivative, entries);
      });
    });
  }
}

}  // namespace

void CostGradient::add_volts(NodePair pair, double price) {
  const Complex across = volts_across(volts_, pair);
  for_each_end(pair, [&](int node, double sign) { by_node[node] += sign * price * across / std::abs(across); });
}

void CostGradient::add_amperes(const std::vector<const CircuitElement*>& elements, int node, double price) {
  Complex amperes = 0;
  for (const CircuitElement* element : elements) amperes += amperes_into(*element, node, volts_);
  Voltages prices(volts_.size());
  prices[node] = price * amperes / std::abs(amperes);
  for (const CircuitElement* element : elements) add_through(*element, prices);
}

void CostGradient::add_va_into(const CircuitElement& element, Complex prices) {
  Voltages by_current(volts_.size());
  for (const Admittance& part : element.parts) {
    for_each_current(part, volts_, [&](int node, Complex amperes) {
      by_node[node] += prices * amperes;
      by_current[node] = std::conj(prices) * volts_[node];
    });
  }
  add_through(element, std::move(by_current));
}

// An admittance is symmetric, so its conjugate transpose is its conjugate.
void CostGradient::add_through(const CircuitElement& element, Voltages prices) {
  for (Complex& price : prices) price = std::conj(price);
  for (Admittance part : element.parts) {
    part.emf_volts.clear();
    for_each_current(part, prices, [&](int node, Complex term) { by_node[node] += std::conj(term); });
  }
}

struct FlowDerivatives::Factors {
  Eigen::SparseLU<Eigen::SparseMatrix<double>> of_transposed_jacobian;
};

FlowDerivatives::FlowDerivatives(const Circuit& circuit, const Voltages& volts)
    : volts_(volts), factors_(std::make_unique<Factors>()) {
  RealEntries entries;
  for (const Eigen::Triplet<Complex>& entry : entries_of_elements(circuit)) {
    add_derivative(entry.row(), entry.col(), 0, entry.value(), entries);
    add_derivative(entry.row(), entry.col(), 1, entry.value() * Complex(0, 1), entries);
  }
  for (const CircuitLoad& load : circuit.loads) {
    if (volts_across(volts, load) != 0.0) add_derivatives(load, volts_across(volts, load), entries);
  }
  Eigen::SparseMatrix<double> matrix(2 * std::ssize(volts), 2 * std::ssize(volts));
  matrix.setFromTriplets(entries.begin(), entries.end());
  factors_->of_transposed_jacobian.compute(matrix);
}

FlowDerivatives::~FlowDerivatives() = default;

Voltages FlowDerivatives::per_ampere(const CostGradient& gradient) const {
  Voltages found(volts_.size(), NAN);
  if (factors_->of_transposed_jacobian.info() != Eigen::Success) return found;
  Eigen::VectorXd side(2 * std::ssize(found));
  for (Eigen::Index node = 0; node < std::ssize(found); ++node)
    side.segment<2>(2 * node) << -gradient.by_node[node].real(), -gradient.by_node[node].imag();
  const Eigen::VectorXd solution = factors_->of_transposed_jacobian.solve(side);
  for (Eigen::Index node = 0; node < std::ssize(found); ++node)
    found[node] = {solution[2 * node], solution[2 * node + 1]};
  return found;
}

Complex FlowDerivatives::per_va(const Voltages& per_ampere, NodePair pair) const {
  return std::conj(volts_across(per_ampere, pair) / volts_across(volts_, pair));
}

}  // namespace feedermarket
