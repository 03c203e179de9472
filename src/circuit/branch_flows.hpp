#pragma once

#include <vector>
#include "circuit/circuit.hpp"

namespace feedermarket {

/// What feeds a terminal. On lines, it is what enters the phase's conductor. A transformer mixes the phases, so there
/// it is what arrives at the terminal, and an equal share of the rest.
struct BranchFlow {
  Complex sent_mva;
  double loss_mw = 0;
  /// Into the branch, from the parent's terminal and from this one.
  Complex parent_amperes;
  Complex child_amperes;
};

/// By terminal. Those of a source have none.
std::vector<BranchFlow> branch_flows(const Circuit& circuit, const Voltages& volts,
                                     const ChangedElements& changed = {});

}  // namespace feedermarket
