#include "clearing/balanced/batch.hpp"

#include <algorithm>
#include <cmath>

#include "clearing/balanced/cuts.hpp"
#include "clearing/balanced/stability.hpp"
#include "clearing/balanced/uniqueness.hpp"
#include "powerflow/power_flow.hpp"

namespace feedermarket {
namespace {

using solver::Cones;
using solver::Settings;
using solver::Solution;

// The pushes off a saddle, as shares of each injection's room. Both ways are tried, near before far.
constexpr std::array kPushes{0.2, -0.2, 0.9, -0.9};

bool is_open(const Task& task) { return task.bound == -kNoLimit; }
bool has_start(const Task& task) { return task.start.solved; }
bool is_at_saddle(const Task& task) { return task.solution.solved && task.solution.saddle; }

class BatchSolver {
 public:
  explicit BatchSolver(const TaskRunner& runner)
      : runner_(runner), formulation_(runner.formulation), layout_(formulation_.layout()) {}

  void find_points(const Tasks& tasks) {
    runner_.run(tasks, {}, &Task::solution);
    for (Task* task : tasks) {
      task->start.solved = false;
      task->bound = task->solution.solved && task->solution.global ? task->solution.bound : -kNoLimit;
    }
  }

  void relax(const Tasks& tasks) {
    for (Task* task : tasks) {
      std::vector<NodeRanges> ranges = formulation_.ranges(task->period, task->problem);
      if (!narrow_ranges(formulation_.feeder(), ranges, kScreeningSweeps)) {
        if (!task->solution.solved) task->bound = kNoLimit;
        task->problem.cuts.clear();
        continue;
      }
      add_current_cuts(layout_, ranges, task->problem);
      task->bound = cost_floor(layout_, ranges, task->problem);
    }
    const Tasks bounded = those(tasks, [](const Task& task) { return !task.problem.cuts.empty(); });
    runner_.run(bounded, {.cones = Cones::relaxed}, &Task::start);
    runner_.run(those(bounded, std::not_fn(has_start)), {.cones = Cones::relaxed, .cautious = true}, &Task::start);
    for (Task* task : those(bounded, has_start)) task->bound = std::max(task->bound, task->start.bound);
  }

  /// Returns the tasks whose first solution was not shown to be global.
  Tasks find_optima(const Tasks& tasks) {
    find_points(tasks);
    for (Task* task : tasks) {
      task->unstable = false;
      drop_if_unstable(*task, task->solution);
    }
    choose_unique_prices(runner_, tasks);
    Tasks open = those(tasks, is_open);
    relax(open);
    recover(those(open, [](const Task& task) { return task.bound < kNoLimit; }));
    leave_saddles(open);
    return open;
  }

  /// Any local optimum will do, so the relaxation is solved only where the first try finds none.
  void find_rivals(const Tasks& tasks) {
    find_points(tasks);
    for (Task* task : tasks) drop_if_unstable(*task, task->solution);
    leave_saddles(tasks);
    find_optima(those(tasks, unsolved));
  }

  // The dispatch without retailers is open to every admission, so a local optimum that costs more is a poor one.
  void undercut(const Tasks& tasks, WithoutRetailers& without_retailers) {
    std::vector<int> periods;
    for (const Task* task : tasks) periods.push_back(task->period);
    const std::vector<const Solution*> rivals = without_retailers.in(periods, runner_.arena);
    for (std::size_t k = 0; k < tasks.size(); ++k) {
      Task& task = *tasks[k];
      if (!rivals[k]->solved) continue;
      const double most = rivals[k]->objective + cost_rounding(formulation_, task.period, *rivals[k]);
      const auto is_cheap_enough = [&] { return task.solution.solved && task.solution.objective <= most; };
      for (const bool cautious : {false, true}) {
        if (is_cheap_enough()) break;
        task.start = *rivals[k];
        task.start.multiplier.assign(layout_.rows.size(), 0);
        try_from_start({&task}, {.cautious = cautious});
        leave_saddles({&task});
      }
      task.solution.solved = is_cheap_enough();
    }
  }

 private:
  void drop_if_unstable(Task& task, Solution& solution) const {
    if (!solution.solved || is_stable(formulation_, task.problem, solution)) return;
    solution.solved = false;
    task.unstable = true;
  }

  void keep_trials_that_cost_less(const Tasks& tasks) {
    for (Task* task : tasks) {
      drop_if_unstable(*task, task->trial);
      const Solution& trial = task->trial;
      const Solution& kept = task->solution;
      if (!trial.solved) continue;
      if (trial.global) task->bound = std::max(task->bound, trial.bound);
      const double rounding = kCostRounding * (std::abs(kept.objective) + std::abs(trial.objective));
      const double needed_gain = kept.saddle && !trial.saddle ? -rounding : rounding;
      if (!kept.solved || trial.global || trial.objective < kept.objective - needed_gain) {
        std::swap(task->solution, task->trial);
      }
    }
  }

  void try_from_start(const Tasks& tasks, const Settings& settings) {
    const Tasks ready = those(tasks, has_start);
    runner_.run(ready, settings, &Task::trial, &Task::start);
    keep_trials_that_cost_less(ready);
  }

  // The cheaper of two local optima, then ever more careful ways to find any at all.
  void recover(const Tasks& tasks) {
    try_from_start(tasks, {});
    try_from_start(those(tasks, unsolved), {.cautious = true});
    const Tasks hard = those(tasks, unsolved);
    runner_.run(hard, {.cautious = true}, &Task::trial);
    keep_trials_that_cost_less(hard);
    const Tasks left = those(hard, unsolved);
    for (Task* task : left) start_at_feasible_point(*task);
    try_from_start(left, {});
    try_from_start(those(left, unsolved), {.cautious = true});
  }

  void start_at_feasible_point(Task& task) {
    Task free{.problem = task.problem};
    free.problem.price = 0;
    std::ranges::fill(free.problem.cost, 0);
    runner_.run({&free}, {.soft_limits = true, .cautious = true}, &Task::solution);
    task.start = std::move(free.solution);
    task.start.solved = task.start.solved && task.start.objective < kFeasibleExcess;
  }

  // Near a saddle the kernel steps with the negative curvature left out. Each such step multiplies the part of a push
  // that lies along that curvature, and shrinks the rest, so the iterates leave the way the cost falls.
  void leave_saddles(const Tasks& tasks) {
    for (const double push : kPushes) {
      const Tasks stuck = those(tasks, is_at_saddle);
      for (Task* task : stuck) start_after_push(*task, push);
      try_from_start(stuck, {});
      try_from_start(those(stuck, is_at_saddle), {.cautious = true});
    }
  }

  void start_after_push(Task& task, double push) const {
    const solver::Problem& problem = task.problem;
    Solution& start = task.start;
    start = task.solution;
    for (std::size_t k = 0; k < layout_.injections.size(); ++k) {
      const solver::Injection& injection = layout_.injections[k];
      double& output = start.injection[k];
      const double room = std::min({output - problem.low[k], problem.high[k] - output, injection.usable});
      output += push * unevenness(k) * room;
    }
    const NetDemand demand = net_demand(layout_, problem, start.injection);
    std::optional<FlowState> flow = solve_power_flow(formulation_.feeder(), demand.mw, demand.mvar);
    start.solved = flow.has_value();
    if (!flow) return;
    start.p = std::move(flow->p);
    start.q = std::move(flow->q);
    start.v = std::move(flow->v);
  }

  const TaskRunner& runner_;
  const Formulation& formulation_;
  const solver::Layout& layout_;
};

}  // namespace

std::vector<const Solution*> WithoutRetailers::in(const std::vector<int>& periods, solver::Arena& arena) {
  const std::scoped_lock lock(mutex_);
  const int retailers = formulation_.day().retailers();
  std::vector<const Solution*> solutions;
  std::vector<Task> missing;
  for (const int t : periods) {
    const auto [entry, is_new] = by_period_.try_emplace(t);
    solutions.push_back(&entry->second);
    if (!is_new) continue;
    missing.push_back({.period = t});
    formulation_.fill(t, std::vector<double>(retailers), Admitted(retailers), missing.back().problem);
  }
  const TaskRunner runner{formulation_, arena};
  BatchSolver(runner).find_rivals(pointers_to(missing));
  for (Task& task : missing) {
    task.solution.solved = task.solution.solved && formulation_.keeps_other_limits(task.solution);
    by_period_[task.period] = std::move(task.solution);
  }
  return solutions;
}

double cost_rounding(const Formulation& formulation, int t, const Solution& without_retailers) {
  const double turnover = (1 + std::abs(formulation.day().dispatch_price(t))) * formulation.layout().total_scale;
  return kCostRounding * (turnover + std::abs(without_retailers.objective));
}

void solve_batch(const TaskRunner& runner, Goal goal, const Tasks& tasks, WithoutRetailers* without_retailers) {
  BatchSolver solver(runner);
  if (goal != Goal::clearing) {
    solver.find_points(tasks);
    if (goal == Goal::bound) solver.relax(those(tasks, is_open));
    return;
  }
  const Tasks open = solver.find_optima(tasks);
  const Tasks local = those(
      open, [](const Task& task) { return task.bound < kNoLimit && !(task.solution.solved && task.solution.global); });
  if (!local.empty() && without_retailers != nullptr) solver.undercut(local, *without_retailers);
  choose_unique_prices(runner, open);
  break_ties(runner, tasks);
}

void try_without_shedding(const TaskRunner& runner, Goal goal, const Tasks& tasks) {
  const Formulation& formulation = runner.formulation;
  BatchSolver(runner).find_points(tasks);
  for (Task* task : tasks) {
    Solution& solution = task->solution;
    task->unstable = false;
    solution.solved = solution.solved && solution.global && !solution.prices_jump &&
                      needs_no_shedding(formulation.day(), task->period, solution) &&
                      is_stable(formulation, task->problem, solution);
  }
  if (goal == Goal::clearing) break_ties(runner, tasks);
}

}  // namespace feedermarket
