#include "clearing/balanced/balanced_level.hpp"

#include "clearing/balanced/diagnosis.hpp"
#include "clearing/balanced/dispatch.hpp"

namespace feedermarket {

void BalancedLevel::run(std::span<const PeriodQuery> queries, Goal goal, const Clearer::Finish& finish) {
  const auto prepare = [&](int k, const Formulation& formulation, solver::Problem& problem) {
    formulation.fill(queries[k], problem);
    return queries[k].period;
  };
  clearer_.run(static_cast<int>(queries.size()), goal, prepare, finish);
}

std::vector<PeriodOutcome> BalancedLevel::clear(std::span<const PeriodQuery> queries) {
  std::vector<PeriodOutcome> outcomes(queries.size());
  run(queries, Goal::clearing, [&](int k, const Formulation& formulation, const Task& task) {
    outcomes[k].bound = task.bound;
    if (task.solution.solved) outcomes[k].dispatch = read_dispatch(formulation, task);
  });
  return outcomes;
}

ClearedDay BalancedLevel::clear_in_detail(std::span<const PeriodQuery> queries) {
  ClearedDay cleared(queries.size());
  run(queries, Goal::clearing, [&](int k, const Formulation& formulation, const Task& task) {
    cleared[k] = {
        .bids = {queries[k].bids.begin(), queries[k].bids.end()}, .bound = task.bound, .unstable = task.unstable};
    if (task.solution.solved) cleared[k].report = report_period(formulation, task, *queries[k].admitted);
  });
  return cleared;
}

std::vector<PeriodBound> BalancedLevel::bound(std::span<const PeriodQuery> queries) {
  std::vector<PeriodBound> bounds(queries.size());
  run(queries, Goal::bound, [&](int k, const Formulation& formulation, const Task& task) {
    bounds[k] = {.bound = task.bound, .is_attained = task.solution.solved && task.solution.global};
    if (task.solution.solved) bounds[k].p_mw = retailers_outputs(formulation, task.solution);
  });
  return bounds;
}

Diagnosis BalancedLevel::diagnose(int t, const Admitted& admitted, const ClearedPeriod& failed) {
  if (!failed.unstable) return examine_period(clearer_.with_all_limits(), t, admitted);
  return {.text =
              "the cheapest dispatch lies beyond the limit of voltage stability. Give the lines their ratings, or the "
              "retailers and capacitors their real ranges"};
}

}  // namespace feedermarket
