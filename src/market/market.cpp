#include "market/market.hpp"

#include <algorithm>
#include <cmath>
#include <format>
#include <numeric>

#include "feedermarket/errors.hpp"
#include "market/refusal.hpp"
#include "market/search.hpp"
#include "market/settlement.hpp"
#include "market/uplift.hpp"
#include "model/doubts.hpp"

namespace feedermarket {
namespace {

// A bound may pass the total by this share of the day's turnover, through rounding in the kernel and the conditions.
constexpr double kBoundRounding = 1e-7;

void check(const ClearOptions& options) {
  if (!(options.gap >= 0)) throw InputError(std::format("the gap is {}; give 0 or more", options.gap));
  if (!(options.time_limit_seconds >= 0)) {
    throw InputError(std::format("the time limit is {}; give 0 seconds or more", options.time_limit_seconds));
  }
  if (!(options.effort >= 0 && options.effort <= 1e6)) {
    throw InputError(std::format("the effort is {}; give a number from 0 to 1000000", options.effort));
  }
  if (options.threads < 0)
    throw InputError(std::format("threads is {}; give 0 for every core, or more", options.threads));
}

/// Sorts rows by a key, and returns where each came from.
template <typename Row, typename Key>
std::vector<int> sort_rows(std::vector<Row>& rows, const Key& key) {
  std::vector<int> origin(rows.size());
  std::iota(origin.begin(), origin.end(), 0);
  std::ranges::stable_sort(origin, {}, [&](int k) { return key(rows[k]); });
  std::vector<Row> sorted;
  sorted.reserve(rows.size());
  for (const int k : origin) sorted.push_back(std::move(rows[k]));
  rows = std::move(sorted);
  return origin;
}

template <typename Row>
void restore_order(std::vector<Row>& rows, const std::vector<int>& origin) {
  std::vector<Row> restored(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) restored[origin[k]] = std::move(rows[k]);
  rows = std::move(restored);
}

/// With everyone in at the lowest bids, whatever the options say. `first` is the options' own starting point.
double loads_pay_without_conditions(const Rules& rules, Clearer& clearer, const ClearedDay& first) {
  Admitted everyone;
  for (const Retailer& retailer : rules.day.input.retailers)
    everyone.push_back(static_cast<char>(retailer.admission != Admission::never));
  if (everyone == rules.eligible &&
      std::ranges::all_of(rules.offers, [](const Offers& o) { return o.low == o.bid_min; })) {
    return loads_pay(rules.day, first);
  }
  const ClearedDay cleared = clear_in_detail(clearer, everyone, at_bids(rules, &Offers::bid_min));
  refuse_unserved_periods(clearer, everyone, cleared);
  return loads_pay(rules.day, cleared);
}

void judge(double bound, const ClearOptions& options, Result& result) {
  Objective& objective = result.objective;
  const Settlement& money = result.settlement;
  const double turnover = 1 + std::abs(objective.total) + std::abs(money.loads_pay) + std::abs(money.retailers_receive);
  if (!(bound <= objective.total + kBoundRounding * turnover)) {
    throw SolveError(
        std::format("internal error: the bound of {} is above the total of {}, so a proof is wrong; "
                    "please report this case",
                    bound, objective.total));
  }
  objective.bound = std::min(bound, objective.total);
  objective.gap = (objective.total - objective.bound) / std::max(1.0, std::abs(objective.total));
  result.status = objective.gap <= options.gap ? Status::optimal : Status::feasible;
}

Result clear_day(const Day& day, const ClearOptions& options, Workbench::Clock::time_point start) {
  const Rules rules(day, options);
  const Workers workers(options.threads);
  Clearer clearer(day, workers);
  ClearedDay cleared = clear_in_detail(clearer, rules.eligible, at_bids(rules, &Offers::low));
  refuse_unserved_periods(clearer, rules.eligible, cleared);
  const double without_conditions = loads_pay_without_conditions(rules, clearer, cleared);

  Workbench bench(rules, clearer, options, start);
  Columns lowest;
  std::vector<double> bounds;
  for (int t = 0; t < day.periods(); ++t) {
    lowest.push_back(make_column(rules, {t, cleared[t].bids}, cleared[t].report->dispatch, cleared[t].report->exact));
    bounds.push_back(cleared[t].bound);
  }
  bench.remember_lowest(rules.eligible, std::move(lowest), std::move(bounds));
  search(bench, options.effort);
  const bool needs_uplift = !bench.best();
  if (needs_uplift && !day.input.market.uplift_max) refuse_unpaid_retailers(bench);

  const Plan plan = needs_uplift ? plan_for_uplift(bench) : *bench.best();
  if (rules.leaves_a_choice()) cleared = clear_for_publishing(rules, clearer, plan, std::move(cleared));
  Result result = settle(rules, workers, plan.admitted, cleared);
  if (rules.bids_are_free) name_whom_bids_serve(rules, bench.at_lowest_bids(plan.admitted), cleared, result);
  result.settlement.loads_pay_without_conditions = without_conditions;
  // The search's bound is on plans that pay everyone, and so says nothing of a day with uplift.
  judge(needs_uplift ? bench.floor(rules.eligible) : bench.bound(), options, result);
  if (needs_uplift && !falling_short(rules, plan).empty()) pay_uplift(rules, result);
  for (int i = 0; i < day.retailers() && !options.conditions; ++i) {
    if (plan.admitted[i] != 0 && day.has_condition(i) && shortfall(rules, plan.columns, i) > kRevenueTolerance) {
      result.status = Status::conditions_unmet;
    }
  }
  if (bench.unsettled_programs > 0 && result.status != Status::optimal) {
    result.warnings.push_back(
        std::format("HiGHS could not solve {} of the search's linear programs, so a cheaper plan may have been missed. "
                    "The result and its bound still hold",
                    bench.unsettled_programs));
  }
  result.run = {FEEDERMARKET_VERSION, workers.count(), solver::simd_target(), clearer.clearings()};
  return result;
}

}  // namespace

Result clear_market(const Case& market_case, const ClearOptions& options) {
  const Workbench::Clock::time_point start = Workbench::Clock::now();
  check(options);
  // In an order of their own, so that the order of the case's rows cannot change even the last digit.
  Case sorted = market_case;
  const std::vector<int> retailers =
      sort_rows(sorted.retailers, [](const Retailer& row) { return std::tie(row.name); });
  const std::vector<int> capacitors =
      sort_rows(sorted.capacitors, [](const Capacitor& row) { return std::tie(row.bus, row.q_max_mvar); });
  const Day day(sorted);

  Result result = clear_day(day, options, start);
  restore_order(result.retailers, retailers);
  restore_order(result.capacitors, capacitors);
  result.inputs = {market_case.origin, options.bids, options.conditions, options.gap, options.effort};
  for (const auto* warnings : {&market_case.network.warnings, &day.feeder.warnings, &market_case.warnings}) {
    result.warnings.insert(result.warnings.end(), warnings->begin(), warnings->end());
  }
  add_doubts_about_offers(market_case, result.warnings);
  result.run.solve_seconds = std::chrono::duration<double>(Workbench::Clock::now() - start).count();
  return result;
}

}  // namespace feedermarket
