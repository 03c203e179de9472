#include "clearing/balanced/day/day_task.hpp"

#include <cmath>

#include "clearing/balanced/stability.hpp"

namespace feedermarket {
namespace {

// In single periods' time: an iteration on one period's tree, and so many times the band's  reservoirs^3 / nodes.
constexpr double kWorkOfATree = 0.13;
constexpr double kWorkOfTheBand = 1.5e-4;

}  // namespace

DayTask DayRunner::task_for(std::span<const PeriodQuery> queries, Limits limits) const {
  DayTask task{.limits = limits,
               .problem = {.periods = std::vector<solver::Problem>(queries.size()), .reservoirs = day.reservoirs()}};
  for (int t = 0; t < day.periods(); ++t) {
    const Formulation& own = formulation(task, t);
    solver::Problem& problem = task.problem.periods[t];
    own.fill(queries[t], problem);
    for (const int k : own.layout().ports) {
      problem.low[k] = 0;
      problem.high[k] = 0;
    }
    task.problem.layouts.push_back(&own.layout());
  }
  return task;
}

double DayRunner::cost_rounding(const DayTask& task) const {
  double turnover = std::abs(task.solution.objective);
  for (int t = 0; t < day.periods(); ++t)
    turnover += (1 + std::abs(day.dispatch_price(t))) * task.problem.layouts[t]->total_scale;
  return kCostRounding * turnover;
}

double DayRunner::price_for(const solver::DaySolution& solution, int reservoir, int t) const {
  const Formulation& any = clearer.formulation(0);
  return solution.periods[t].price_p[any.layout().injections[any.injection_of_reservoir(reservoir)].node];
}

solver::DaySolution DayRunner::run(const DayTask& task, const solver::Settings& settings,
                                   const solver::DaySolution* start) {
  solver::DaySolution solution = kernel_.solve(task.problem, settings, start);
  const double band_work = kWorkOfTheBand * std::pow(day.reservoirs().size(), 3) / day.feeder.size();
  clearer.count_clearings(std::llround(solution.iterations * day.periods() * (kWorkOfATree + band_work)));
  for (int t = 0; t < day.periods() && solution.solved && !settings.soft_limits; ++t) {
    solution.solved = is_stable(formulation(task, t), task.problem.periods[t], solution.periods[t]);
  }
  return solution;
}

solver::DaySolution DayRunner::run_until_solved(const DayTask& task, const solver::DaySolution* start) {
  solver::DaySolution solution = run(task, {}, start);
  return solution.solved ? solution : run(task, {.cautious = true}, start);
}

solver::DaySolution DayRunner::least_excess(DayTask task) {
  for (solver::Problem& problem : task.problem.periods) {
    problem.price = 0;
    std::ranges::fill(problem.cost, 0);
  }
  for (Reservoir& reservoir : task.problem.reservoirs) {
    for (Reservoir::Period& period : reservoir.periods) {
      for (Mode& mode : period.modes) mode.cost = 0;
    }
  }
  solver::DaySolution solution = run(task, {.soft_limits = true});
  return solution.solved ? solution : run(task, {.soft_limits = true, .cautious = true});
}

}  // namespace feedermarket
