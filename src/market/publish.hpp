#pragma once

#include <vector>

#include "market/column.hpp"

namespace feedermarket {

/// Clears a plan at the bids that are published: none lifted further than its outcome needs. `lowest` is the day with
/// everyone eligible at the lowest bids, whose periods are used again where nothing changed.
ClearedDay clear_for_publishing(const Rules& rules, LowerLevel& lower_level, const Plan& plan, ClearedDay lowest);

}  // namespace feedermarket
