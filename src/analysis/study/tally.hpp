#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/study/plan.hpp"

namespace feedermarket::studies {

/// Adds up runs of one scenario.
class Tally {
 public:
  Tally(const Scenario& scenario, int draws);

  void add(const Run& run, const DayRecord& record);
  [[nodiscard]] ScenarioOutcome outcome() const;
  /// Sums over all draws, in the order of the scenario's connected buses.
  [[nodiscard]] const std::vector<BusDay>& buses() const { return buses_; }

 private:
  struct Seller {
    StudyRetailer sums;
    Series revenue_by_draw;
    double daily_mean = 0;  // Welford's running mean and sum of squared deviations.
    double daily_squares = 0;
  };

  void add_retailer(Seller& seller, const RetailerDay& day, int draw) const;

  int draws_;
  ScenarioOutcome sums_;
  Series gaps_;
  std::vector<Seller> sellers_;
  std::vector<BusDay> buses_;
  std::map<std::string, StudyLimit> limits_;
  std::map<std::string, StudyEasing> easings_;
};

}  // namespace feedermarket::studies
