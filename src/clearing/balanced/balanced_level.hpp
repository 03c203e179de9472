#pragma once

#include "clearing/balanced/balanced_proofs.hpp"
#include "clearing/balanced/clearer.hpp"
#include "clearing/balanced/day/day_clearer.hpp"
#include "clearing/lower_level.hpp"

namespace feedermarket {

/// The lower level of a balanced feeder, on the tree kernel.
class BalancedLevel final : public LowerLevel {
 public:
  BalancedLevel(const Day& day, const Workers& workers) : clearer_(day, workers) {}

  std::vector<PeriodOutcome> clear(std::span<const PeriodQuery> queries) override;
  ClearedDay clear_in_detail(std::span<const PeriodQuery> queries) override;
  std::vector<PeriodBound> bound(std::span<const PeriodQuery> queries) override;
  std::vector<double> excess(std::span<const PeriodQuery> queries) override;
  Diagnosis diagnose(int t, const Admitted& admitted, const ClearedPeriod& failed) override;
  [[nodiscard]] bool proves_bounds() const override { return true; }
  Proofs* proofs() override { return &proofs_; }
  [[nodiscard]] std::int64_t clearings() const override { return clearer_.clearings(); }
  [[nodiscard]] std::string simd_name() const override { return solver::simd_target(); }

 private:
  /// The reservoirs are empty unless the whole day was cleared, and a task's bound has all of its period's cost.
  void run(std::span<const PeriodQuery> queries, Goal goal, const DayClearer::Finish& finish);

  Clearer clearer_;
  DayClearer day_clearer_{clearer_};
  BalancedProofs proofs_{clearer_};
};

}  // namespace feedermarket
