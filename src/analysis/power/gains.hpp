#pragma once

#include "analysis/power/trials.hpp"
#include "feedermarket/power.hpp"

namespace feedermarket::power {

/// What an owner earns in a result, less its output valued at the lowest bids of `honest_case`.
double profit(const Case& honest_case, const Owner& owner, const Result& result);

/// The best of a short list of moves, refined by bisection. `honest` is the clearing of `market_case`.
Gain best_gain(const Case& market_case, const Result& honest, const Owner& owner, Strategy strategy, Trials& trials);

}  // namespace feedermarket::power
