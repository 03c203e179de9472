#pragma once

#include <Eigen/SparseCore>
#include <vector>
#include "circuit/circuit.hpp"

namespace feedermarket {

using MatrixEntries = std::vector<Eigen::Triplet<Complex>>;

/// Adds the current between one pair of nodes that the voltage across another drives.
void add_coupling(NodePair current, NodePair voltage, Complex siemens, MatrixEntries& entries);
/// The admittance matrix of all but the loads.
MatrixEntries entries_of_elements(const Circuit& circuit);

}  // namespace feedermarket
