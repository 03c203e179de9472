#pragma once

#include "market/search_state.hpp"

namespace feedermarket {

/// Leaves the best plan that it finds, and a proven bound, in the search state. An infinite bound proves that no plan
/// exists. `effort` multiplies the work that it may do.
void find_best_plan(SearchState& search, double effort);

}  // namespace feedermarket
