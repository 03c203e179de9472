#pragma once

#include <span>
#include <vector>

#include "market/bounds/region.hpp"
#include "market/workbench.hpp"

namespace feedermarket {

/// Asks for the least of  total + dispatch_weight * the lower level's cost,  at the lowest bids, over every dispatch
/// within a region's outputs.
struct FloorQuery {
  const Box* box = nullptr;
  const Region* region = nullptr;
  double dispatch_weight = 0;
};

/// In money for the whole period.
struct RegionFloor {
  double least = -kNoLimit;
  bool burns_nothing = false;
  /// By injection, and empty if the relaxation was not solved. Any dispatch in the region costs at least
  /// `least` + the sum of  slope * (its output - this output),  and no term of that sum is negative.
  std::vector<double> outputs;
  std::vector<double> slopes;
};

std::vector<RegionFloor> floors_of_regions(Workbench& bench, std::span<const FloorQuery> queries);

}  // namespace feedermarket
