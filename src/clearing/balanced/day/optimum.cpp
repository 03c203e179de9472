#include "clearing/balanced/day/optimum.hpp"

#include <array>
#include <cmath>

#include "clearing/balanced/day/day_bounds.hpp"

namespace feedermarket {
namespace {

using solver::DaySolution;

// To leave a saddle, costs are tilted by these shares of the period's largest.
constexpr std::array kTilts{1e-3, -1e-3, 3e-2, -3e-2};

void keep_if_cheaper(const DayRunner& runner, DayTask& task, DaySolution trial) {
  if (!trial.solved) return;
  const DaySolution& kept = task.solution;
  const double needed_gain = kept.saddle && !trial.saddle ? -runner.cost_rounding(task) : runner.cost_rounding(task);
  if (!kept.solved || trial.is_global() || trial.objective < kept.objective - needed_gain)
    task.solution = std::move(trial);
}

// No two injections or reservoirs, in the same period or another, are tilted alike.
DayTask tilted(const DayTask& task, double tilt) {
  DayTask variant = variant_of(task);
  std::size_t count = 0;
  for (std::size_t t = 0; t < variant.problem.periods.size(); ++t) {
    solver::Problem& problem = variant.problem.periods[t];
    const double size = tilt * std::max(largest_offer(task.problem.layouts[t]->tree, problem), 1.0);
    for (double& cost : problem.cost) cost += size * unevenness(++count);
    for (Reservoir& reservoir : variant.problem.reservoirs) {
      const double per_mw = size * unevenness(++count);
      for (Mode& mode : reservoir.periods[t].modes) mode.cost += per_mw * mode.supply_mw;
    }
  }
  return variant;
}

// With the schedules held, a single period has every means of finding a good local optimum.
void improve_periods(DayRunner& runner, DayTask& task) {
  const std::vector<int> periods = local_periods(task.solution);
  DaySolution start = task.solution;
  std::vector<char> is_cheaper(periods.size());
  const double rounding = runner.cost_rounding(task);
  const auto prepare = [&](int n, const Formulation& formulation, solver::Problem& problem) {
    problem = task.problem.periods[periods[n]];
    for (const int k : formulation.layout().ports) {
      problem.low[k] = task.solution.periods[periods[n]].injection[k];
      problem.high[k] = problem.low[k];
    }
  };
  const auto finish = [&](int n, const Formulation& /*formulation*/, Task& period) {
    solver::Solution& known = start.periods[periods[n]];
    if (!period.solution.solved || period.solution.objective >= known.objective - rounding) return;
    is_cheaper[n] = 1;
    known = period.solution;
  };
  runner.clearer.run_with(task.limits, periods, Goal::clearing, prepare, finish);
  if (std::ranges::count(is_cheaper, 1) > 0) keep_if_cheaper(runner, task, runner.run_until_solved(task, &start));
}

}  // namespace

void find_optimum(DayRunner& runner, DayTask& task) {
  task.solution = runner.run(task, {});
  if (task.solution.solved) return;
  const DaySolution nearest = runner.least_excess(variant_of(task));
  task.is_infeasible = proves_excess(runner, task, nearest);
  if (task.is_infeasible) return;
  task.solution = runner.run(task, {.cautious = true});
  const bool has_feasible_start = nearest.solved && nearest.objective < kFeasibleExcess;
  if (!task.solution.solved && has_feasible_start) task.solution = runner.run_until_solved(task, &nearest);
}

void leave_saddle(DayRunner& runner, DayTask& task) {
  for (const double tilt : kTilts) {
    if (!task.solution.solved || !task.solution.saddle) return;
    const DaySolution pushed = runner.run(tilted(task, tilt), {}, &task.solution);
    if (pushed.solved) keep_if_cheaper(runner, task, runner.run_until_solved(task, &pushed));
  }
}

void improve_local_optimum(DayRunner& runner, DayTask& task) {
  if (!task.solution.solved || task.solution.is_global()) return;
  leave_saddle(runner, task);
  improve_periods(runner, task);
  leave_saddle(runner, task);
}

void undercut(DayRunner& runner, DayTask& task, const DaySolution& rival) {
  const auto is_cheap_enough = [&] {
    return task.solution.solved && task.solution.objective <= rival.objective + runner.cost_rounding(task);
  };
  for (const bool cautious : {false, true}) {
    if (is_cheap_enough()) return;
    keep_if_cheaper(runner, task, runner.run(task, {.cautious = cautious}, &rival));
    leave_saddle(runner, task);
  }
  task.solution.solved = is_cheap_enough();
}

}  // namespace feedermarket
