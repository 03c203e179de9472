#pragma once

#include "feedermarket/power.hpp"

namespace feedermarket {

/// See market_power().
MarketPower measure_market_power(const Case& market_case, const PowerOptions& options);

}  // namespace feedermarket
