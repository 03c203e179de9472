#pragma once

#include <optional>
#include <vector>

#include <algorithm>
#include <array>
#include "circuit/circuit.hpp"

namespace feedermarket {

/// Adds the currents that an admittance draws from each of its nodes.
template <typename Add>
void for_each_current(const Admittance& part, const Voltages& volts, const Add& add) {
  const int rows = part.siemens.size();
  thread_local std::array<Complex, kMostElementRows> row_volts;
  std::fill_n(row_volts.begin(), rows, 0);
  for (const Coil& coil : part.coils) row_volts[coil.row] += coil.weight * volts_across(volts, coil);
  for (std::size_t row = 0; row < part.emf_volts.size(); ++row) row_volts[row] -= part.emf_volts[row];
  for (const Coil& coil : part.coils) {
    Complex amperes = 0;
    for (int row = 0; row < rows; ++row) amperes += part.siemens(coil.row, row) * row_volts[row];
    if (coil.from != kGround) add(coil.from, coil.weight * amperes);
    if (coil.to != kGround) add(coil.to, -coil.weight * amperes);
  }
}

Complex amperes_into(const CircuitElement& element, int node, const Voltages& volts);
/// The power that enters an element through all of its conductors, or through those of one end.
Complex va_into(const CircuitElement& element, const Voltages& volts);
Complex va_into(const CircuitElement& element, int end, const Voltages& volts);
Complex va_taken(const CircuitLoad& load, const Voltages& volts);
Complex amperes_taken(const CircuitLoad& load, Complex across);

/// The power flow. It starts from `start` if that is given. Empty if it does not converge.
std::optional<Voltages> solve_circuit(const Circuit& circuit, const Voltages& start = {});

}  // namespace feedermarket
