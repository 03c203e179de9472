#include "analysis/compare.hpp"

#include <algorithm>
#include <array>
#include <exception>

#include "base/deadline.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/names.hpp"
#include "market/market.hpp"
#include "market/settlement/figures.hpp"

namespace feedermarket {
namespace {

constexpr std::array kPatterns{Bids::lowest, Bids::highest, Bids::interval};

void add_price_range(BidPattern& pattern, const Result& result, std::size_t t) {
  const auto dlmp = [t](const BusResult& bus) { return bus.dlmp[t]; };
  const auto [cheapest, dearest] = std::ranges::minmax_element(result.buses, {}, dlmp);
  double sum = 0;
  for (const BusResult& bus : result.buses) sum += dlmp(bus);
  pattern.dlmp_min.push_back(dlmp(*cheapest));
  pattern.dlmp_mean.push_back(sum / static_cast<double>(result.buses.size()));
  pattern.dlmp_max.push_back(dlmp(*dearest));
}

BidPattern pattern_of(const Result& result, Bids bids) {
  BidPattern pattern{.bids = bids,
                     .status = result.status,
                     .total = result.objective.total,
                     .gap = result.objective.gap,
                     .loads_pay = result.settlement.loads_pay,
                     .retailers_receive = result.settlement.retailers_receive,
                     .renewable_share = retailers_share(result),
                     .uplift = result.settlement.uplift,
                     .storage_receives = result.settlement.storage_receives,
                     .flexible_loads_pay = result.settlement.flexible_loads_pay,
                     .lost_load = result.objective.lost_load};
  for (std::size_t t = 0; t < result.periods.size(); ++t) add_price_range(pattern, result, t);
  for (const RetailerResult& retailer : result.retailers) {
    pattern.retailers.push_back({retailer.name, retailer.admitted, retailer.energy_mwh, retailer.available_mwh,
                                 retailer.revenue, retailer.required_revenue, retailer.uplift});
  }
  return pattern;
}

void add(Comparison& comparison, const Result& result, Bids bids) {
  comparison.wholesale_price = result.substation.price;
  comparison.patterns.push_back(pattern_of(result, bids));
  for (const std::string& warning : result.warnings) {
    if (std::ranges::count(comparison.warnings, warning) == 0) comparison.warnings.push_back(warning);
  }
}

}  // namespace

Comparison compare_bid_patterns(const Case& market_case, const ClearOptions& options) {
  Comparison comparison{.name = market_case.name,
                        .currency = market_case.currency,
                        .step_minutes = market_case.step_minutes,
                        .periods = market_case.periods,
                        .origin = market_case.origin,
                        .conditions = options.conditions};
  const Deadline deadline(options.time_limit_seconds);
  std::exception_ptr failure;
  ClearOptions each = options;
  for (std::size_t k = 0; k < kPatterns.size(); ++k) {
    each.bids = kPatterns[k];
    const double seconds = k == 0 ? options.time_limit_seconds : std::max(0.0, deadline.seconds_left());
    each.time_limit_seconds = seconds / static_cast<double>(kPatterns.size() - k);
    try {
      add(comparison, clear_market(market_case, each), each.bids);
    } catch (const InputError&) {
      throw;
    } catch (const Error& error) {
      failure = std::current_exception();
      comparison.warnings.push_back(std::string(name_of(each.bids)) +
                                    " bids are left out of the comparison: " + error.what());
    }
  }
  if (comparison.patterns.empty()) std::rethrow_exception(failure);
  return comparison;
}

}  // namespace feedermarket
