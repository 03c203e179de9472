#include "clearing/unbalanced/unbalanced_level.hpp"
#include "clearing/broken_limit.hpp"
#include "clearing/supplies.hpp"
#include "clearing/unbalanced/nearest.hpp"
#include "solver/kernel.hpp"

namespace feedermarket {
namespace {

/// Gives a second try with short steps to those that failed, unless their limits cannot be met.
void settle_failures(const phases::Plan& plan, phases::Extras extras, std::vector<PhaseTask>& tasks,
                     solver::Arena& arena) {
  std::vector<PhaseTask*> failed;
  std::vector<phases::Problem> problems;
  for (PhaseTask& task : tasks) {
    if (task.solution.solved) continue;
    failed.push_back(&task);
    problems.push_back(task.problem);
  }
  const std::vector<phases::Solution> nearest = nearest_dispatches(plan, std::move(problems), arena);
  for (std::size_t k = 0; k < failed.size(); ++k) {
    if (nearest[k].solved && excess_of(nearest[k]) > 0) {
      failed[k]->bound = kNoLimit;
    } else {
      failed[k]->solution =
          std::move(phases::solve(plan, {.cautious = true}, extras, {&failed[k]->problem, 1}, arena).front());
    }
  }
}

}  // namespace

void UnbalancedLevel::for_each_batch(
    std::span<const PeriodQuery> queries,
    const std::function<void(std::size_t, std::vector<phases::Problem>, solver::Arena&)>& work) {
  clearings_ += std::ssize(queries);
  const std::size_t size = solver::kBatchSize;
  workers_.run(static_cast<int>((queries.size() + size - 1) / size), [&](int batch, int worker) {
    const std::size_t first = batch * size;
    std::vector<phases::Problem> problems;
    for (const PeriodQuery& query : queries.subspan(first, std::min(size, queries.size() - first)))
      problems.push_back(formulation_.problem_for(query));
    work(first, std::move(problems), arenas_[worker]);
  });
}

void UnbalancedLevel::run_single_periods(std::span<const PeriodQuery> queries, phases::Extras extras,
                                         const Finish& finish) {
  for_each_batch(queries, [&](std::size_t first, std::vector<phases::Problem> problems, solver::Arena& arena) {
    std::vector<phases::Solution> solutions = phases::solve(formulation_.plan(), {}, extras, problems, arena);
    std::vector<PhaseTask> tasks;
    tasks.reserve(problems.size());
    for (std::size_t k = 0; k < problems.size(); ++k)
      tasks.push_back({&queries[first + k], std::move(problems[k]), std::move(solutions[k])});
    settle_failures(formulation_.plan(), extras, tasks, arena);
    for (std::size_t k = first; PhaseTask& task : tasks) {
      if (task.solution.solved)
        task.bound = task.solution.objective + constant_cost(formulation_.day, task.query->period);
      finish(k++, task);
    }
  });
}

void UnbalancedLevel::run(std::span<const PeriodQuery> queries, phases::Extras extras, bool true_schedules,
                          const Finish& finish) {
  if (!is_whole_day(formulation_.day, queries)) return run_single_periods(queries, extras, finish);
  const std::vector<PhaseTask> tasks = day_clearer_.clear(queries, extras, true_schedules);
  workers_.run(static_cast<int>(tasks.size()), [&](int t, int) { finish(t, tasks[t]); });
}

std::vector<PeriodOutcome> UnbalancedLevel::clear(std::span<const PeriodQuery> queries) {
  std::vector<PeriodOutcome> outcomes(queries.size());
  run(queries, {}, true, [&](std::size_t k, const PhaseTask& task) {
    if (queries[k].reference == nullptr) outcomes[k].bound = task.bound;
    if (task.solution.solved) outcomes[k].dispatch = read_dispatch(formulation_, task);
  });
  return outcomes;
}

ClearedDay UnbalancedLevel::clear_in_detail(std::span<const PeriodQuery> queries) {
  ClearedDay cleared(queries.size());
  run(queries, {.price_parts = true, .certificate = true}, true, [&](std::size_t k, const PhaseTask& task) {
    cleared[k] = {.bids = {queries[k].bids.begin(), queries[k].bids.end()},
                  .bound = task.bound,
                  .unstable = task.solution.is_unstable};
    if (task.solution.solved) cleared[k].report = report_period(formulation_, task);
  });
  if (!is_whole_day(formulation_.day, queries) || cleared.front().report) return cleared;
  // Periods that fail even with every reservoir free within its power are examined alone, as on any day.
  run_single_periods(queries, {}, [&](std::size_t t, const PhaseTask& task) {
    cleared[t].is_blameless = task.solution.solved;
    cleared[t].unstable = task.solution.is_unstable;
  });
  if (std::ranges::all_of(cleared, &ClearedPeriod::is_blameless)) day_clearer_.explain(queries, cleared);
  return cleared;
}

std::vector<PeriodBound> UnbalancedLevel::bound(std::span<const PeriodQuery> queries) {
  std::vector<PeriodBound> bounds(queries.size());
  run(queries, {.certificate = true}, false, [&](std::size_t k, const PhaseTask& task) {
    bounds[k] = {.bound = task.bound, .is_attained = task.solution.solved && task.solution.is_certified};
    if (task.solution.solved) bounds[k].p_mw = read_dispatch(formulation_, task).p_mw;
  });
  return bounds;
}

std::vector<double> UnbalancedLevel::excess(std::span<const PeriodQuery> queries) {
  std::vector<double> excesses(queries.size());
  for_each_batch(queries, [&](std::size_t first, std::vector<phases::Problem> problems, solver::Arena& arena) {
    for (const phases::Solution& nearest : nearest_dispatches(formulation_.plan(), std::move(problems), arena))
      excesses[first++] = excess_of(nearest);
  });
  return excesses;
}

Diagnosis UnbalancedLevel::diagnose(int t, const Admitted& admitted, const ClearedPeriod& failed) {
  return failed.unstable ? Diagnosis{.text = kBeyondStability} : examine_period(formulation_, t, admitted);
}

std::string UnbalancedLevel::simd_name() const { return solver::simd_target(); }

}  // namespace feedermarket
