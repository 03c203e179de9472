#include "analysis/study/record.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "feedermarket/names.hpp"
#include "model/day.hpp"
#include "model/limit_names.hpp"
#include "model/served.hpp"

namespace feedermarket::studies {
namespace {

// A bid that sets the price equals it to within this share, which is ten times the audit's tolerance for a price.
constexpr double kPriceTolerance = 1e-4;

double sum(const Series& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

BusDay bus_day(const BusResult& bus, double hours) {
  const Series served_mw = served_load_mw(bus);
  return {.load_mwh = hours * sum(served_mw),
          .loads_pay = hours * std::inner_product(served_mw.begin(), served_mw.end(), load_price(bus).begin(), 0.0),
          .dlmp = hours * sum(bus.dlmp),
          .dlmp_energy = hours * sum(bus.dlmp_energy),
          .dlmp_loss = hours * sum(bus.dlmp_loss),
          .dlmp_congestion = hours * sum(bus.dlmp_congestion),
          .dlmp_voltage = hours * sum(bus.dlmp_voltage),
          .v_min_pu = std::ranges::min(bus.v_pu),
          .v_max_pu = std::ranges::max(bus.v_pu)};
}

void add_limits(DayRecord& record, const Result& result, double hours) {
  std::map<std::string, LimitDay> limits;
  std::set<std::pair<std::string, int>> counted;  // A line's limit may bind at both its ends.
  for (const BindingLimit& limit : result.binding_limits) {
    const std::string name = limit_name(result, limit);
    LimitDay& day = limits[name];
    day.name = name;
    day.worth += hours * limit.shadow_price;
    if (!counted.emplace(name, limit.period).second) continue;
    day.hours += hours;
    if (limit.kind != LimitKind::v_min_pu && limit.kind != LimitKind::v_max_pu) continue;
    BusDay& bus = record.buses.at(std::ranges::find(result.buses, limit.bus, &BusResult::id) - result.buses.begin());
    (limit.kind == LimitKind::v_min_pu ? bus.hours_at_v_min : bus.hours_at_v_max) += hours;
  }
  for (auto& [name, day] : limits) record.limits.push_back(std::move(day));
}

// Without limits, the price at a bus would be that of imports plus its loss part. Output that is bid below that and
// still not sold was held back by the network. Any other lost to imports on price.
RetailerDay retailer_day(const RetailerResult& seller, const BusResult& bus, const Case& market_case, double hours) {
  RetailerDay day{.energy_mwh = seller.energy_mwh,
                  .available_mwh = seller.available_mwh,
                  .revenue = seller.revenue,
                  .required_revenue = seller.required_revenue,
                  .reason = seller.reason,
                  .uplift = seller.uplift};
  for (int t = 0; seller.admitted && t < std::ssize(market_case.periods); ++t) {
    const double unsold_mwh = hours * std::max(seller.available_mw[t] - seller.p_mw[t], 0.0);
    const double price_without_limits = dispatch_price(market_case, t) + bus.dlmp_loss[t];
    const double tolerance = kPriceTolerance * std::max(1.0, std::abs(price_without_limits));
    const bool cheap_enough = seller.bid[t] < price_without_limits - tolerance;
    (cheap_enough ? day.curtailed_by_network_mwh : day.curtailed_by_price_mwh) += unsold_mwh;
  }
  return day;
}

}  // namespace

DayRecord record_of(const Case& market_case, const Result& result) {
  const double hours = result.step_minutes / 60;
  const auto periods = static_cast<double>(result.periods.size());
  const auto slack = std::count(result.relaxation_exact.begin(), result.relaxation_exact.end(), false);
  DayRecord record{.status = std::string(name_of(result.status)),
                   .figures = {.periods = periods,
                               .hours = periods * hours,
                               .objective = result.objective,
                               .settlement = result.settlement,
                               .wholesale_price_hours = hours * sum(result.substation.price),
                               .import_mwh = hours * sum(result.substation.p_mw),
                               .slack_cone_periods = static_cast<double>(slack),
                               .shed_mwh = shed_mwh(result)},
                   .warnings = result.warnings};

  const auto buses = buses_by_id(result);
  for (const RetailerResult& seller : result.retailers)
    record.retailers.push_back(retailer_day(seller, *buses.at(seller.bus), market_case, hours));
  for (const BusResult& bus : result.buses)
    record.figures.load_mwh += record.buses.emplace_back(bus_day(bus, hours)).load_mwh;
  for (const LineResult& line : result.lines) record.figures.loss_mwh += hours * sum(line.loss_mw);
  for (const FlexibleOutcome& party : flexible_outcomes(result)) {
    record.flexible_parties.push_back(
        {party.name, std::string(party.kind), party.bus, party.taken_mwh, party.supplied_mwh, party.receives});
  }
  add_limits(record, result, hours);
  return record;
}

}  // namespace feedermarket::studies
