#pragma once

#include "market/search_state.hpp"

namespace feedermarket {

/// Throws, saying why, if a period did not clear: InfeasibleError where that is proven, and else SolveError.
void refuse_unserved_periods(SearchState& search, const Admitted& admitted, const ClearedDay& cleared);

/// Throws likewise for a search that found no plan that meets the conditions.
[[noreturn]] void refuse_unpaid_retailers(SearchState& search);

}  // namespace feedermarket
