#pragma once

#include <span>
#include <vector>

#include "market/column.hpp"

namespace feedermarket {

/// Bids that put a period's price on another level, the most promising first.
///
/// At any level, some retailers must sell all they have and some nothing. The others fill the demand: those chosen sell
/// everything at their lowest bid, which adds no deviation, and one of them sells the remainder at the price. The art
/// is to leave that one little. The choice is a knapsack on the loss factors of `from`; the caller clears it truly.
/// `weights` is, by retailer, what a unit of its revenue is worth; `lowest` is the period at the lowest bids.
std::vector<Proposal> bids_at_price_levels(const Rules& rules, const Admitted& admitted, const Column& lowest,
                                           const Column& from, std::span<const double> weights, int most);

}  // namespace feedermarket
