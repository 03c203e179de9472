#pragma once

#include "market/column.hpp"

namespace feedermarket {

/// What the loads pay at a day's prices.
double loads_pay(const Day& day, const ClearedDay& cleared);

/// A result's quantities, prices and money: all but its inputs, status, bound and run.
Result settle(const Rules& rules, const Workers& workers, const Admitted& admitted, const ClearedDay& cleared);

/// Names, for each lifted bid, the condition that it serves. `lowest` is the day at the lowest bids, as admitted.
void name_whom_bids_serve(const Rules& rules, const Columns& lowest, const ClearedDay& cleared, Result& result);

/// Pays each admitted retailer its shortfall, up to the case's `uplift_max`, and sets the status.
void pay_uplift(const Rules& rules, Result& result);

}  // namespace feedermarket
