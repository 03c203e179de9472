#pragma once

#include <vector>

#include "model/feeder.hpp"

namespace feedermarket {

/// The limits at both ends of one of the lines that feed `node`, whose impedance and shares must be set.
std::vector<BranchLimit> limits_at_both_ends(const Network& network, const Feeder& feeder, const Node& node,
                                             const BranchLine& part);

/// Whether any limit is set on a line.
bool has_limit(const Line& line);

}  // namespace feedermarket
