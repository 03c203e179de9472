#pragma once

#include "feedermarket/compare.hpp"

namespace feedermarket {

/// See compare().
Comparison compare_bid_patterns(const Case& market_case, const ClearOptions& options);

}  // namespace feedermarket
