#pragma once

#include "feedermarket/result.hpp"

namespace feedermarket {

/// The power flow of a network that has a circuit, with a row for each terminal and for each phase of a branch. Throws
/// InfeasibleError if there is none.
FlowResult flow_of_circuit(const Network& network);

}  // namespace feedermarket
