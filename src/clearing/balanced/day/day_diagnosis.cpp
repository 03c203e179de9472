#include "clearing/balanced/day/day_diagnosis.hpp"

#include "clearing/balanced/day/day_bounds.hpp"
#include "clearing/balanced/diagnosis.hpp"
#include "clearing/broken_limit.hpp"
#include "clearing/tied/directions.hpp"

namespace feedermarket {
namespace {

/// Periods that fail even with every reservoir free within its power are examined alone, as on any day.
bool blame_single_periods(DayRunner& runner, std::span<const PeriodQuery> queries, ClearedDay& failed) {
  const auto prepare = [&](int t, const Formulation& formulation, solver::Problem& problem) {
    formulation.fill(queries[t], problem);
  };
  runner.clearer.run(periods_of(queries), Goal::clearing, prepare, [&](int t, const Formulation&, const Task& task) {
    failed[t].is_blameless = task.solution.solved;
    failed[t].bound = task.bound == kNoLimit ? kNoLimit : -kNoLimit;
    failed[t].unstable = task.unstable;
  });
  return !std::ranges::all_of(failed, &ClearedPeriod::is_blameless);
}

bool blame_want_of_energy(DayRunner& runner, std::span<const PeriodQuery> queries, ClearedDay& failed) {
  const DayTask task = runner.task_for(queries, Limits::all);
  const solver::DaySolution nearest = runner.least_excess(task);
  if (!nearest.solved) return false;
  const bool is_proven = proves_excess(runner, task, nearest);
  for (int t = 0; t < runner.day.periods(); ++t) {
    const std::string limits = broken_limits(runner.formulation(task, t), t, *queries[t].admitted, nearest.periods[t]);
    if (limits.empty()) continue;
    failed[t].is_blameless = false;
    failed[t].diagnosis = {is_proven ? Diagnosis::Cause::limits : Diagnosis::Cause::numerical,
                           kWithReservoirsHelping + limits};
  }
  return !std::ranges::all_of(failed, &ClearedPeriod::is_blameless);
}

void blame_the_rest(DayRunner& runner, std::span<const PeriodQuery> queries, ClearedDay& failed) {
  DayTask task = runner.task_for(queries, Limits::all);
  task.solution = runner.run_until_solved(task, nullptr);
  blame_burning_or_the_solver(
      task.solution.solved ? periods_that_go_both_ways(runner.day, task.solution.uses) : std::vector<char>(), failed);
}

}  // namespace

void find_what_is_to_blame(DayRunner& runner, std::span<const PeriodQuery> queries, ClearedDay& failed) {
  const bool is_found = blame_single_periods(runner, queries, failed) || blame_want_of_energy(runner, queries, failed);
  if (!is_found) blame_the_rest(runner, queries, failed);
}

}  // namespace feedermarket
