#include "feedermarket/compare.hpp"

#include <algorithm>
#include <array>
#include <exception>

#include "feedermarket/errors.hpp"
#include "market/market.hpp"
#include "model/deadline.hpp"
#include "model/names.hpp"
#include "output/summary.hpp"
#include "output/text.hpp"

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
                     .uplift = result.settlement.uplift};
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

std::vector<std::string> row_of(const Comparison& comparison, std::string title, const auto& cell) {
  std::vector<std::string> row{std::move(title)};
  for (const BidPattern& pattern : comparison.patterns) row.push_back(cell(pattern));
  return row;
}

TextTable table_of(const Comparison& comparison, std::string title) {
  return {"l" + std::string(comparison.patterns.size(), 'r'),
          row_of(comparison, std::move(title),
                 [](const BidPattern& pattern) { return std::string(name_of(pattern.bids)); })};
}

std::string totals_text(const Comparison& comparison) {
  TextTable table = table_of(comparison, "bids");
  const auto add_row = [&](std::string title, const auto& cell) {
    table.add(row_of(comparison, std::move(title), cell));
  };
  add_row("total", [](const BidPattern& pattern) { return fixed(pattern.total, 2); });
  add_row("gap", [](const BidPattern& pattern) { return gap_text(pattern.gap); });
  add_row("loads pay", [](const BidPattern& pattern) { return fixed(pattern.loads_pay, 2); });
  add_row("retailers receive", [](const BidPattern& pattern) { return fixed(pattern.retailers_receive, 2); });
  if (std::ranges::any_of(comparison.patterns, [](const BidPattern& pattern) { return pattern.uplift != 0; }))
    add_row("uplift on top", [](const BidPattern& pattern) { return fixed(pattern.uplift, 2); });
  add_row("renewable share", [](const BidPattern& pattern) { return percent(pattern.renewable_share); });
  add_row("lowest DLMP", [](const BidPattern& pattern) { return fixed(std::ranges::min(pattern.dlmp_min), 2); });
  add_row("highest DLMP", [](const BidPattern& pattern) { return fixed(std::ranges::max(pattern.dlmp_max), 2); });
  add_row("left out", [](const BidPattern& pattern) {
    return std::to_string(std::ranges::count(pattern.retailers, false, &PatternRetailer::admitted));
  });
  return table.text();
}

std::string retailers_text(const Comparison& comparison) {
  constexpr std::size_t kMostRows = 20;
  const std::vector<PatternRetailer>& retailers = comparison.patterns.front().retailers;
  if (retailers.empty()) return "";
  TextTable table = table_of(comparison, "MWh, pay");
  for (std::size_t i = 0; i < std::min(retailers.size(), kMostRows); ++i) {
    table.add(row_of(comparison, retailers[i].name, [i](const BidPattern& pattern) {
      const PatternRetailer& retailer = pattern.retailers.at(i);
      return retailer.admitted ? fixed(retailer.energy_mwh, 2) + ", " + fixed(retailer.revenue, 2) : "left out";
    }));
  }
  if (retailers.size() <= kMostRows) return "\n" + table.text();
  return "\n" + table.text() + "compare_retailers.csv has all " + counted(retailers.size(), "retailer") + ".\n";
}

}  // namespace

Comparison compare(const Case& market_case, const ClearOptions& options) {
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

std::string summary(const Comparison& comparison) {
  const std::string title =
      paragraph((comparison.name.empty() ? "" : comparison.name + ": ") + counted(comparison.periods.size(), "period") +
                (comparison.currency.empty() ? "" : ", money in " + comparison.currency));
  return comparison.patterns.empty() ? title : title + "\n" + totals_text(comparison) + retailers_text(comparison);
}

}  // namespace feedermarket
