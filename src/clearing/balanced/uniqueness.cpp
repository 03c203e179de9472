#include "clearing/balanced/uniqueness.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

using solver::Problem;
using solver::Solution;

// The larger rise that shows which limits stand in the way, and the least excess, in a limit's size, that counts.
constexpr double kProbingRise = 1e-4;
constexpr double kLeastExcess = 2e-6;
// A limit in the way is eased by this many times what the rise needs, so that it surely stops binding.
constexpr double kEasing = 3;

// Flows that move more than this many times the rise belong to another local optimum.
constexpr double kMostDrift = 1e3;
// To break a tie, imports are made dearer by this share of the largest price.
constexpr double kTieBreak = 1e-4;
// It was a tie if selling more truly costs under this share of what the dearer imports made it seem to save.
constexpr double kFlatness = 1e-3;
// An output within this share of its range from a bound is at that bound.
constexpr double kAtBound = 1e-9;

/// `rises` is by root.
void change_loads_by_root(const Formulation& formulation, const std::vector<double>& rises, Problem& problem) {
  for (std::size_t j = 0; j < problem.demand_p.size(); ++j) {
    const double rise = rises[formulation.feeder().nodes[j].root];
    problem.demand_p[j] += rise * solver::demand_rise(formulation.layout(), problem.demand_p[j]);
    problem.demand_q[j] += rise * problem.demand_q[j];
  }
}

void probe_and_raise_loads(const TaskRunner& runner, Problem& problem) {
  Task probe{.problem = probe_of(runner.formulation, problem)};
  runner.run({&probe}, {.soft_limits = true, .cautious = true}, &Task::solution);
  raise_loads_that_can(runner.formulation, probe.solution, problem);
}

void take_prices(const solver::Layout& layout, Task& shifted, Task& task) {
  Solution& from = shifted.solution;
  Solution& to = task.solution;
  if (!from.solved) return;
  double added_cost = 0;
  for (std::size_t j = 0; j < to.p.size(); ++j) {
    added_cost += from.price_p[j] * (shifted.problem.demand_p[j] - task.problem.demand_p[j]) +
                  from.price_q[j] * (shifted.problem.demand_q[j] - task.problem.demand_q[j]);
  }
  if (!(from.global && to.global) && has_drifted(layout, from, to)) return;
  if (from.global) task.bound = std::max(task.bound, from.bound - added_cost);
  copy_prices(from, to);
}

/// A copy of a task's problem. Only a local optimum needs a start, to be found again.
Task variant_of(const Task& task) {
  Task variant{.problem = task.problem};
  if (!task.solution.global) variant.start = task.solution;
  return variant;
}

template <typename Change>
void read_prices_after(const TaskRunner& runner, const Tasks& tasks, const Change& change) {
  const Tasks jumping =
      those(tasks, [](const Task& task) { return task.solution.solved && task.solution.prices_jump; });
  if (jumping.empty()) return;
  std::vector<Task> shifted;
  for (const Task* task : jumping) {
    shifted.push_back(variant_of(*task));
    change(shifted.back().problem);
  }
  runner.run_variants(pointers_to(shifted));
  for (std::size_t k = 0; k < jumping.size(); ++k) take_prices(runner.formulation.layout(), shifted[k], *jumping[k]);
}

bool ties_with_imports(const Formulation& formulation, const Task& task, std::size_t k) {
  const Problem& problem = task.problem;
  return formulation.is_retailers(static_cast<int>(k)) && problem.cost[k] == problem.price &&
         problem.high[k] > problem.low[k];
}

double unsold_by_tied_bids(const Formulation& formulation, const Task& task, const Solution& solution) {
  double unsold = 0;
  for (std::size_t k = 0; k < formulation.layout().injections.size(); ++k) {
    if (ties_with_imports(formulation, task, k)) unsold += task.problem.high[k] - solution.injection[k];
  }
  return unsold;
}

double tie_break(const Formulation& formulation, const Problem& problem) {
  return kTieBreak * std::max(1.0, largest_offer(formulation.layout().tree, problem));
}

// All other bids keep their outputs.
Task with_dearer_imports(const Formulation& formulation, const Task& task) {
  Task variant = variant_of(task);
  variant.problem.price += tie_break(formulation, task.problem);
  for (std::size_t k = 0; k < formulation.layout().injections.size(); ++k) {
    if (formulation.layout().injections[k].reactive || ties_with_imports(formulation, task, k)) continue;
    variant.problem.low[k] = task.solution.injection[k];
    variant.problem.high[k] = task.solution.injection[k];
  }
  return variant;
}

// Every optimum has the same prices, so only the dispatch is replaced.
void take_dispatch_if_as_cheap(const Formulation& formulation, Solution& from, Task& task) {
  if (!from.solved) return;
  Solution& to = task.solution;
  const double sold_more = unsold_by_tied_bids(formulation, task, to) - unsold_by_tied_bids(formulation, task, from);
  double cost = from.objective;
  for (int root = 0; root < formulation.layout().roots; ++root)
    cost -= tie_break(formulation, task.problem) * from.p[root];
  if (sold_more <= 0 || cost - to.objective > kFlatness * tie_break(formulation, task.problem) * sold_more) return;
  for (const auto member : {&Solution::p, &Solution::q, &Solution::l, &Solution::v, &Solution::injection}) {
    to.*member = std::move(from.*member);
  }
}

}  // namespace

void change_loads(const Formulation& formulation, double rise, Problem& problem) {
  change_loads_by_root(formulation, std::vector<double>(formulation.layout().roots, rise), problem);
}

Problem probe_of(const Formulation& formulation, Problem problem) {
  problem.price = 0;
  std::ranges::fill(problem.cost, 0);
  change_loads(formulation, kProbingRise, problem);
  return problem;
}

// A load behind a full line cannot rise, and takes its price as loads fall. Easing that line gives it the same price,
// and lets all the others rise. Only a full substation stops every load of its tree.
void raise_loads_that_can(const Formulation& formulation, const Solution& probed, Problem& problem) {
  const solver::Layout& layout = formulation.layout();
  std::vector<double> rises(layout.roots, kLoadRise);
  for (std::size_t k = 0; probed.solved && k < layout.rows.size(); ++k) {
    const solver::Limit& row = layout.rows[k];
    const double excess = limited_value(layout.tree, row, probed) - problem.max[k];
    if (excess < kLeastExcess * row.size) continue;
    if (formulation.tags()[k].kind == LimitKind::import_max_mw) {
      rises[row.node] = -kLoadRise;
    } else {
      problem.max[k] += kEasing * excess * kLoadRise / kProbingRise + kLoadRise * row.size;
    }
  }
  change_loads_by_root(formulation, rises, problem);
}

bool has_drifted(const solver::Layout& layout, const Solution& shifted, const Solution& solution) {
  double drift = 0;
  for (std::size_t j = 0; j < solution.p.size(); ++j)
    drift = std::max(drift, std::abs(shifted.p[j] - solution.p[j]) + std::abs(shifted.q[j] - solution.q[j]));
  return drift > kMostDrift * kLoadRise * layout.total_scale;
}

void copy_prices(const Solution& from, Solution& to) {
  to.price_p = from.price_p;
  to.price_q = from.price_q;
  to.multiplier = from.multiplier;
  to.exact = from.exact;
  to.global = from.global;
  to.prices_jump = false;
}

void choose_unique_prices(const TaskRunner& runner, const Tasks& tasks) {
  read_prices_after(runner, tasks, [&](Problem& problem) { change_loads(runner.formulation, kLoadRise, problem); });
  read_prices_after(runner, tasks, [&](Problem& problem) { probe_and_raise_loads(runner, problem); });
  read_prices_after(runner, tasks, [&](Problem& problem) { change_loads(runner.formulation, -kLoadRise, problem); });
}

void break_ties(const TaskRunner& runner, const Tasks& tasks) {
  const Formulation& formulation = runner.formulation;
  const Tasks tied = those(tasks, [&](const Task& task) {
    return task.solution.solved &&
           unsold_by_tied_bids(formulation, task, task.solution) > kAtBound * formulation.layout().total_scale;
  });
  std::vector<Task> variants;
  for (const Task* task : tied) variants.push_back(with_dearer_imports(formulation, *task));
  runner.run_variants(pointers_to(variants));
  for (std::size_t k = 0; k < tied.size(); ++k) take_dispatch_if_as_cheap(formulation, variants[k].solution, *tied[k]);
}

}  // namespace feedermarket
