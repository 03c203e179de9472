#pragma once

#include <functional>
#include "clearing/unbalanced/phase_day.hpp"

namespace feedermarket {

/// The lower level on an OpenDSS feeder. Its clearings are local optima of the exact AC problem.
class UnbalancedLevel final : public LowerLevel {
 public:
  UnbalancedLevel(const Day& day, const Workers& workers)
      : formulation_(day),
        workers_(workers),
        arenas_(workers.count()),
        day_clearer_(formulation_, workers, clearings_) {}

  std::vector<PeriodOutcome> clear(std::span<const PeriodQuery> queries) override;
  ClearedDay clear_in_detail(std::span<const PeriodQuery> queries) override;
  std::vector<PeriodBound> bound(std::span<const PeriodQuery> queries) override;
  std::vector<double> excess(std::span<const PeriodQuery> queries) override;
  Diagnosis diagnose(int t, const Admitted& admitted, const ClearedPeriod& failed) override;
  [[nodiscard]] bool proves_bounds() const override { return false; }
  Proofs* proofs() override { return nullptr; }
  [[nodiscard]] std::int64_t clearings() const override { return clearings_; }
  [[nodiscard]] std::string simd_name() const override;

 private:
  /// It is given the query's place. Calls may come on several threads.
  using Finish = std::function<void(std::size_t, const PhaseTask&)>;

  void for_each_batch(std::span<const PeriodQuery> queries,
                      const std::function<void(std::size_t, std::vector<phases::Problem>, solver::Arena&)>& work);
  void run_single_periods(std::span<const PeriodQuery> queries, phases::Extras extras, const Finish& finish);
  void run(std::span<const PeriodQuery> queries, phases::Extras extras, bool true_schedules, const Finish& finish);

  const PhaseFormulation formulation_;
  const Workers& workers_;
  std::vector<solver::Arena> arenas_;  // By worker.
  std::int64_t clearings_ = 0;
  PhaseDayClearer day_clearer_;
};

}  // namespace feedermarket
