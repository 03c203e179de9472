#pragma once

#include "circuit/circuit.hpp"
#include "feedermarket/result.hpp"

namespace feedermarket {

/// The `flow` command, without its warnings. Throws InfeasibleError if no power flow is found.
FlowResult flow_of_circuit(const Circuit& circuit);

}  // namespace feedermarket
