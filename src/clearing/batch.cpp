#include "clearing/batch.hpp"

#include <algorithm>
#include <cmath>

#include "clearing/cuts.hpp"
#include "clearing/stability.hpp"

namespace feedermarket {
namespace {

using solver::Cones;
using solver::Settings;
using solver::Solution;
using Tasks = std::vector<Task*>;

// Where prices are not unique, they are read at loads this much higher: far enough from the kink for the kernel to
// tell its sides apart, and near enough to move a price by less than a millionth.
constexpr double kLoadRise = 1e-6;

template <typename Test>
Tasks those(const Tasks& tasks, const Test& test) {
  Tasks chosen;
  for (Task* task : tasks) {
    if (test(*task)) chosen.push_back(task);
  }
  return chosen;
}

bool unsolved(const Task& task) { return !task.solution.solved && task.bound < kNoLimit; }

class BatchSolver {
 public:
  BatchSolver(const Formulation& formulation, solver::Arena& arena)
      : formulation_(formulation), layout_(formulation.layout()), arena_(arena) {}

  void solve(Goal goal, const Tasks& tasks) {
    run(tasks, {}, &Task::solution);
    for (Task* task : tasks)
      task->bound = task->solution.solved && task->solution.global ? task->solution.bound : -kNoLimit;
    if (goal == Goal::point) return;
    if (goal == Goal::clearing) {
      for (Task* task : tasks) {
        task->unstable = false;
        drop_if_unstable(*task, task->solution);
      }
      settle_prices(tasks);
    }
    const Tasks open = those(tasks, [](const Task& task) { return task.bound == -kNoLimit; });
    if (open.empty()) return;
    relax(open);
    if (goal == Goal::bound) return;
    recover(those(open, [](const Task& task) { return task.bound < kNoLimit; }));
    settle_prices(open);
  }

 private:
  void run(const Tasks& tasks, const Settings& settings, Solution Task::* into, Solution Task::* from = nullptr) {
    std::vector<const solver::Problem*> problems;
    std::vector<Solution*> solutions;
    for (Task* task : tasks) {
      task->problem.start = from != nullptr && (task->*from).solved ? &(task->*from) : nullptr;
      problems.push_back(&task->problem);
      solutions.push_back(&(task->*into));
    }
    solver::solve(layout_, settings, problems, solutions, arena_);
  }

  void drop_if_unstable(Task& task, Solution& solution) const {
    if (!solution.solved || is_stable(formulation_, task.problem, solution)) return;
    solution.solved = false;
    task.unstable = true;
  }

  void relax(const Tasks& tasks) {
    for (Task* task : tasks) {
      task->relaxed.solved = false;
      std::vector<NodeRanges> ranges = formulation_.ranges(task->period, task->problem);
      if (!narrow_ranges(formulation_.day().feeder, ranges, 3)) {
        if (!task->solution.solved) task->bound = kNoLimit;
        task->problem.cuts.clear();
        continue;
      }
      add_current_cuts(layout_, ranges, task->problem);
      task->bound = cost_floor(layout_, ranges, task->problem);
    }
    const Tasks bounded = those(tasks, [](const Task& task) { return !task.problem.cuts.empty(); });
    run(bounded, {.cones = Cones::relaxed}, &Task::relaxed);
    run(those(bounded, [](const Task& task) { return !task.relaxed.solved; }),
        {.cones = Cones::relaxed, .cautious = true}, &Task::relaxed);
    for (Task* task : bounded) {
      if (task->relaxed.solved) task->bound = std::max(task->bound, task->relaxed.bound);
    }
  }

  void try_from(const Tasks& tasks, const Settings& settings, Solution Task::* from) {
    run(tasks, settings, &Task::trial, from);
    for (Task* task : tasks) {
      drop_if_unstable(*task, task->trial);
      const Solution& trial = task->trial;
      const Solution& kept = task->solution;
      if (!trial.solved) continue;
      if (trial.global) task->bound = std::max(task->bound, trial.bound);
      const double rounding = 1e-9 * (std::abs(kept.objective) + std::abs(trial.objective));
      if (!kept.solved || trial.global || trial.objective < kept.objective - rounding) {
        std::swap(task->solution, task->trial);
      }
    }
  }

  // The cheaper of two local optima, then ever more careful ways to find any at all.
  void recover(const Tasks& tasks) {
    const auto has_start = [](const Task& task) { return task.relaxed.solved; };
    try_from(those(tasks, has_start), {}, &Task::relaxed);
    try_from(those(those(tasks, unsolved), has_start), {.cautious = true}, &Task::relaxed);
    try_from(those(tasks, unsolved), {.cautious = true}, nullptr);
    const Tasks left = those(tasks, unsolved);
    for (Task* task : left) find_feasible_point(*task);
    try_from(those(those(left, unsolved), has_start), {}, &Task::relaxed);
    try_from(those(those(left, unsolved), has_start), {.cautious = true}, &Task::relaxed);
  }

  void find_feasible_point(Task& task) {
    Task free{.problem = task.problem};
    free.problem.price = 0;
    std::ranges::fill(free.problem.cost, 0);
    run({&free}, {.soft_limits = true, .cautious = true}, &Task::solution);
    task.relaxed = std::move(free.solution);
    task.relaxed.solved = task.relaxed.solved && task.relaxed.objective < 1e-10;
  }

  // If loads cannot rise at all, the prices are their limit as loads fall.
  void settle_prices(const Tasks& tasks) {
    for (const double rise : {kLoadRise, -kLoadRise}) {
      const Tasks jumping =
          those(tasks, [](const Task& task) { return task.solution.solved && task.solution.prices_jump; });
      if (jumping.empty()) return;
      std::vector<Task> shifted;
      shifted.reserve(jumping.size());
      Tasks pointers;
      for (const Task* task : jumping) {
        pointers.push_back(&shifted.emplace_back(Task{.problem = task->problem}));
        raise_demand(shifted.back().problem, rise);
        if (!task->solution.global) shifted.back().relaxed = task->solution;
      }
      run(pointers, {}, &Task::solution, &Task::relaxed);
      run(those(pointers, unsolved), {.cautious = true}, &Task::solution, &Task::relaxed);
      for (std::size_t k = 0; k < jumping.size(); ++k) take_prices(shifted[k], *jumping[k]);
    }
  }

  void raise_demand(solver::Problem& problem, double rise) const {
    for (double& demand : problem.demand_p) demand += rise * solver::demand_rise(layout_, demand);
    for (double& demand : problem.demand_q) demand += rise * demand;
  }

  void take_prices(Task& shifted, Task& task) const {
    Solution& from = shifted.solution;
    Solution& to = task.solution;
    if (!from.solved) return;
    double added_cost = 0;
    double drift = 0;
    for (std::size_t j = 0; j < to.p.size(); ++j) {
      added_cost += from.price_p[j] * (shifted.problem.demand_p[j] - task.problem.demand_p[j]) +
                    from.price_q[j] * (shifted.problem.demand_q[j] - task.problem.demand_q[j]);
      drift = std::max(drift, std::abs(from.p[j] - to.p[j]) + std::abs(from.q[j] - to.q[j]));
    }
    // The prices of another local optimum say nothing of this one.
    if (!(from.global && to.global) && drift > 1e3 * kLoadRise * layout_.total_scale) return;
    if (from.global) task.bound = std::max(task.bound, from.bound - added_cost);
    to.price_p = std::move(from.price_p);
    to.price_q = std::move(from.price_q);
    to.multiplier = std::move(from.multiplier);
    to.exact = from.exact;
    to.global = from.global;
    to.prices_jump = false;
  }

  const Formulation& formulation_;
  const solver::Layout& layout_;
  solver::Arena& arena_;
};

}  // namespace

void solve_batch(const Formulation& formulation, Goal goal, std::span<Task* const> tasks, solver::Arena& arena) {
  BatchSolver(formulation, arena).solve(goal, {tasks.begin(), tasks.end()});
}

}  // namespace feedermarket
