#pragma once

#include "market/search_state.hpp"

namespace feedermarket {

/// Looks for the best bids with one admission, on a day whose periods are tied together by reservoirs. `lowest` is that
/// day at the lowest bids, and `seeds` are columns that served another search well.
///
/// Bids are proposed period by period with the schedules held, and count only once the whole day has been cleared at
/// them. A proposal is charged for prices at which the reservoirs would leave their schedules. One that pays no such
/// charge clears just as it was proposed. One that does leads to new schedules, which the next round holds.
void lift_tied_day(SearchState& search, const Plan& lowest, const Columns& seeds);

}  // namespace feedermarket
