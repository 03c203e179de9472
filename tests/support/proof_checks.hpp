#pragma once

#include <cstdint>

#include "feedermarket/case.hpp"

// Each proof of the search, held directly against true clearings, before anything clips its bound.
namespace feedermarket::testing {

/// How near a proof came to being wrong: the least room between its bound and any true clearing, as a share of the
/// money or the prices at stake. It is negative if a bound is false, and infinite if the proof said nothing.
struct Margins {
  double price_ranges = kNoLimit;  ///< Of the regions that hold a clearing.
  double revenue_caps = kNoLimit;
  double paid_day = kNoLimit;  ///< The regions' bound on a day that pays the target.
  double floors = kNoLimit;
  double regret = kNoLimit;  ///< The regret proof's bound on the day.
  int periods_proven_exact = 0;
  int periods_not_exact = 0;       ///< In some true clearing.
  int periods_falsely_proven = 0;  ///< Both of these.

  void join(const Margins& other);
  [[nodiscard]] double least() const;
};

/// A margin this far below 0 is rounding.
inline constexpr double kMarginRounding = 1e-7;

/// Checks the proofs on a seeded range of admissions, against `samples` random choices a period. Bounds on the whole
/// day are checked too, against a grid of bids, if the market has at most two periods and three retailers.
Margins check_proofs(const Case& market, std::uint64_t seed, int samples);

}  // namespace feedermarket::testing
