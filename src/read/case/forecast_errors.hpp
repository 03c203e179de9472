#pragma once

#include <cstdint>

#include "feedermarket/case.hpp"
#include "read/case/value.hpp"

namespace feedermarket::readers {

/// The case's [forecast_error] table. Each size is a standard deviation, as a share.
struct ForecastErrors {
  double load = 0;
  double availability = 0;
  double price = 0;  ///< Of the day's mean absolute price.
  double hourly_correlation = 0.8;
  std::uint32_t seed = 0;
  std::uint32_t draw = 0;  ///< 0 leaves the series as they are.

  [[nodiscard]] bool any() const { return load > 0 || availability > 0 || price > 0; }
  /// The errors depend on the seed, the draw and the day alone, so that scenarios meet the same weather.
  void apply(Case& market_case) const;
};

/// `title` names the table in messages.
ForecastErrors read_forecast_errors(const Value& value, const std::string& title, Faults& faults);

}  // namespace feedermarket::readers
