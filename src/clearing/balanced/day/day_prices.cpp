#include "clearing/balanced/day/day_prices.hpp"

#include "clearing/balanced/uniqueness.hpp"

namespace feedermarket {
namespace {

template <typename Change>
void read_prices_after(DayRunner& runner, DayTask& task, const Change& change) {
  DayTask shifted = variant_of(task);
  for (int t = 0; t < runner.day.periods(); ++t) change(t, runner.formulation(task, t), shifted.problem.periods[t]);
  const solver::DaySolution found = runner.run_variant(shifted, task.solution);
  if (!found.solved) return;
  const bool are_both_global = found.is_global() && task.solution.is_global();
  for (int t = 0; t < runner.day.periods() && !are_both_global; ++t) {
    if (has_drifted(*task.problem.layouts[t], found.periods[t], task.solution.periods[t])) return;
  }
  copy_prices(found, task.solution);
}

}  // namespace

void choose_unique_prices(DayRunner& runner, DayTask& task) {
  if (!task.solution.prices_jump) return;
  read_prices_after(runner, task, [](int, const Formulation& formulation, solver::Problem& problem) {
    change_loads(formulation, kLoadRise, problem);
  });
  if (!task.solution.prices_jump) return;

  DayTask probe = variant_of(task);
  for (int t = 0; t < runner.day.periods(); ++t)
    probe.problem.periods[t] = probe_of(runner.formulation(task, t), task.problem.periods[t]);
  const solver::DaySolution probed = runner.least_excess(std::move(probe));
  read_prices_after(runner, task, [&](int t, const Formulation& formulation, solver::Problem& problem) {
    raise_loads_that_can(formulation, probed.periods[t], problem);
  });
  if (!task.solution.prices_jump) return;

  read_prices_after(runner, task, [](int, const Formulation& formulation, solver::Problem& problem) {
    change_loads(formulation, -kLoadRise, problem);
  });
}

void copy_prices(const solver::DaySolution& from, solver::DaySolution& to) {
  for (std::size_t t = 0; t < to.periods.size(); ++t) {
    copy_prices(from.periods[t], to.periods[t]);
    for (std::size_t r = 0; r < to.uses.size(); ++r) to.uses[r][t].energy_value = from.uses[r][t].energy_value;
  }
  to.prices_jump = false;
}

}  // namespace feedermarket
