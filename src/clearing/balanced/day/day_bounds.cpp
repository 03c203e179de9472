#include "clearing/balanced/day/day_bounds.hpp"

#include <numeric>

namespace feedermarket {
namespace {

using solver::DaySolution;

enum class Costs { count, ignored };

/// By how much a reservoir's schedule may be from the best at the solution's prices. By weak duality, any energy values
/// bound that.
double most_regret(const DayRunner& runner, const DaySolution& solution, int r, Costs costs) {
  const Reservoir& reservoir = runner.day.reservoirs()[r];
  const std::vector<solver::ReservoirUse>& uses = solution.uses[r];
  double least = -uses[0].energy_value * reservoir.kept * reservoir.initial_mwh / reservoir.hours;
  double own = 0;
  for (int t = 0; t < std::ssize(uses); ++t) {
    Reservoir::Period period = reservoir.periods[t];
    for (Mode& mode : period.modes) mode.cost = costs == Costs::count ? mode.cost : 0;
    const double price = runner.price_for(solution, r, t);
    const double holding_cost =
        uses[t].energy_value - (t + 1 < std::ssize(uses) ? reservoir.kept * uses[t + 1].energy_value : 0);
    least += least_net_cost(period, price, uses[t].energy_value);
    least += holding_cost * (holding_cost > 0 ? period.least_mwh : period.most_mwh) / reservoir.hours;
    own += net_cost(uses[t].mean, price, 0);
  }
  return own - least;
}

/// For each of `periods`, a bound on its cost when it may buy the reservoirs' power at `price(reservoir, t)`.
template <typename Price>
std::vector<double> priced_bounds(DayRunner& runner, const DayTask& task, const std::vector<int>& periods,
                                  const Price& price) {
  std::vector<double> bounds(periods.size());
  const auto prepare = [&](int n, const Formulation& formulation, solver::Problem& problem) {
    const int t = periods[n];
    problem = task.problem.periods[t];
    for (int r = 0; r < std::ssize(runner.day.reservoirs()); ++r) {
      const int k = formulation.injection_of_reservoir(r);
      problem.low[k] = runner.day.reservoirs()[r].periods[t].least_supply_mw();
      problem.high[k] = runner.day.reservoirs()[r].periods[t].most_supply_mw();
      problem.cost[k] = price(r, t);
    }
  };
  runner.clearer.run_with(task.limits, periods, Goal::bound, prepare,
                          [&](int n, const Formulation&, const Task& period) { bounds[n] = period.bound; });
  return bounds;
}

// Power at the wholesale price, and energy worth nothing.
std::vector<double> bounds_without_a_solution(DayRunner& runner, const DayTask& task) {
  std::vector<int> periods(runner.day.periods());
  std::iota(periods.begin(), periods.end(), 0);
  const auto price = [&](int /*reservoir*/, int t) { return task.problem.periods[t].price; };
  std::vector<double> bounds = priced_bounds(runner, task, periods, price);
  for (const int t : periods) {
    for (const Reservoir& reservoir : runner.day.reservoirs())
      bounds[t] += least_net_cost(reservoir.periods[t], price(0, t), 0);
  }
  return bounds;
}

}  // namespace

std::vector<int> local_periods(const DaySolution& solution) {
  std::vector<int> periods;
  for (int t = 0; t < std::ssize(solution.periods); ++t) {
    if (!solution.periods[t].global) periods.push_back(t);
  }
  return periods;
}

std::vector<double> day_bounds(DayRunner& runner, const DayTask& task) {
  const DaySolution& solution = task.solution;
  std::vector<double> bounds(runner.day.periods(), kNoLimit);
  if (task.is_infeasible) return bounds;
  if (!solution.solved) return bounds_without_a_solution(runner, task);
  const int reservoirs = static_cast<int>(solution.uses.size());
  const auto price = [&](int r, int t) { return runner.price_for(solution, r, t); };

  std::ranges::transform(solution.periods, bounds.begin(), &solver::Solution::bound);
  const std::vector<int> local = local_periods(solution);
  const std::vector<double> priced = priced_bounds(runner, task, local, price);
  for (std::size_t n = 0; n < local.size(); ++n) {
    const int t = local[n];
    bounds[t] = priced[n];
    for (int r = 0; r < reservoirs; ++r) bounds[t] -= price(r, t) * solution.uses[r][t].mean.supply_mw;
  }
  for (int r = 0; r < reservoirs; ++r) {
    const double regret = most_regret(runner, solution, r, Costs::count) / runner.day.periods();
    for (int t = 0; t < runner.day.periods(); ++t) bounds[t] += solution.uses[r][t].mean.cost - regret;
  }
  return bounds;
}

bool proves_excess(const DayRunner& runner, const DayTask& task, const DaySolution& nearest) {
  if (!nearest.is_global()) return false;
  double least = 0;
  for (const solver::Solution& period : nearest.periods) least += period.bound;
  for (int r = 0; r < std::ssize(task.problem.reservoirs); ++r)
    least -= most_regret(runner, nearest, r, Costs::ignored);
  return least > 0;
}

}  // namespace feedermarket
