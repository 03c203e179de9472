#include "market/settlement/figures.hpp"
#include "model/served.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {

bool falls_short(const RetailerResult& retailer) {
  constexpr double kConditionTolerance = 1e-6;  // A share of what the condition asks, as in the audit.
  const double tolerance = kConditionTolerance * std::max(1.0, std::abs(retailer.required_revenue));
  return retailer.admitted && retailer.required_revenue != 0 &&
         retailer.revenue + retailer.uplift < retailer.required_revenue - tolerance;
}

double retailers_share(const Result& result) {
  double sold = 0;
  double other = 0;
  for (std::size_t t = 0; t < result.periods.size(); ++t) {
    other += std::max(0.0, result.substation.p_mw[t]);
    for (const BusResult& bus : result.buses)
      other += std::max(0.0, bus.generation_mw[t] - curtailed_mw(bus, static_cast<int>(t)));
    for (const RetailerResult& retailer : result.retailers) sold += retailer.p_mw[t];
  }
  return sold > 0 ? sold / (sold + other) : 0;
}

}  // namespace feedermarket
