#pragma once

#include <vector>

#include "clearing/balanced/formulation.hpp"
#include "solver/kernel.hpp"

namespace feedermarket {

/// One period's problem on its way through the kernel.
struct Task {
  int period = 0;
  solver::Problem problem;
  solver::Solution solution;
  double bound = -kNoLimit;  ///< Infinite if there is no solution at all.
  bool unstable = false;     ///< An optimum was found and refused, as beyond voltage stability.

  solver::Solution start;  ///< Where the next solve starts: often the relaxation's optimum.
  solver::Solution trial;

  /// After Goal::bound, the optimum of a convex problem that gave a bound, or null if none did.
  [[nodiscard]] const solver::Solution* bounding_solution() const {
    return solution.solved && solution.global ? &solution : start.solved ? &start : nullptr;
  }
};

using Tasks = std::vector<Task*>;

template <typename Test>
Tasks those(const Tasks& tasks, const Test& test) {
  Tasks chosen;
  for (Task* task : tasks) {
    if (test(*task)) chosen.push_back(task);
  }
  return chosen;
}

inline bool unsolved(const Task& task) { return !task.solution.solved && task.bound < kNoLimit; }

inline Tasks pointers_to(std::vector<Task>& tasks) {
  Tasks pointers;
  pointers.reserve(tasks.size());
  for (Task& task : tasks) pointers.push_back(&task);
  return pointers;
}

/// The kernel, with what one thread needs to run it.
struct TaskRunner {
  const Formulation& formulation;
  solver::Arena& arena;

  /// Solves each task's problem into one of its solutions, starting from another if that is given and solved.
  void run(const Tasks& tasks, const solver::Settings& settings, solver::Solution Task::* into,
           solver::Solution Task::* from = nullptr) const {
    std::vector<const solver::Problem*> problems;
    std::vector<solver::Solution*> solutions;
    for (Task* task : tasks) {
      task->problem.start = from != nullptr && (task->*from).solved ? &(task->*from) : nullptr;
      problems.push_back(&task->problem);
      solutions.push_back(&(task->*into));
    }
    solver::solve(formulation.layout(), settings, problems, solutions, arena);
  }

  /// Solves variants of problems that were solved before: from their starts, and with short steps if need be.
  void run_variants(const Tasks& tasks) const {
    run(tasks, {}, &Task::solution, &Task::start);
    run(those(tasks, unsolved), {.cautious = true}, &Task::solution, &Task::start);
  }
};

}  // namespace feedermarket
