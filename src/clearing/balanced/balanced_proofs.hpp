#pragma once

#include "clearing/balanced/clearer.hpp"
#include "clearing/proofs.hpp"

namespace feedermarket {

class BalancedProofs final : public Proofs {
 public:
  explicit BalancedProofs(Clearer& clearer);

  [[nodiscard]] const std::vector<Injection>& injections() const override { return injections_; }
  [[nodiscard]] int injection_of(int retailer) const override { return formulation_.active_injection(retailer); }
  [[nodiscard]] std::vector<Cone> cones() const override;
  [[nodiscard]] bool bounds_costs() const override { return !clearer_.day().has_flexible_demand(); }
  std::vector<std::optional<Dispatch>> find_witnesses(std::span<const WitnessQuery> queries) override;
  std::vector<RegionFloor> find_floors(std::span<const RegionQuery> queries) override;
  double most_cost(int t) override { return clearer_.most_cost(t); }
  [[nodiscard]] std::vector<Region> first_regions(const Box& box, int root) const override;
  bool narrow(const Box& box, Region& region) const override;
  [[nodiscard]] int narrowing_work() const override;

 private:
  Clearer& clearer_;
  const Formulation& formulation_;  ///< The first period's, for what all periods share.
  std::vector<Injection> injections_;
};

}  // namespace feedermarket
