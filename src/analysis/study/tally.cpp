#include "analysis/study/tally.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "feedermarket/names.hpp"
#include "model/limit_names.hpp"

namespace feedermarket::studies {
namespace {

Spread spread_of(Series values) {
  if (values.empty()) return {};
  std::ranges::sort(values);
  const auto quantile = [&](double share) {
    const double position = share * static_cast<double>(values.size() - 1);
    const auto below = static_cast<std::size_t>(position);
    const double next = values[std::min(below + 1, values.size() - 1)];
    const double fraction = position - std::floor(position);
    // An unproven gap is infinite.
    return fraction == 0 || next == values[below] ? values[below] : std::lerp(values[below], next, fraction);
  };
  return {values.front(), quantile(0.05), quantile(0.5), quantile(0.95), values.back()};
}

void add_bus(BusDay& sums, const BusDay& day) {
  for (const auto member :
       {&BusDay::load_mwh, &BusDay::loads_pay, &BusDay::dlmp, &BusDay::dlmp_energy, &BusDay::dlmp_loss,
        &BusDay::dlmp_congestion, &BusDay::dlmp_voltage, &BusDay::hours_at_v_min, &BusDay::hours_at_v_max}) {
    sums.*member += day.*member;
  }
  sums.v_min_pu = std::min(sums.v_min_pu, day.v_min_pu);
  sums.v_max_pu = std::max(sums.v_max_pu, day.v_max_pu);
}

void add_flexible_party(StudyFlexibleParty& sums, const StudyFlexibleParty& day, int draws) {
  if (sums.name.empty()) sums = {day.name, day.kind, day.bus};
  sums.taken_mwh += day.taken_mwh / draws;
  sums.supplied_mwh += day.supplied_mwh / draws;
  sums.receives += day.receives / draws;
}

void add_easing(StudyEasing& sums, const EasingDay& day) {
  ++sums.days;
  if (!day.measured) return;
  ++sums.days_measured;
  sums.step = std::max(sums.step, day.step);
  sums.saving += day.saving;
  sums.saving_error += day.saving_error;
  sums.loads_save += day.loads_save;
}

StudyEasing mean_easing(const std::string& name, StudyEasing sums, int draws) {
  sums.name = name;
  sums.unit = unit_of_limit(name);
  if (sums.days_measured == 0) sums.step = std::numeric_limits<double>::quiet_NaN();
  for (double* sum : {&sums.days, &sums.days_measured, &sums.saving, &sums.saving_error, &sums.loads_save})
    *sum /= draws;
  return sums;
}

}  // namespace

Tally::Tally(const Scenario& scenario, int draws)
    : draws_(draws), sums_{.settings = scenario.settings}, buses_(scenario.roster->buses.size()) {
  for (const Roster::Seller& retailer : scenario.roster->retailers) {
    sellers_.push_back({.sums = {.name = retailer.name, .bus = retailer.bus}, .revenue_by_draw = Series(draws)});
  }
}

void Tally::add(const Run& run, const DayRecord& record) {
  ++(record.cleared() ? sums_.cleared : sums_.failed);
  if (!record.cleared()) return;
  const DayFigures& day = record.figures;
  sums_.optimal += record.status == name_of(Status::optimal) ? 1 : 0;
  sums_.hours += day.hours;
  sums_.total += day.objective.total;
  sums_.loads_pay += day.settlement.loads_pay;
  sums_.loads_pay_without_conditions += day.settlement.loads_pay_without_conditions;
  sums_.retailers_receive += day.settlement.retailers_receive;
  sums_.uplift += day.settlement.uplift;
  sums_.shed_mwh += day.shed_mwh / draws_;
  sums_.flexible_parties.resize(record.flexible_parties.size());
  for (std::size_t k = 0; k < record.flexible_parties.size(); ++k)
    add_flexible_party(sums_.flexible_parties[k], record.flexible_parties[k], draws_);
  gaps_.push_back(day.objective.gap);
  for (std::size_t i = 0; i < sellers_.size(); ++i)
    add_retailer(sellers_[i], record.retailers.at(i), std::max(run.draw, 1));
  for (std::size_t j = 0; j < buses_.size(); ++j) add_bus(buses_[j], record.buses.at(j));
  for (const LimitDay& limit : record.limits) {
    limits_[limit.name].hours += limit.hours;
    limits_[limit.name].worth += limit.worth;
  }
  for (const EasingDay& easing : record.easings) add_easing(easings_[easing.name], easing);
}

void Tally::add_retailer(Seller& seller, const RetailerDay& day, int draw) const {
  seller.sums.energy_mwh += day.energy_mwh;
  seller.sums.available_mwh += day.available_mwh;
  seller.sums.revenue += day.revenue;
  seller.sums.uplift += day.uplift;
  seller.sums.curtailed_by_network_mwh += day.curtailed_by_network_mwh;
  seller.sums.curtailed_by_price_mwh += day.curtailed_by_price_mwh;
  seller.sums.left_out_mwh += day.left_out_mwh();
  seller.sums.days_left_out += day.admitted() ? 0 : 1;
  seller.sums.days_paradoxically_rejected += day.reason == Reason::paradoxically_rejected ? 1 : 0;
  seller.revenue_by_draw[draw - 1] += day.revenue;
  const double surprise = day.revenue - seller.daily_mean;
  seller.daily_mean += surprise / static_cast<double>(sums_.cleared);
  seller.daily_squares += surprise * (day.revenue - seller.daily_mean);
}

ScenarioOutcome Tally::outcome() const {
  ScenarioOutcome outcome = sums_;
  const double cleared = std::max(static_cast<double>(sums_.cleared), 1.0);
  for (double* sum : {&outcome.hours, &outcome.total, &outcome.loads_pay, &outcome.loads_pay_without_conditions,
                      &outcome.retailers_receive, &outcome.uplift}) {
    *sum /= draws_;
  }
  outcome.gap = spread_of(gaps_);
  for (const Seller& seller : sellers_) {
    StudyRetailer& retailer = outcome.retailers.emplace_back(seller.sums);
    retailer.chance_left_out = retailer.days_left_out / cleared;
    for (double* sum : {&retailer.energy_mwh, &retailer.available_mwh, &retailer.revenue, &retailer.days_left_out,
                        &retailer.days_paradoxically_rejected, &retailer.curtailed_by_network_mwh,
                        &retailer.curtailed_by_price_mwh, &retailer.left_out_mwh, &retailer.uplift}) {
      *sum /= draws_;
    }
    retailer.revenue_over_draws = spread_of(seller.revenue_by_draw);
    retailer.daily_revenue_sd = std::sqrt(seller.daily_squares / cleared);
  }
  for (const auto& [name, limit] : limits_)
    outcome.limits.push_back({name, limit.hours / draws_, limit.worth / draws_, unit_of_limit(name)});
  std::ranges::stable_sort(outcome.limits, std::greater<>(), &StudyLimit::hours);
  for (const auto& [name, sums] : easings_) outcome.easings.push_back(mean_easing(name, sums, draws_));
  std::ranges::stable_sort(outcome.easings, std::greater<>(), &StudyEasing::saving);
  return outcome;
}

}  // namespace feedermarket::studies
