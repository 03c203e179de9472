#pragma once

#include <vector>

#include "clearing/formulation.hpp"

namespace feedermarket {

/// By node, a price that no clearing of period t exceeds, whatever the bids, with these retailers or fewer. It holds at
/// local optima too, and takes no solve. It is infinite in a tree where a limit that could raise prices might bind.
std::vector<double> price_caps(const Formulation& formulation, int t, const Admitted& admitted);

}  // namespace feedermarket
