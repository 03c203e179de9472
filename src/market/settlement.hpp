#pragma once

#include "market/publish.hpp"

namespace feedermarket {

/// What the loads pay at a day's prices.
double loads_pay(const Day& day, const ClearedDay& cleared);

/// A result's quantities, prices and money: all but its inputs, status, bound and run.
Result settle(const Rules& rules, const Workers& workers, const Admitted& admitted, const ClearedDay& cleared);

/// Names, for each lifted bid, the condition that it serves. `lowest` is the day at the lowest bids, as admitted.
void name_whom_bids_serve(const Rules& rules, const Columns& lowest, const ClearedDay& cleared, Result& result);

}  // namespace feedermarket
