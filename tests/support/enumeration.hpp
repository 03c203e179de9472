#pragma once

#include "feedermarket/case.hpp"

namespace feedermarket::testing {

/// The lowest total of a two-period market over every admission, and every choice of bids from `points` evenly spaced
/// ones in each interval. Infinite if none meets the conditions. It uses the kernel, and nothing of the search.
double best_total_on_grid(const Case& market, int points);

}  // namespace feedermarket::testing
