#include "circuit/nodal_flow.hpp"

#include <Eigen/SparseLU>
#include <algorithm>
#include <cmath>
#include <set>
#include "circuit/matrix_entries.hpp"

namespace feedermarket {
namespace {

constexpr int kMostIterations = 1000;
// Even without loads, a few steps are needed to take out the rounding that switches cause in the factors.
constexpr int kLeastIterations = 3;
constexpr double kTolerancePu = 1e-10;

/// With each load as its impedance at the rated voltage.
Eigen::SparseMatrix<Complex> admittance_matrix(const Circuit& circuit) {
  MatrixEntries entries = entries_of_elements(circuit);
  for (const CircuitLoad& load : circuit.loads) {
    if (!load.is_generator)
      add_coupling(load, load, std::conj(load.rated_va) / (load.rated_volts * load.rated_volts), entries);
  }
  Eigen::SparseMatrix<Complex> matrix(std::ssize(circuit.nodes), std::ssize(circuit.nodes));
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

// Each element's currents come from its own voltage drop. So the rounding in a switch's current is equal and opposite
// at its two ends, and does not reach the rest of the feeder.
Eigen::VectorXcd amperes_drawn(const Circuit& circuit, const Voltages& volts) {
  Eigen::VectorXcd drawn = Eigen::VectorXcd::Zero(std::ssize(volts));
  for (const CircuitElement& element : circuit.elements) {
    for (const Admittance& part : element.parts)
      for_each_current(part, volts, [&](int node, Complex amperes) { drawn[node] += amperes; });
  }
  for (const CircuitLoad& load : circuit.loads) {
    const Complex amperes = amperes_taken(load, volts_across(volts, load));
    if (load.from != kGround) drawn[load.from] += amperes;
    if (load.to != kGround) drawn[load.to] -= amperes;
  }
  return drawn;
}

}  // namespace

Complex amperes_into(const CircuitElement& element, int node, const Voltages& volts) {
  Complex sum = 0;
  for (const Admittance& part : element.parts)
    for_each_current(part, volts, [&](int at, Complex amperes) { sum += at == node ? amperes : 0; });
  return sum;
}

Complex va_into(const CircuitElement& element, const Voltages& volts) {
  Complex sum = 0;
  for (const Admittance& part : element.parts)
    for_each_current(part, volts, [&](int node, Complex amperes) { sum += volts[node] * std::conj(amperes); });
  return sum;
}

Complex va_into(const CircuitElement& element, int end, const Voltages& volts) {
  Complex sum = 0;
  for (const int node : std::set(element.ends[end].begin(), element.ends[end].end())) {
    if (node != kGround) sum += volts[node] * std::conj(amperes_into(element, node, volts));
  }
  return sum;
}

Complex va_taken(const CircuitLoad& load, const Voltages& volts) {
  return load.response.power(load.rated_va, std::abs(volts_across(volts, load)) / load.rated_volts);
}

Complex amperes_taken(const CircuitLoad& load, Complex across) {
  return across == 0.0 ? 0
                       : std::conj(load.response.power(load.rated_va, std::abs(across) / load.rated_volts) / across);
}

std::optional<Voltages> solve_circuit(const Circuit& circuit, const Voltages& start) {
  const Eigen::SparseLU<Eigen::SparseMatrix<Complex>> factors(admittance_matrix(circuit));
  if (factors.info() != Eigen::Success) return std::nullopt;
  Voltages volts = start.empty() ? Voltages(circuit.nodes.size()) : start;
  Voltages step(volts.size());
  const auto as_vector = [](Voltages& values) {
    return Eigen::Map<Eigen::VectorXcd>(values.data(), std::ssize(values));
  };
  const auto is_settled = [&](const CircuitLoad& load) {
    return std::abs(volts_across(step, load)) <= kTolerancePu * load.rated_volts;
  };
  for (int iteration = 1; iteration <= kMostIterations; ++iteration) {
    as_vector(step) = factors.solve(amperes_drawn(circuit, volts));
    as_vector(volts) -= as_vector(step);
    if (!as_vector(volts).allFinite()) return std::nullopt;
    if (iteration >= kLeastIterations && std::ranges::all_of(circuit.loads, is_settled)) return volts;
  }
  return std::nullopt;
}

}  // namespace feedermarket
