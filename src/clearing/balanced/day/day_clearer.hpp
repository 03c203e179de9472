#pragma once

#include <array>
#include <optional>
#include <span>

#include "clearing/balanced/day/day_task.hpp"

namespace feedermarket {

/// Clears days whose periods are tied together by reservoirs. The queries of a call are the whole day, in order.
class DayClearer {
 public:
  explicit DayClearer(Clearer& clearer) : runner_(clearer), day_(clearer.day()) {}

  /// Ends each period as Clearer::run() does. Its task has the reservoirs' supplies fixed, and its bound
  /// counts their cost.
  using Finish = std::function<void(int t, const Formulation&, Task&, std::vector<ReservoirDispatch>)>;
  /// `goal` is a bound or a clearing.
  void run(std::span<const PeriodQuery> queries, Goal goal, const Finish& finish);

  /// See find_what_is_to_blame().
  void explain(std::span<const PeriodQuery> queries, ClearedDay& failed);

 private:
  struct Answer {
    DayTask task;
    std::vector<double> bounds;
  };

  Answer solve(std::span<const PeriodQuery> queries, Goal goal);
  Answer solve_with(Limits limits, std::span<const PeriodQuery> queries, Goal goal);
  std::optional<Answer> try_without_shedding(std::span<const PeriodQuery> queries);
  void make_true_schedules(DayTask& task);
  const solver::DaySolution& without_retailers(Limits limits);
  [[nodiscard]] bool keeps_other_limits(const DayTask& task) const;
  /// Moves period t out of a solved task.
  Task take_period(DayTask& task, int t, std::vector<ReservoirDispatch>& reservoirs) const;

  DayRunner runner_;
  const Day& day_;
  std::array<std::optional<solver::DaySolution>, 2> without_retailers_;  ///< By Limits.
};

}  // namespace feedermarket
