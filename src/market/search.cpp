#include "market/search.hpp"

#include <algorithm>

#include "market/admission.hpp"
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

}  // namespace

void search(Workbench& bench, double effort) {
  const Rules& rules = bench.rules;
  if (!rules.leaves_a_choice()) return accept_the_only_plan(bench);
  const auto improving =
      static_cast<std::int64_t>(effort * std::max(150.0 * rules.day.periods(), 6e5 / rules.day.feeder.size()));
  bench.plan_work(improving);
  bench.raise_bound(bench.floor(rules.eligible));
  AdmissionSearch admissions(bench);
  admissions.drop_those_short();
  admissions.settle(rules.eligible);
  admissions.improve(improving);
  const auto proving = static_cast<std::int64_t>(effort * 4e6 / std::max(rules.day.feeder.size(), 30));
  if (proving > 100 * rules.day.periods()) branch_on_admission(bench, admissions, bench.work() + proving);
}

}  // namespace feedermarket
