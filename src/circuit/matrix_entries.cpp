#include "circuit/matrix_entries.hpp"

namespace feedermarket {

void add_coupling(NodePair current, NodePair voltage, Complex siemens, MatrixEntries& entries) {
  for_each_end(current, [&](int row, double row_sign) {
    for_each_end(voltage, [&](int column, double sign) {
      entries.emplace_back(row, column, row_sign * sign * siemens);
      if (row == column) entries.emplace_back(row, row, kLeakShare * std::abs(siemens));
    });
  });
}

MatrixEntries entries_of_elements(const Circuit& circuit) {
  MatrixEntries entries;
  for (int node = 0; node < std::ssize(circuit.nodes); ++node) entries.emplace_back(node, node, kLeakSiemens);
  for (const CircuitElement& element : circuit.elements) {
    for (const Admittance& part : element.parts) {
      for (const Coil& a : part.coils) {
        for (const Coil& b : part.coils) add_coupling(a, b, a.weight * b.weight * part.siemens(a.row, b.row), entries);
      }
    }
  }
  return entries;
}

}  // namespace feedermarket
