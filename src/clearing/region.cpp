#include "clearing/region.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {

// Prices that are not unique are read at slightly higher loads, which moves them by less than this share.
double price_rounding(const Day& day, int t, double price) {
  constexpr double kShare = 1e-6;
  return kShare * (1 + std::abs(day.dispatch_price(t)) + (std::isfinite(price) ? std::abs(price) : 0));
}

bool Region::is_empty() const {
  const auto holds_nothing = [](Interval range) { return range.low > range.high; };
  return std::ranges::any_of(outputs, holds_nothing) || std::ranges::any_of(prices, holds_nothing);
}

void Region::assume_price(int injection, Interval range) {
  prices[injection] = prices[injection].within(range);
  if (std::ranges::count(assumed_prices, std::pair(injection, range)) == 0)
    assumed_prices.emplace_back(injection, range);
}

}  // namespace feedermarket
