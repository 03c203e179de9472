#pragma once

#include <cstdint>

#include "feedermarket/case.hpp"

namespace feedermarket::testing {

/// A market meant to break the solver: 2 to `most_buses` buses, impedances over six orders of magnitude, prices from
/// -500 to 5,000 with exact zeros, taps, shunts, parallel and ideal lines, several roots, tight limits, oversized
/// offers, no load and reverse flow. Some have no clearing. A seed gives the same market with every standard library.
Case harsh_market(std::uint64_t seed, int most_buses = 500);

/// A market that always clears, at positive prices, with conditions near what the retailers earn at their lowest bids.
/// Every other one has a line that fills.
Case plain_market(std::uint64_t seed, int buses, int retailers, int periods);

/// One or two periods with limits that bind, carbon prices, negative prices and bids, and reactive ranges. Conditions
/// lie near the most that bids can pay. With the defaults it is small enough to enumerate.
Case hard_market(std::uint64_t seed, int most_buses = 6, int most_retailers = 3);

/// Stretches a market to more periods, and gives it stores, flexible loads, and now and then a price for lost load,
/// limits by period and a tap changer.
Case with_flexibility(Case market, std::uint64_t seed, int most_periods = 12);

/// The same without any change to the network, so that it suits an unbalanced one too.
Case with_parties_that_shift(Case market, std::uint64_t seed);

/// A harsh or a hard market with flexibility, and with uplift as a last resort.
Case harsh_flexible_market(std::uint64_t seed);

}  // namespace feedermarket::testing
