#pragma once

#include "feedermarket/result.hpp"

// Figures that follow from a settled day.
namespace feedermarket {

/// All that the loads are charged: their energy and the uplift.
inline double loads_bill(const Result& result) { return result.settlement.loads_pay + result.settlement.uplift; }

/// Whether an admitted retailer gets less than its condition asks, uplift included.
bool falls_short(const RetailerResult& retailer);

/// The retailers' share of all energy supplied, imports and fixed generators included.
double retailers_share(const Result& result);

}  // namespace feedermarket
