#pragma once

#include "feedermarket/case.hpp"
#include "feedermarket/options.hpp"
#include "feedermarket/result.hpp"

namespace feedermarket {

/// Clears and settles a day by the search, whatever `options.method` says. The result's warnings include the case's.
/// With Bids::given, an admitted retailer that falls short is an InfeasibleError if `options.conditions` holds, and
/// otherwise gives Status::conditions_unmet. Throws InputError, InfeasibleError or SolveError.
Result clear_market(const Case& market_case, const ClearOptions& options);

}  // namespace feedermarket
