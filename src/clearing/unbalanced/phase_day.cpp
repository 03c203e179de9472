#include "clearing/unbalanced/phase_day.hpp"
#include "clearing/broken_limit.hpp"
#include "clearing/supplies.hpp"
#include "clearing/tied/directions.hpp"
#include "clearing/unbalanced/nearest.hpp"

namespace feedermarket {
namespace {

// Two solutions of a day may differ in cost by this share of what its usual power is worth, through rounding.
constexpr double kCostRoundingShare = 1e-9;

bool goes_both_ways(const Day& day, const phases::DaySolution& solution) {
  return std::ranges::count(periods_that_go_both_ways(day, solution.uses), 1) > 0;
}

bool breaks_a_limit(const phases::DaySolution& nearest) {
  return nearest.solved &&
         std::ranges::any_of(nearest.periods, [](const auto& period) { return excess_of(period) > 0; });
}

}  // namespace

class PhaseDayClearer::Solved final : public SolvedDay {
 public:
  Solved(PhaseDayClearer& clearer, const std::vector<phases::Problem>& problems, phases::Extras extras,
         std::vector<Reservoir> reservoirs)
      : solution(clearer.solve(problems, reservoirs, {}, extras)),
        clearer_(clearer),
        problems_(problems),
        extras_(extras),
        reservoirs_(std::move(reservoirs)) {}

  [[nodiscard]] const std::vector<Reservoir>& reservoirs() const override { return reservoirs_; }
  [[nodiscard]] const solver::ReservoirUses& uses() const override { return solution.uses; }
  [[nodiscard]] double price(int reservoir, int t) const override {
    return solution.periods[t].control_prices[clearer_.formulation_.grid().ports[reservoir]];
  }
  [[nodiscard]] double objective() const override { return solution.objective; }
  [[nodiscard]] std::shared_ptr<SolvedDay> with(std::vector<Reservoir> reservoirs) const override {
    const auto variant = std::make_shared<Solved>(clearer_, problems_, extras_, std::move(reservoirs));
    return variant->solution.solved ? variant : nullptr;
  }

  [[nodiscard]] double cost_rounding() const {
    const phases::Grid& grid = clearer_.formulation_.grid();
    double prices = 0;
    for (const phases::Problem& problem : problems_) prices += std::max(phases::largest_offer(grid, problem), 1.0);
    return kCostRoundingShare * grid.usual_mw * prices;
  }

  phases::DaySolution solution;

 private:
  PhaseDayClearer& clearer_;
  const std::vector<phases::Problem>& problems_;
  phases::Extras extras_;
  std::vector<Reservoir> reservoirs_;
};

std::vector<phases::Problem> PhaseDayClearer::problems_for(std::span<const PeriodQuery> queries) const {
  std::vector<phases::Problem> problems;
  problems.reserve(queries.size());
  for (const PeriodQuery& query : queries) problems.push_back(formulation_.problem_for(query));
  return problems;
}

phases::DaySolution PhaseDayClearer::solve(const std::vector<phases::Problem>& problems,
                                           std::span<const Reservoir> reservoirs, solver::Settings settings,
                                           phases::Extras extras) {
  clearings_ += std::ssize(problems);
  phases::DaySolution found = kernel_.solve(formulation_.plan(), settings, extras, problems, reservoirs);
  if (found.solved) return found;
  settings.cautious = true;
  return kernel_.solve(formulation_.plan(), settings, extras, problems, reservoirs);
}

phases::DaySolution PhaseDayClearer::nearest(std::vector<phases::Problem> problems) {
  for (phases::Problem& problem : problems) problem = without_costs(std::move(problem));
  std::vector<Reservoir> reservoirs = formulation_.day.reservoirs();
  for (Reservoir& reservoir : reservoirs) {
    for (Reservoir::Period& period : reservoir.periods) {
      for (Mode& mode : period.modes) mode.cost = 0;
    }
  }
  return solve(problems, reservoirs, kSoftLimits, {});
}

std::vector<PhaseTask> PhaseDayClearer::clear(std::span<const PeriodQuery> queries, phases::Extras extras,
                                              bool true_schedules) {
  const Day& day = formulation_.day;
  const std::vector<phases::Problem> problems = problems_for(queries);
  const auto convex = std::make_shared<Solved>(*this, problems, extras, day.reservoirs());
  std::vector<PhaseTask> tasks(queries.size());
  if (!convex->solution.solved) {
    if (breaks_a_limit(nearest(problems))) tasks.front().bound = kNoLimit;
    return tasks;
  }
  for (int t = 0; t < day.periods(); ++t) {
    tasks[t].bound = convex->solution.periods[t].objective + constant_cost(day, t);
    for (const auto& uses : convex->solution.uses) tasks[t].bound += uses[t].mean.cost;
  }
  std::optional<DirectedDay> directed = DirectedDay{convex, std::vector<char>(queries.size())};
  if (true_schedules && goes_both_ways(day, convex->solution))
    directed = with_directions_fixed(day, convex, convex->cost_rounding());
  if (!directed) return tasks;
  phases::DaySolution& found = dynamic_cast<Solved&>(*directed->day).solution;
  // The periods are a global optimum only together.
  const bool is_certified =
      directed->day == convex && std::ranges::all_of(found.periods, &phases::Solution::is_certified);
  for (int t = 0; t < day.periods(); ++t) {
    PhaseTask& task = tasks[t] = {&queries[t], problems[t], std::move(found.periods[t]), tasks[t].bound};
    task.solution.is_certified = is_certified;
    for (std::size_t r = 0; r < day.reservoirs().size(); ++r) {
      const int control = formulation_.grid().ports[r];
      const double supply_mw = snapped_supply_mw(day.reservoirs()[r].periods[t], task.solution.controls[control]);
      for (auto* values : {&task.solution.controls, &task.problem.low, &task.problem.high})
        (*values)[control] = supply_mw;
      task.reservoirs.push_back({supply_mw, task.solution.control_prices[control], found.uses[r][t].energy_value});
    }
  }
  return tasks;
}

void PhaseDayClearer::explain(std::span<const PeriodQuery> queries, ClearedDay& failed) {
  const Day& day = formulation_.day;
  const std::vector<phases::Problem> problems = problems_for(queries);
  if (const phases::DaySolution found = nearest(problems); breaks_a_limit(found)) {
    for (int t = 0; t < day.periods(); ++t) {
      failed[t].is_blameless = excess_of(found.periods[t]) == 0;
      failed[t].diagnosis = {Diagnosis::Cause::limits,
                             kWithReservoirsHelping + broken_limits(formulation_, t, found.periods[t])};
    }
    return;
  }
  const phases::DaySolution convex = solve(problems, day.reservoirs(), {}, {});
  blame_burning_or_the_solver(convex.solved ? periods_that_go_both_ways(day, convex.uses) : std::vector<char>(),
                              failed);
}

}  // namespace feedermarket
