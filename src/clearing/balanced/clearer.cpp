#include "clearing/balanced/clearer.hpp"

namespace feedermarket {

Clearer::Clearer(const Day& day, const Workers& workers)
    : workers_(workers),
      reachable_(day, Limits::reachable),
      without_retailers_(reachable_),
      scratch_(workers.count()) {}

const Formulation& Clearer::with_all_limits() {
  std::call_once(complete_built_, [&] { complete_.emplace(day(), Limits::all); });
  return *complete_;
}

double Clearer::most_cost(int t) {
  solver::Arena arena;
  const solver::Solution& clearing = *without_retailers_.in({t}, arena).front();
  return clearing.solved ? clearing.objective + cost_rounding(reachable_, t, clearing) : kNoLimit;
}

void Clearer::run(int jobs, Goal goal, const Prepare& prepare, const Finish& finish) {
  clearings_ += jobs;
  workers_.run((jobs + solver::kBatchSize - 1) / solver::kBatchSize, [&](int batch, int worker) {
    Scratch& scratch = scratch_[worker];
    const int first = batch * solver::kBatchSize;
    const int count = std::min(solver::kBatchSize, jobs - first);
    Tasks tasks(count);
    for (int lane = 0; lane < count; ++lane) {
      tasks[lane] = &scratch.tasks[lane];
      tasks[lane]->period = prepare(first + lane, reachable_, tasks[lane]->problem);
    }
    solve_batch({reachable_, scratch.arena}, goal, tasks, without_retailers_);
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
      solve_batch({complete, scratch.arena}, goal, {&task}, without_retailers_);
      finish(first + lane, complete, task);
    }
  });
}

}  // namespace feedermarket
