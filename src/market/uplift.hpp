#pragma once

#include "market/workbench.hpp"

// The last resort, for a day on which no plan that was found pays everyone who must stay.
namespace feedermarket {

/// The day at the lowest bids, without those who fall short and whom the feeder can spare.
Plan plan_for_uplift(Workbench& bench);

/// Pays each admitted retailer its shortfall, up to the case's `uplift_max`, and sets the status.
void pay_uplift(const Rules& rules, Result& result);

}  // namespace feedermarket
