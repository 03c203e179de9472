#pragma once

#include "market/search_state.hpp"

// The last resort, for a day on which no plan that was found pays everyone who must stay.
namespace feedermarket {

/// The day at the lowest bids, without those who fall short and whom the feeder can spare.
Plan plan_for_uplift(SearchState& search);

}  // namespace feedermarket
