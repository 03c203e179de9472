#include "clearing/balanced/day/day_clearer.hpp"

#include <cmath>
#include <map>

#include "clearing/balanced/day/day_bounds.hpp"
#include "clearing/balanced/day/day_diagnosis.hpp"
#include "clearing/balanced/day/day_prices.hpp"
#include "clearing/balanced/day/optimum.hpp"
#include "clearing/balanced/uniqueness.hpp"
#include "clearing/supplies.hpp"
#include "clearing/tied/directions.hpp"

namespace feedermarket {
namespace {

class SolvedTask final : public SolvedDay {
 public:
  SolvedTask(DayRunner& runner, DayTask solved) : task(std::move(solved)), runner_(runner) {}

  [[nodiscard]] const std::vector<Reservoir>& reservoirs() const override { return task.problem.reservoirs; }
  [[nodiscard]] const solver::ReservoirUses& uses() const override { return task.solution.uses; }
  [[nodiscard]] double price(int reservoir, int t) const override {
    return runner_.price_for(task.solution, reservoir, t);
  }
  [[nodiscard]] double objective() const override { return task.solution.objective; }

  [[nodiscard]] std::shared_ptr<SolvedDay> with(std::vector<Reservoir> reservoirs) const override {
    DayTask variant = variant_of(task);
    variant.problem.reservoirs = std::move(reservoirs);
    variant.solution = runner_.run_variant(variant, task.solution);
    if (!variant.solution.solved && !task.solution.is_global())
      variant.solution = runner_.run_until_solved(variant, nullptr);
    leave_saddle(runner_, variant);
    return variant.solution.solved ? std::make_shared<SolvedTask>(runner_, std::move(variant)) : nullptr;
  }

  DayTask task;

 private:
  DayRunner& runner_;
};

std::optional<DayTask> with_directions_fixed(DayRunner& runner, const DayTask& convex) {
  std::optional<DirectedDay> found =
      with_directions_fixed(runner.day, std::make_shared<SolvedTask>(runner, convex), runner.cost_rounding(convex));
  if (!found) return std::nullopt;
  DayTask task = std::move(dynamic_cast<SolvedTask&>(*found->day).task);
  task.has_fixed_direction = std::move(found->has_fixed_direction);
  return task;
}

bool goes_both_ways(const Day& day, const solver::DaySolution& solution) {
  return std::ranges::count(periods_that_go_both_ways(day, solution.uses), 1) > 0;
}

}  // namespace

bool DayClearer::keeps_other_limits(const DayTask& task) const {
  for (int t = 0; t < day_.periods(); ++t) {
    if (!runner_.formulation(task, t).keeps_other_limits(task.solution.periods[t])) return false;
  }
  return true;
}

const solver::DaySolution& DayClearer::without_retailers(Limits limits) {
  std::optional<solver::DaySolution>& known = without_retailers_[static_cast<int>(limits)];
  if (known) return *known;
  const std::vector<double> no_bids(day_.retailers());
  const Admitted nobody(day_.retailers());
  std::vector<PeriodQuery> queries(day_.periods(), {0, no_bids, &nobody});
  for (int t = 0; t < day_.periods(); ++t) queries[t].period = t;
  DayTask task = runner_.task_for(queries, limits);
  find_optimum(runner_, task);
  improve_local_optimum(runner_, task);
  return known.emplace(std::move(task.solution));
}

// Where fixing directions costs nothing, the convex problem's prices hold, and nothing is lost of exactness.
void DayClearer::make_true_schedules(DayTask& task) {
  if (!goes_both_ways(day_, task.solution)) return choose_unique_prices(runner_, task);
  std::optional<DayTask> fixed = with_directions_fixed(runner_, task);
  if (!fixed) {
    task.solution.solved = false;
    return;
  }
  const bool is_free =
      task.solution.is_global() && fixed->solution.objective <= task.solution.objective + runner_.cost_rounding(task);
  choose_unique_prices(runner_, is_free ? task : *fixed);
  if (is_free) {
    copy_prices(task.solution, fixed->solution);
    fixed->has_fixed_direction.clear();
  }
  task = std::move(*fixed);
}

DayClearer::Answer DayClearer::solve_with(Limits limits, std::span<const PeriodQuery> queries, Goal goal) {
  DayTask task = runner_.task_for(queries, limits);
  find_optimum(runner_, task);
  if (goal == Goal::clearing && !task.is_infeasible && !task.solution.is_global()) {
    improve_local_optimum(runner_, task);
    const solver::DaySolution& rival = without_retailers(limits);
    if (rival.solved) undercut(runner_, task, rival);
  }
  std::vector<double> bounds = day_bounds(runner_, task);
  if (goal == Goal::clearing && task.solution.solved) make_true_schedules(task);
  return {std::move(task), std::move(bounds)};
}

// Shedding adds an unknown to every bus, and most days need none.
std::optional<DayClearer::Answer> DayClearer::try_without_shedding(std::span<const PeriodQuery> queries) {
  DayTask task = runner_.task_for(queries, Limits::reachable);
  task.solution = runner_.run(task, {});
  const solver::DaySolution& solution = task.solution;
  if (!solution.is_global() || solution.prices_jump || goes_both_ways(day_, solution) || !keeps_other_limits(task))
    return std::nullopt;
  for (int t = 0; t < day_.periods(); ++t) {
    if (!needs_no_shedding(day_, t, solution.periods[t])) return std::nullopt;
  }
  std::vector<double> bounds = day_bounds(runner_, task);
  return Answer{std::move(task), std::move(bounds)};
}

DayClearer::Answer DayClearer::solve(std::span<const PeriodQuery> queries, Goal goal) {
  if (day_.may_shed()) {
    std::optional<Answer> answer = try_without_shedding(queries);
    return answer ? std::move(*answer) : solve_with(Limits::all, queries, goal);
  }
  Answer answer = solve_with(Limits::reachable, queries, goal);
  const bool is_sound = answer.task.solution.solved && keeps_other_limits(answer.task);
  const bool is_infeasible = std::ranges::count(answer.bounds, kNoLimit) > 0;
  return is_sound || is_infeasible ? std::move(answer) : solve_with(Limits::all, queries, goal);
}

Task DayClearer::take_period(DayTask& task, int t, std::vector<ReservoirDispatch>& reservoirs) const {
  const Formulation& formulation = runner_.formulation(task, t);
  Task period{
      .period = t, .problem = std::move(task.problem.periods[t]), .solution = std::move(task.solution.periods[t])};
  period.solution.solved = true;
  if (!task.has_fixed_direction.empty() && task.has_fixed_direction[t] != 0) period.solution.exact = false;
  for (int r = 0; r < std::ssize(day_.reservoirs()); ++r) {
    const int k = formulation.injection_of_reservoir(r);
    const double supply_mw = snapped_supply_mw(day_.reservoirs()[r].periods[t], period.solution.injection[k]);
    period.problem.low[k] = supply_mw;
    period.problem.high[k] = supply_mw;
    period.solution.injection[k] = supply_mw;
    reservoirs.push_back({supply_mw, period.solution.price_p[formulation.layout().injections[k].node],
                          task.solution.uses[r][t].energy_value});
  }
  return period;
}

void DayClearer::run(std::span<const PeriodQuery> queries, Goal goal, const Finish& finish) {
  auto [task, bounds] = solve(queries, goal);
  const bool is_solved = task.solution.solved;
  std::vector<Task> periods(day_.periods());
  std::vector<std::vector<ReservoirDispatch>> reservoirs(day_.periods());
  std::map<int, Tasks> by_state;
  for (int t = 0; t < day_.periods(); ++t) {
    if (is_solved) periods[t] = take_period(task, t, reservoirs[t]);
    periods[t].period = t;
    periods[t].bound = bounds[t];
    by_state[day_.state_in(t)].push_back(&periods[t]);
  }
  solver::Arena arena;
  for (const auto& [state, tasks] : by_state) {
    if (goal == Goal::clearing) break_ties({runner_.formulation(task, tasks.front()->period), arena}, tasks);
  }
  runner_.clearer.workers().run(day_.periods(), [&](int t, int) {
    finish(t, runner_.formulation(task, t), periods[t], std::move(reservoirs[t]));
  });
}

void DayClearer::explain(std::span<const PeriodQuery> queries, ClearedDay& failed) {
  find_what_is_to_blame(runner_, queries, failed);
}

}  // namespace feedermarket
