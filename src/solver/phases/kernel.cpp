#include "solver/phases/kernel.hpp"

#include <numeric>

#include "solver/day_iteration.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/phases/kernel.cpp"
#include <hwy/foreach_target.h>  // includes this file again for each target

#include "solver/phases/periods-inl.hpp"
#include "solver/phases/tied-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::phases::HWY_NAMESPACE {

void solve_periods(const Plan& plan, const Settings& settings, Extras extras, std::span<const Problem> problems,
                   std::span<Solution> solutions, Arena& arena) {
  for (std::size_t first = 0; first < problems.size(); first += kLanes) {
    const std::size_t count = std::min<std::size_t>(kLanes, problems.size() - first);
    Batch batch;
    std::array<Solution*, kLanes> found;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      batch[lane] = &problems[first + std::min(lane, count - 1)];
      found[lane] = &solutions[first + std::min(lane, count - 1)];
    }
    arena.rewind();
    SinglePeriods(plan, settings, batch, arena).solve(extras, std::span(found).first(count));
  }
}

void solve_day(const Plan& plan, Extras extras, std::span<const Problem> periods, DayIteration::Inputs& inputs,
               std::deque<Arena>& arenas, DaySolution& found) {
  std::vector<int> all(periods.size());
  std::iota(all.begin(), all.end(), 0);
  const int count = (static_cast<int>(all.size()) + kLanes - 1) / kLanes;
  if (std::ssize(arenas) < count) arenas.resize(count);
  std::vector<std::unique_ptr<TiedPeriods>> batches(count);
  inputs.batches.resize(count);
  inputs.workers.run(count, [&](int k, int) HWY_ATTR {
    const std::span rest = std::span(all).subspan(static_cast<std::size_t>(k) * kLanes);
    arenas[k].rewind();
    batches[k] =
        std::make_unique<TiedPeriods>(plan, inputs.settings, periods, inputs.ties.price_scale,
                                      rest.first(std::min<std::size_t>(kLanes, rest.size())), inputs.ports, arenas[k]);
    inputs.batches[k] = batches[k].get();
  });
  DayIteration iteration(inputs);
  iteration.solve();
  inputs.workers.run(count,
                     [&](int k, int) HWY_ATTR { batches[k]->store(iteration.termination(), extras, found.periods); });
  found.solved = std::ranges::all_of(found.periods, &Solution::solved);
  for (const Solution& period : found.periods) found.objective += period.objective;
  iteration.reservoirs().store(found.uses, found.objective);
}

}  // namespace feedermarket::solver::phases::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace feedermarket::solver::phases {

HWY_EXPORT(solve_periods);
HWY_EXPORT(solve_day);

std::vector<Solution> solve(const Plan& plan, const Settings& settings, Extras extras,
                            std::span<const Problem> problems, Arena& arena) {
  std::vector<Solution> solutions(problems.size());
  HWY_DYNAMIC_DISPATCH(solve_periods)(plan, settings, extras, problems, solutions, arena);
  return solutions;
}

DaySolution DayKernel::solve(const Plan& plan, const Settings& settings, Extras extras, std::vector<Problem> periods,
                             std::span<const Reservoir> reservoirs) {
  double largest = 0;
  for (Problem& period : periods) {
    for (const int control : plan.grid.ports) {
      for (auto* values : {&period.low, &period.high, &period.cost}) (*values)[control] = 0;
    }
    largest = std::max(largest, largest_offer(plan.grid, period));
  }
  Ties ties{reservoirs, std::vector<int>(reservoirs.size()), price_scale_of(reservoirs, largest)};
  std::iota(ties.reservoir_of_port.begin(), ties.reservoir_of_port.end(), 0);
  PortValues ports(static_cast<int>(periods.size()), static_cast<int>(reservoirs.size()));
  const Workers& workers = workers_for_day(workers_, periods.size() * plan.rows.size());
  DayIteration::Inputs inputs{ties, settings, ports, {}, workers, band_memory_, Convexifying::by_damping};
  DaySolution found{.periods = std::vector<Solution>(periods.size())};
  HWY_DYNAMIC_DISPATCH(solve_day)(plan, extras, periods, inputs, arenas_, found);
  return found;
}

}  // namespace feedermarket::solver::phases
#endif
