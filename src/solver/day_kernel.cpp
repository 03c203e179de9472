#include "solver/day_kernel.hpp"
#include "solver/day_iteration.hpp"
#include "solver/lane_batch.hpp"
#include "solver/step_rule.hpp"

namespace feedermarket::solver {
namespace {

using Batches = std::vector<std::unique_ptr<BalancedBatch>>;

Ties ties_of(const DayProblem& day, const DaySolution* start) {
  double largest = 0;
  for (std::size_t t = 0; t < day.periods.size(); ++t)
    largest = std::max(largest, largest_offer(day.layouts[t]->tree, day.periods[t]));
  Ties ties{.reservoirs = day.reservoirs,
            .price_scale = price_scale_of(day.reservoirs, largest),
            .start = start != nullptr ? &start->uses : nullptr};
  const Layout& layout = *day.layouts.front();
  for (const int k : layout.ports) ties.reservoir_of_port.push_back(layout.injections[k].reservoir);
  return ties;
}

/// The periods in groups that share a layout and fit the lanes.
std::vector<std::vector<int>> group_periods(const DayProblem& day) {
  std::vector<std::vector<int>> groups;
  for (int t = 0; t < std::ssize(day.periods); ++t) {
    const auto has_room = [&](const std::vector<int>& group) {
      return day.layouts[group[0]] == day.layouts[t] && std::ssize(group) < day_lanes();
    };
    auto group = std::ranges::find_if(groups, has_room);
    if (group == groups.end()) group = groups.emplace(group);
    group->push_back(t);
  }
  return groups;
}

/// The largest change in any price as all loads rise a little.
double price_response(DayIteration& iteration, const Batches& batches, const Workers& workers) {
  const int count = static_cast<int>(batches.size());
  workers.run(count, [&](int k, int) { batches[k]->reduce_load_rise(); });
  const std::span<const double> value_steps = iteration.value_steps_for_price_steps();
  std::vector<double> responses(count);
  workers.run(count, [&](int k, int) { responses[k] = batches[k]->finish_load_rise(value_steps); });
  return std::ranges::max(responses);
}

DaySolution solution_of(DayIteration& iteration, const Batches& batches, const Workers& workers, std::size_t periods) {
  const Termination& termination = iteration.termination();
  DaySolution found{.stop = termination.stop(),
                    .solved = has_converged(termination.stop()),
                    .iterations = termination.iterations(),
                    .periods = std::vector<Solution>(periods)};
  workers.run(static_cast<int>(batches.size()), [&](int k, int) { batches[k]->store(found.periods); });
  for (Solution& period : found.periods) {
    period.stop = found.stop;
    period.solved = found.solved;
    period.saddle = false;
    found.objective += period.objective;
  }
  iteration.reservoirs().store(found.uses, found.objective);
  found.saddle = iteration.is_at_saddle() && !found.is_global();
  found.prices_jump = found.solved && !(price_response(iteration, batches, workers) < kPriceJump);
  return found;
}

}  // namespace

DaySolution DayKernel::solve(const DayProblem& problem, const Settings& settings, const DaySolution* start) {
  const Workers& workers = workers_for_day(workers_, problem.periods.size() * problem.layouts[0]->nodes.size());
  const Ties ties = ties_of(problem, start);
  PortValues ports(static_cast<int>(problem.periods.size()), static_cast<int>(problem.reservoirs.size()));
  const BatchInputs inputs{problem, settings, start, ties.price_scale, ports};
  const std::vector<std::vector<int>> groups = group_periods(problem);
  if (arenas_.size() < groups.size()) arenas_.resize(groups.size());
  Batches batches(groups.size());
  std::vector<PeriodBatch*> plain(groups.size());
  workers.run(static_cast<int>(groups.size()), [&](int k, int) {
    batches[k] = make_batch(inputs, groups[k], arenas_[k]);
    plain[k] = batches[k].get();
  });
  DayIteration iteration({ties, settings, ports, std::move(plain), workers, band_memory_, Convexifying::by_batches});
  iteration.solve();
  return solution_of(iteration, batches, workers, problem.periods.size());
}

}  // namespace feedermarket::solver
