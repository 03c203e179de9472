#pragma once

#include <span>
#include <vector>

#include "market/bounds/region_splits.hpp"
#include "market/search_state.hpp"

namespace feedermarket {

/// Asks for the least of  total + dispatch_weight * the lower level's cost,  at the lowest bids, over every dispatch
/// within a region's outputs.
struct FloorQuery {
  const Box* box = nullptr;
  const Region* region = nullptr;
  double dispatch_weight = 0;
};

/// In money for the whole period.
std::vector<RegionFloor> floors_of_regions(SearchState& search, std::span<const FloorQuery> queries);

}  // namespace feedermarket
