#include "clearing/balanced/balanced_level.hpp"

#include "clearing/balanced/diagnosis.hpp"
#include "clearing/balanced/dispatch.hpp"
#include "clearing/balanced/infeasibility.hpp"
#include "clearing/broken_limit.hpp"

namespace feedermarket {
namespace {

void add_held_reservoirs(const Formulation& formulation, const Task& task, const PeriodQuery& query,
                         Dispatch& dispatch) {
  for (int r = 0; r < std::ssize(formulation.day().reservoirs()); ++r) {
    const int k = formulation.injection_of_reservoir(r);
    const double price = task.solution.price_p[formulation.layout().injections[k].node];
    add_held_reservoir(formulation.day(), query, r, task.solution.injection[k], price, dispatch);
  }
}

}  // namespace

void BalancedLevel::run(std::span<const PeriodQuery> queries, Goal goal, const DayClearer::Finish& finish) {
  const Day& day = clearer_.day();
  const auto finish_period = [&](int k, const Formulation& formulation, Task& task,
                                 std::vector<ReservoirDispatch> reservoirs) {
    if (!day.input.flexible_loads.empty()) task.bound += constant_cost(day, task.period);
    finish(k, formulation, task, std::move(reservoirs));
  };
  if (is_whole_day(clearer_.day(), queries)) return day_clearer_.run(queries, goal, finish_period);
  const auto prepare = [&](int k, const Formulation& formulation, solver::Problem& problem) {
    formulation.fill(queries[k], problem);
  };
  clearer_.run(periods_of(queries), goal, prepare,
               [&](int k, const Formulation& formulation, Task& task) { finish_period(k, formulation, task, {}); });
}

std::vector<PeriodOutcome> BalancedLevel::clear(std::span<const PeriodQuery> queries) {
  std::vector<PeriodOutcome> outcomes(queries.size());
  run(queries, Goal::clearing, [&](int k, const Formulation& formulation, const Task& task, auto reservoirs) {
    const Dispatch* reference = queries[k].reference;
    if (reference == nullptr) outcomes[k].bound = task.bound;
    if (!task.solution.solved) return;
    Dispatch& dispatch = outcomes[k].dispatch.emplace(read_dispatch(formulation, task));
    add_reservoirs(clearer_.day(), task.period, std::move(reservoirs), dispatch);
    if (reference != nullptr) add_held_reservoirs(formulation, task, queries[k], dispatch);
  });
  return outcomes;
}

ClearedDay BalancedLevel::clear_in_detail(std::span<const PeriodQuery> queries) {
  ClearedDay cleared(queries.size());
  run(queries, Goal::clearing, [&](int k, const Formulation& formulation, const Task& task, auto reservoirs) {
    cleared[k] = {
        .bids = {queries[k].bids.begin(), queries[k].bids.end()}, .bound = task.bound, .unstable = task.unstable};
    if (!task.solution.solved) return;
    cleared[k].report = report_period(formulation, task, *queries[k].admitted);
    add_reservoirs(clearer_.day(), task.period, std::move(reservoirs), cleared[k].report->dispatch);
  });
  if (is_whole_day(clearer_.day(), queries) && !cleared.front().report) day_clearer_.explain(queries, cleared);
  return cleared;
}

std::vector<PeriodBound> BalancedLevel::bound(std::span<const PeriodQuery> queries) {
  std::vector<PeriodBound> bounds(queries.size());
  run(queries, Goal::bound, [&](int k, const Formulation& formulation, const Task& task, const auto& /*reservoirs*/) {
    bounds[k] = {.bound = task.bound, .is_attained = task.solution.solved && task.solution.global};
    if (task.solution.solved) bounds[k].p_mw = retailers_outputs(formulation, task.solution);
  });
  return bounds;
}

std::vector<double> BalancedLevel::excess(std::span<const PeriodQuery> queries) {
  std::vector<double> excesses(queries.size());
  clearer_.workers().run(static_cast<int>(queries.size()), [&](int k, int) {
    const Formulation& formulation = clearer_.formulation(queries[k].period, Limits::all);
    solver::Problem problem;
    formulation.fill(queries[k], problem);
    problem.price = 0;
    std::ranges::fill(problem.cost, 0);
    const std::optional<solver::Solution> nearest = least_excess(formulation, problem);
    excesses[k] = !nearest ? kNoLimit : nearest->objective < kFeasibleExcess ? 0 : nearest->objective;
  });
  return excesses;
}

Diagnosis BalancedLevel::diagnose(int t, const Admitted& admitted, const ClearedPeriod& failed) {
  if (!failed.unstable) return examine_period(clearer_.formulation(t, Limits::all), t, admitted);
  return {.text = kBeyondStability};
}

}  // namespace feedermarket
