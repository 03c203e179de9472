#include "market/search.hpp"

#include <algorithm>
#include <utility>

#include "market/admission.hpp"
#include "market/bounds/revenue_caps.hpp"
#include "market/branching.hpp"

namespace feedermarket {
namespace {

// With nothing to choose, an exact period costs what it costs. In the others a cheaper local optimum may exist.
void accept_the_only_plan(Workbench& bench) {
  const Plan plan{bench.rules.eligible, bench.at_lowest_bids(bench.rules.eligible)};
  double bound = 0;
  for (const ColumnPtr& column : plan.columns)
    bound += column->exact ? column->cost : bench.floors(plan.admitted)[column->period];
  const bool met = falling_short(bench.rules, plan).empty();
  if (met) bench.offer(plan);
  bench.raise_bound(met ? bound : kNoLimit);
}

/// The eligible retailers, less those whose first caps add up to less than their conditions.
Admitted who_might_be_paid(Workbench& bench, std::int64_t last_work) {
  constexpr double kWorthACut = 0.8;  // the share of its cap that a condition must reach
  const Rules& rules = bench.rules;
  Admitted payable = rules.eligible;
  for (const int i : falling_short(rules, {payable, bench.at_lowest_bids(payable)})) {
    const double cap = first_day_cap(bench, i);
    if (cap < need_in_proofs(rules, i)) {
      payable[i] = 0;
    } else if (rules.min_revenue(i) > kWorthACut * cap && bench.work() < last_work && !bench.interrupted()) {
      RevenueCaps caps(bench, rules.must_be_admitted(), rules.eligible, i);
      caps.cut_once();
      payable[i] = static_cast<char>(caps.might_be_paid());
    }
  }
  return payable;
}

// A search that was stopped early may have lifted a period that no condition needs.
void drop_needless_lifts(Workbench& bench) {
  Plan plan = *bench.best();
  const Columns& lowest = bench.at_lowest_bids(plan.admitted);
  for (bool changed = true; changed;) {
    changed = false;
    for (const ColumnPtr& unlifted : lowest) {
      ColumnPtr& slot = plan.columns[unlifted->period];
      if (unlifted->cost >= slot->cost) continue;
      const ColumnPtr lifted = std::exchange(slot, unlifted);
      if (falling_short(bench.rules, plan).empty()) {
        changed = true;
      } else {
        slot = lifted;
      }
    }
  }
  bench.offer(std::move(plan));
}

/// Clearings for a stage of the search, given as those for each period of a 33-bus day. Other feeders get as many
/// as take about as long, but at least `least` for each period.
std::int64_t allowance(const Day& day, double effort, double per_period, double least) {
  const double periods = day.periods();
  const double scaled = per_period * std::min(periods, 24.0) * 33 / std::max(day.feeder.size(), 33);
  return static_cast<std::int64_t>(effort * std::max(scaled, least * periods));
}

}  // namespace

void search(Workbench& bench, double effort) {
  const Rules& rules = bench.rules;
  if (!rules.leaves_a_choice()) return accept_the_only_plan(bench);
  const std::int64_t improving = allowance(rules.day, effort, 750, 100);
  std::int64_t proving = allowance(rules.day, effort, 5000, 0);
  // Too little to prove anything with is better not spent.
  if (proving < 100 * std::int64_t{rules.day.periods()}) proving = 0;
  bench.plan_work(improving + proving);

  const Admitted payable = who_might_be_paid(bench, bench.work() + allowance(rules.day, effort, 5000, 200));
  const auto must_stay = [&](int i) { return payable[i] == 0 && rules.optional[i] == 0; };
  bench.raise_bound(std::ranges::any_of(rules.conditional, must_stay) ? kNoLimit : bench.floor(payable));
  if (bench.bound() == kNoLimit) return;

  AdmissionSearch admissions(bench, payable);
  admissions.drop_those_short();
  admissions.settle(payable);
  admissions.improve(bench.work() + improving);
  if (!bench.best()) admissions.try_highest_bids();
  if (!bench.best()) proving = allowance(rules.day, effort, 20000, 1000);
  branch_on_admission(bench, admissions, bench.work() + proving);
  if (bench.best()) drop_needless_lifts(bench);
}

}  // namespace feedermarket
