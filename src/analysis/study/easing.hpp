#pragma once

#include <vector>

#include "analysis/study/record.hpp"
#include "feedermarket/options.hpp"

// A shadow price is a rate that holds until the next limit binds or the last curtailed MW is sold, which is often after
// a tiny change. So what a real step saves is measured by clearing the day again.
namespace feedermarket::studies {

/// One entry for each limit that binds in `result`, with the voltage limits of a kind taken together. Those beyond the
/// most promising few, and any whose eased day does not clear, are not measured.
std::vector<EasingDay> measure_easings(const Case& market_case, const Result& result, const ClearOptions& options);

/// The same entries, none of them measured.
std::vector<EasingDay> unmeasured_easings(const std::vector<LimitDay>& limits);

}  // namespace feedermarket::studies
