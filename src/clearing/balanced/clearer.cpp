#include "clearing/balanced/clearer.hpp"

#include <algorithm>
#include <numeric>

namespace feedermarket {

Clearer::Clearer(const Day& day, const Workers& workers)
    : day_(day), workers_(workers), stages_(day.states()), scratch_(workers.count()) {}

Clearer::Stage& Clearer::stage(int t, Limits limits) {
  const int state = day_.state_in(t);
  Stage& found = stages_[state][static_cast<int>(limits)];
  std::call_once(found.is_built,
                 [&] { found.without_retailers.emplace(found.formulation.emplace(day_, limits, state)); });
  return found;
}

// A period with its reservoirs held or priced has no rival without retailers: the whole day has.
WithoutRetailers* Clearer::rival_for(int t, Limits limits) {
  if (day_.ties_periods()) return nullptr;
  return &*stage(t, day_.may_shed() ? limits : Limits::reachable).without_retailers;
}

double Clearer::most_cost(int t) {
  solver::Arena arena;
  const solver::Solution& clearing = *stage(t, Limits::reachable).without_retailers->in({t}, arena).front();
  return clearing.solved ? clearing.objective + cost_rounding(formulation(t), t, clearing) : kNoLimit;
}

void Clearer::for_each_batch(std::span<const int> periods, const std::function<void(const Batch&)>& work) {
  clearings_ += std::ssize(periods);
  std::vector<std::vector<int>> batches;
  std::vector<int> open_batch(day_.states(), -1);
  // Periods at a negative price need further solves, whose lanes are full only if those periods stand together.
  std::vector<int> jobs(periods.size());
  std::iota(jobs.begin(), jobs.end(), 0);
  std::ranges::stable_partition(jobs, [&](int k) { return day_.dispatch_price(periods[k]) < 0; });
  for (const int k : jobs) {
    int& open = open_batch[day_.state_in(periods[k])];
    if (open < 0 || batches[open].size() == solver::kBatchSize) {
      open = static_cast<int>(batches.size());
      batches.emplace_back();
    }
    batches[open].push_back(k);
  }
  workers_.run(static_cast<int>(batches.size()),
               [&](int batch, int worker) { work({periods, std::move(batches[batch]), scratch_[worker]}); });
}

Tasks Clearer::prepared(const Batch& batch, const Formulation& formulation, const Prepare& prepare) {
  Tasks tasks;
  for (const int k : batch.jobs) {
    Task* task = tasks.emplace_back(&batch.scratch.tasks[tasks.size()]);
    task->period = batch.periods[k];
    prepare(k, formulation, task->problem);
  }
  return tasks;
}

void Clearer::solve_and_finish(const Batch& batch, Limits limits, Goal goal, const Prepare& prepare,
                               const Finish& finish) {
  const int t = batch.periods[batch.jobs.front()];
  const Formulation& chosen = formulation(t, limits);
  const Tasks tasks = prepared(batch, chosen, prepare);
  solve_batch({chosen, batch.scratch.arena}, goal, tasks, rival_for(t, limits));
  for (std::size_t lane = 0; lane < tasks.size(); ++lane) finish(batch.jobs[lane], chosen, *tasks[lane]);
}

void Clearer::run_with(Limits limits, std::span<const int> periods, Goal goal, const Prepare& prepare,
                       const Finish& finish) {
  for_each_batch(periods, [&](const Batch& batch) { solve_and_finish(batch, limits, goal, prepare, finish); });
}

void Clearer::run(std::span<const int> periods, Goal goal, const Prepare& prepare, const Finish& finish) {
  for_each_batch(periods, [&](const Batch& batch) {
    const int t = periods[batch.jobs.front()];
    const Formulation& reachable = formulation(t);
    const Tasks tasks = prepared(batch, reachable, prepare);
    const TaskRunner runner{reachable, batch.scratch.arena};
    day_.may_shed() ? try_without_shedding(runner, goal, tasks)
                    : solve_batch(runner, goal, tasks, rival_for(t, Limits::reachable));
    Batch again{periods, {}, batch.scratch};
    for (std::size_t lane = 0; lane < tasks.size(); ++lane) {
      Task& task = *tasks[lane];
      // The limits that were left out also fence off the power flow's low-voltage solutions.
      task.solution.solved = task.solution.solved && reachable.keeps_other_limits(task.solution);
      const bool is_settled = !day_.may_shed() && (goal != Goal::clearing || task.bound == kNoLimit);
      task.solution.solved || is_settled ? finish(batch.jobs[lane], reachable, task)
                                         : again.jobs.push_back(batch.jobs[lane]);
    }
    if (!again.jobs.empty()) solve_and_finish(again, Limits::all, goal, prepare, finish);
  });
}

}  // namespace feedermarket
