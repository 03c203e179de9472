#pragma once

#include "clearing/unbalanced/phase_report.hpp"
#include "solver/phases/kernel.hpp"

namespace feedermarket {

/// Clears a day whose periods reservoirs tie together. The queries are the whole day, in order.
class PhaseDayClearer {
 public:
  PhaseDayClearer(const PhaseFormulation& formulation, const Workers& workers, std::int64_t& clearings)
      : formulation_(formulation), kernel_(workers), clearings_(clearings) {}

  /// All of them are solved, or none. Without `true_schedules`, a store may go both ways at once.
  std::vector<PhaseTask> clear(std::span<const PeriodQuery> queries, phases::Extras extras, bool true_schedules);
  /// For a day that failed, though each period clears with its reservoirs free.
  void explain(std::span<const PeriodQuery> queries, ClearedDay& failed);

 private:
  class Solved;

  [[nodiscard]] std::vector<phases::Problem> problems_for(std::span<const PeriodQuery> queries) const;
  phases::DaySolution solve(const std::vector<phases::Problem>& problems, std::span<const Reservoir> reservoirs,
                            solver::Settings settings, phases::Extras extras);
  phases::DaySolution nearest(std::vector<phases::Problem> problems);

  const PhaseFormulation& formulation_;
  phases::DayKernel kernel_;
  std::int64_t& clearings_;
};

}  // namespace feedermarket
