#pragma once

#include <span>
#include <vector>

#include "clearing/balanced/clearer.hpp"
#include "solver/day_kernel.hpp"

namespace feedermarket {

/// A whole day's problem on its way through the kernel.
struct DayTask {
  Limits limits = Limits::reachable;
  solver::DayProblem problem;
  solver::DaySolution solution;
  bool is_infeasible = false;  ///< It was shown that the limits cannot be met.
  /// By period: a store's direction was fixed, at a cost. Empty if none was.
  std::vector<char> has_fixed_direction;
};

/// The day kernel, with what it takes to make its problems and to count its work.
class DayRunner {
 public:
  explicit DayRunner(Clearer& periods) : clearer(periods), day(periods.day()), kernel_(periods.workers()) {}

  Clearer& clearer;
  const Day& day;

  /// The queries are the whole day, in order.
  [[nodiscard]] DayTask task_for(std::span<const PeriodQuery> queries, Limits limits) const;
  [[nodiscard]] const Formulation& formulation(const DayTask& task, int t) const {
    return clearer.formulation(t, task.limits);
  }
  /// By how much two solutions of a task may differ in cost through rounding.
  [[nodiscard]] double cost_rounding(const DayTask& task) const;
  [[nodiscard]] double price_for(const solver::DaySolution& solution, int reservoir, int t) const;

  /// An optimum beyond the limit of voltage stability is not `solved`.
  solver::DaySolution run(const DayTask& task, const solver::Settings& settings,
                          const solver::DaySolution* start = nullptr);
  /// With the usual steps, and with short ones if those fail.
  solver::DaySolution run_until_solved(const DayTask& task, const solver::DaySolution* start);
  /// For a task that differs a little from one with this solution. Only a local optimum needs a start, to be found
  /// again.
  solver::DaySolution run_variant(const DayTask& task, const solver::DaySolution& near) {
    return run_until_solved(task, near.is_global() ? nullptr : &near);
  }
  /// The dispatch that breaks the limits least, whatever it costs.
  solver::DaySolution least_excess(DayTask task);

 private:
  solver::DayKernel kernel_;
};

/// A task's problem alone, to be changed and solved.
inline DayTask variant_of(const DayTask& task) { return {.limits = task.limits, .problem = task.problem}; }

}  // namespace feedermarket
