#include "market/market.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "base/version.hpp"
#include "feedermarket/errors.hpp"
#include "market/publish.hpp"
#include "market/refusal.hpp"
#include "market/row_order.hpp"
#include "market/search/last_resort.hpp"
#include "market/search/search.hpp"
#include "market/settlement/flexibility.hpp"
#include "market/settlement/settlement.hpp"
#include "market/tap_schedule.hpp"
#include "model/doubts.hpp"
#include "model/gap.hpp"
#include "model/option_checks.hpp"

namespace feedermarket {
namespace {

// A bound may pass the total by this share of the day's turnover, through rounding in the kernel and the conditions.
constexpr double kBoundRounding = 1e-7;

ClearedDay clear_or_refuse(SearchState& search, const Admitted& admitted, std::vector<double> Offers::* bids) {
  ClearedDay cleared = search.lower_level.clear_in_detail(queries_for(at_bids(search.rules, bids), admitted));
  refuse_unserved_periods(search, admitted, cleared);
  return cleared;
}

/// Spares the search from clearing the day at the lowest bids again.
void start_from(SearchState& search, const ClearedDay& lowest) {
  Columns columns;
  std::vector<double> bounds;
  for (int t = 0; t < std::ssize(lowest); ++t) {
    columns.push_back(make_column(search.rules, {t, lowest[t].bids}, lowest[t].report->dispatch));
    bounds.push_back(lowest[t].bound);
  }
  search.remember_lowest(search.rules.eligible, std::move(columns), std::move(bounds));
}

/// With everyone in at the lowest bids, whatever the options say. `first` is the options' own starting point.
double loads_pay_without_conditions(SearchState& search, const ClearedDay& first) {
  const Rules& rules = search.rules;
  Admitted everyone;
  for (const Retailer& retailer : rules.day.input.retailers)
    everyone.push_back(static_cast<char>(retailer.admission != Admission::never));
  if (everyone == rules.eligible &&
      std::ranges::all_of(rules.offers, [](const Offers& o) { return o.low == o.bid_min; })) {
    return loads_pay(rules.day, first);
  }
  return loads_pay(rules.day, clear_or_refuse(search, everyone, &Offers::bid_min));
}

void judge(double bound, const ClearOptions& options, Result& result) {
  Objective& objective = result.objective;
  const Settlement& money = result.settlement;
  const double turnover = 1 + std::abs(objective.total) + std::abs(money.loads_pay) + std::abs(money.retailers_receive);
  if (!(bound <= objective.total + kBoundRounding * turnover)) {
    throw SolveError(
        fmt("internal error: the bound of {} is above the total of {}, so a proof is wrong; "
            "please report this case",
            bound, objective.total));
  }
  result.status = record_bound(objective, bound, options.gap);
}

/// Where there is no choice, a day whose periods are all certified is its own bound.
double certified_bound(SearchState& search, const Result& result) {
  const bool is_only_plan = !search.rules.leaves_a_choice() && std::ranges::count(result.relaxation_exact, false) == 0;
  return is_only_plan ? result.objective.total : search.certified_floor();
}

bool breaks_a_condition(const Rules& rules, const Plan& plan) {
  for (int i = 0; i < rules.day.retailers(); ++i) {
    if (plan.admitted[i] != 0 && rules.day.has_condition(i) && shortfall(rules, plan.columns, i) > kRevenueTolerance)
      return true;
  }
  return false;
}

Result clear_day(const Day& day, const ClearOptions& options, const Workers& workers, Deadline& deadline) {
  const Rules rules(day, options);
  const std::unique_ptr<LowerLevel> lower_level = make_lower_level(day, workers);
  SearchState search(rules, *lower_level, workers, deadline, options.gap);

  ClearedDay cleared = clear_or_refuse(search, rules.eligible, &Offers::low);
  const double without_conditions = loads_pay_without_conditions(search, cleared);
  start_from(search, cleared);
  find_best_plan(search, options.effort);

  const bool needs_uplift = !search.best();
  if (needs_uplift && !day.input.market.uplift_max) refuse_unpaid_retailers(search);
  const Plan plan = needs_uplift ? plan_for_uplift(search) : *search.best();
  if (rules.leaves_a_choice()) cleared = clear_for_publishing(rules, *lower_level, plan, std::move(cleared));

  Result result = settle(rules, workers, plan.admitted, cleared);
  if (rules.bids_are_free) name_whom_bids_serve(rules, search.at_lowest_bids(plan.admitted), cleared, result);
  result.settlement.loads_pay_without_conditions = without_conditions;
  // The search's bound is on plans that pay everyone, and so says nothing of a day with uplift.
  const double bound = needs_uplift ? search.floor(rules.eligible) : search.bound();
  judge(lower_level->proves_bounds() ? bound : certified_bound(search, result), options, result);
  if (!lower_level->proves_bounds())
    result.objective.gap_if_global = std::max(relative_gap(result.objective.total, bound), 0.0);
  if (needs_uplift && !falling_short(rules, plan).empty()) pay_uplift(rules, result);
  if (!options.conditions && breaks_a_condition(rules, plan)) result.status = Status::conditions_unmet;
  if (search.failed_programs > 0 && result.status != Status::optimal) {
    result.warnings.push_back(
        fmt("HiGHS could not solve {} of the search's linear programs, so a cheaper plan may have been missed. "
            "The result and its bound still hold",
            search.failed_programs));
  }
  result.run = {std::string(release_number()), workers.count(), lower_level->simd_name(), lower_level->clearings()};
  return result;
}

Result schedule_taps_and_clear(const Day& day, const ClearOptions& options, const Workers& workers,
                               Deadline& deadline) {
  std::int64_t clearings = 0;
  const Case tapped = with_scheduled_taps(day, workers, deadline, clearings);
  try {
    Result result = clear_day(Day(tapped), options, workers, deadline);
    result.run.clearings += clearings;
    return result;
  } catch (const InfeasibleError& error) {
    throw InfeasibleError(std::string("with the best taps that were found, ") + error.what());
  }
}

}  // namespace

Result clear_market(const Case& market_case, const ClearOptions& options) {
  Deadline deadline(options.time_limit_seconds, options.on_progress);
  check_options(options);
  const SortedCase ordered(market_case);
  const Day day(ordered.sorted());
  const Workers workers(options.threads);
  Result result = day.input.taps == Taps::scheduled ? schedule_taps_and_clear(day, options, workers, deadline)
                                                    : clear_day(day, options, workers, deadline);
  ordered.restore_order(result);
  result.inputs = {market_case.origin, options.bids, options.conditions, options.gap, options.effort};
  for (const auto* warnings : {&market_case.network.warnings, &day.feeder.warnings, &market_case.warnings}) {
    result.warnings.insert(result.warnings.end(), warnings->begin(), warnings->end());
  }
  warn_of_lost_load(result);
  add_doubts_about_offers(market_case, result.warnings);
  result.run.solve_seconds = deadline.seconds_used();
  return result;
}

}  // namespace feedermarket
