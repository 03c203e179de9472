#include "market/search/search.hpp"

#include <algorithm>
#include <utility>

#include "market/bounds/revenue_caps.hpp"
#include "market/search/admission.hpp"
#include "market/search/branching.hpp"

namespace feedermarket {
namespace {

/// Clearings for each period that a stage of the search gets. `usual` is for a day of 24 periods on 33 buses. Larger
/// days get as many as take about as long, but never fewer than `least`.
struct Budget {
  double usual;
  double least;
};
constexpr Budget kForFirstCaps{5000, 200};
constexpr Budget kForImproving{750, 200};
constexpr Budget kForProving{5000, 0};
constexpr Budget kForProvingWithoutAPlan{20000, 1000};
// Fewer clearings for each period prove nothing, and are better not spent.
constexpr std::int64_t kLeastUsefulProof = 100;

// With nothing to choose, an exact period costs what it costs. In the others a cheaper local optimum may exist, which
// reservoirs would carry into every period.
void accept_the_only_plan(SearchState& search) {
  const Plan plan{search.rules.eligible, search.at_lowest_bids(search.rules.eligible)};
  const bool are_all_exact = std::ranges::all_of(plan.columns, [](const ColumnPtr& column) { return column->exact; });
  const bool is_period_by_period = !search.rules.day.ties_periods();
  double bound = 0;
  std::vector<int> inexact;
  for (const ColumnPtr& column : plan.columns) {
    if (are_all_exact || (is_period_by_period && column->exact)) {
      bound += column->cost;
    } else {
      inexact.push_back(column->period);
    }
  }
  if (!inexact.empty()) bound += search.floor_of_periods(plan.admitted, inexact);
  const bool met = falling_short(search.rules, plan).empty();
  if (met) search.consider(plan);
  search.raise_bound(met ? bound : kNoLimit);
}

/// The eligible retailers, less those whose first caps add up to less than their conditions.
Admitted who_might_be_paid(SearchState& search, std::int64_t last_work) {
  constexpr double kWorthASplit = 0.8;  // the share of its cap that a condition must reach
  const Rules& rules = search.rules;
  Admitted payable = rules.eligible;
  if (search.lower_level.proofs() == nullptr) return payable;
  for (const int i : falling_short(rules, {payable, search.at_lowest_bids(payable)})) {
    const double cap = first_day_cap(search, i);
    if (cap < need_in_proofs(rules, i)) {
      payable[i] = 0;
    } else if (rules.min_revenue(i) > kWorthASplit * cap && search.may_work_until(last_work)) {
      RevenueCaps caps(search, rules.must_be_admitted(), rules.eligible, i);
      caps.split_once();
      payable[i] = static_cast<char>(caps.might_be_paid());
    }
  }
  return payable;
}

// A search that was stopped early may have lifted a period that no condition needs.
void drop_needless_lifts(SearchState& search) {
  Plan plan = *search.best();
  const Columns& lowest = search.at_lowest_bids(plan.admitted);
  for (bool changed = true; changed;) {
    changed = false;
    for (const ColumnPtr& unlifted : lowest) {
      ColumnPtr& slot = plan.columns[unlifted->period];
      if (unlifted->cost >= slot->cost) continue;
      const ColumnPtr lifted = std::exchange(slot, unlifted);
      if (falling_short(search.rules, plan).empty()) {
        changed = true;
      } else {
        slot = lifted;
      }
    }
  }
  search.consider(std::move(plan));
}

std::int64_t allowance(const Day& day, double effort, Budget budget) {
  constexpr double kUsualPeriods = 24;
  constexpr int kUsualBuses = 33;
  const double periods = day.periods();
  const double scaled =
      budget.usual * std::min(periods, kUsualPeriods) * kUsualBuses / std::max(day.feeder.size(), kUsualBuses);
  return static_cast<std::int64_t>(effort * std::max(scaled, budget.least * periods));
}

}  // namespace

void find_best_plan(SearchState& search, double effort) {
  const Rules& rules = search.rules;
  if (!rules.leaves_a_choice()) return accept_the_only_plan(search);
  const std::int64_t improving = allowance(rules.day, effort, kForImproving);
  std::int64_t proving = allowance(rules.day, effort, kForProving);
  if (proving < kLeastUsefulProof * rules.day.periods()) proving = 0;
  search.plan_work(improving + proving);

  const Admitted payable = who_might_be_paid(search, search.work() + allowance(rules.day, effort, kForFirstCaps));
  const auto must_stay = [&](int i) { return payable[i] == 0 && rules.optional[i] == 0; };
  search.raise_bound(std::ranges::any_of(rules.conditional, must_stay) ? kNoLimit : search.floor(payable));
  if (search.bound() == kNoLimit) return;

  AdmissionSearch admissions(search, payable);
  admissions.drop_those_short();
  admissions.lift_or_drop(payable);
  admissions.improve(search.work() + improving);
  if (!search.best()) admissions.try_highest_bids();
  if (!search.best()) proving = allowance(rules.day, effort, kForProvingWithoutAPlan);
  branch_on_admission(search, admissions, search.work() + proving);
  if (search.best() && !rules.day.ties_periods()) drop_needless_lifts(search);
}

}  // namespace feedermarket
