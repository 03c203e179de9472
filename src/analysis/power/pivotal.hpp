#pragma once

#include <span>

#include "analysis/power/trials.hpp"
#include "feedermarket/power.hpp"

namespace feedermarket::power {

/// Fills in the pivotal and the undecided periods of `found`, which runs parallel to `owners`.
void find_pivotal(const Case& market_case, std::span<const Owner> owners, std::span<OwnerPower> found, Trials& trials);

}  // namespace feedermarket::power
