#pragma once

#include <optional>
#include <vector>

#include "clearing/clearer.hpp"
#include "feedermarket/result.hpp"
#include "market/column.hpp"

namespace feedermarket {

/// A period cleared in full detail.
struct ClearedPeriod {
  std::vector<double> bids;
  std::optional<PeriodReport> report;  ///< Empty if it did not clear.
  double bound = -kNoLimit;            ///< On the lower level's cost for an hour.
  bool unstable = false;               ///< See Task.
};

using ClearedDay = std::vector<ClearedPeriod>;

ClearedDay clear_in_detail(Clearer& clearer, const Admitted& admitted, std::vector<Proposal> proposals);

/// Clears a plan at the bids that are published: none lifted further than its outcome needs. `lowest` is the day with
/// everyone eligible at the lowest bids, whose periods are used again where nothing changed.
ClearedDay clear_for_publishing(const Rules& rules, Clearer& clearer, const Plan& plan, ClearedDay lowest);

}  // namespace feedermarket
