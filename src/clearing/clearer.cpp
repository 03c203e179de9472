#include "clearing/clearer.hpp"

namespace feedermarket {

Clearer::Clearer(const Day& day, const Workers& workers)
    : workers_(workers), reachable_(day, Limits::reachable), scratch_(workers.count()) {}

const Formulation& Clearer::with_all_limits() {
  std::call_once(complete_built_, [&] { complete_.emplace(day(), Limits::all); });
  return *complete_;
}

void Clearer::run(int jobs, Goal goal, const Prepare& prepare, const Finish& finish) {
  clearings_ += jobs;
  workers_.run((jobs + solver::kBatchSize - 1) / solver::kBatchSize, [&](int batch, int worker) {
    Scratch& scratch = scratch_[worker];
    const int first = batch * solver::kBatchSize;
    const int count = std::min(solver::kBatchSize, jobs - first);
    std::array<Task*, solver::kBatchSize> tasks{};
    for (int lane = 0; lane < count; ++lane) {
      tasks[lane] = &scratch.tasks[lane];
      tasks[lane]->period = prepare(first + lane, reachable_, tasks[lane]->problem);
    }
    solve_batch(reachable_, goal, std::span(tasks).first(count), scratch.arena);
    for (int lane = 0; lane < count; ++lane) {
      Task& task = *tasks[lane];
      const bool sound = task.solution.solved && reachable_.keeps_other_limits(task.period, task.solution);
      if (sound || goal != Goal::clearing || task.bound == kNoLimit) {
        task.solution.solved = sound;
        finish(first + lane, reachable_, task);
        continue;
      }
      // The limits that were left out also fence off the power flow's low-voltage solutions.
      const Formulation& complete = with_all_limits();
      prepare(first + lane, complete, task.problem);
      solve_batch(complete, goal, std::span(tasks).subspan(lane, 1), scratch.arena);
      finish(first + lane, complete, task);
    }
  });
}

}  // namespace feedermarket
