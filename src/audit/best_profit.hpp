#pragma once

#include "feedermarket/case.hpp"

namespace feedermarket::audit {

/// The most that a store can earn at these prices, less its wear, within these limits on its power in each period. It
/// may share a period between charging and discharging. This is the audit's own account, by dynamic programming.
double best_profit(const Storage& store, double hours, const Series& prices, const Series& most_charge_mw,
                   const Series& most_discharge_mw);

/// The least that a flexible load with a set energy can pay for it at these prices, beyond what its bids say it is
/// worth.
double least_net_payment(const FlexibleLoad& load, double hours, const Series& prices);

}  // namespace feedermarket::audit
