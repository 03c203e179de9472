#pragma once

#include <functional>

#include "market/column.hpp"

namespace feedermarket {

/// Each proposal's column, or null where it does not clear.
using ClearProposals = std::function<Columns(std::vector<Proposal>)>;

/// Clears a period all over its intervals, with no guess at what might help. It finds what the search's own moves
/// miss, but only where few retailers have a choice: with more it returns nothing.
Columns scan_bids(const Rules& rules, const Admitted& admitted, int t, const ClearProposals& clear);

}  // namespace feedermarket
