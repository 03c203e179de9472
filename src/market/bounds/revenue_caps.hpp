#pragma once

#include <vector>

#include "market/bounds/region.hpp"
#include "market/workbench.hpp"

namespace feedermarket {

/// Caps what one retailer, the target, can earn with any bids and a range of admissions. Each period's clearings are
/// covered by regions, and the region that sets a period's cap is cut until the caps are low enough or stop falling.
class RevenueCaps {
 public:
  RevenueCaps(Workbench& bench, const Admitted& surely, const Admitted& possibly, int target);

  /// Cuts the top region of every period once.
  void cut_once();
  /// Cuts until `least_extra_cost` reaches `goal`, or plainly will not, or the work reaches `last_work`.
  void tighten(double goal, std::int64_t last_work);

  /// The most that the target's surplus can be in a period, and in the day.
  [[nodiscard]] double cap(int t) const { return most(t, &Earnings::surplus); }
  [[nodiscard]] double day_cap() const { return day_sum(&Earnings::surplus); }
  /// The least that the target's own lifted bids add to the floor if it is paid. Infinite if it cannot be.
  [[nodiscard]] double least_extra_cost() const;

 private:
  struct Earnings {
    double surplus = 0;
    double unlifted = 0;  ///< The surplus less what it gains by selling at its own bid above its lowest.
  };
  using Measure = double Earnings::*;

  enum class Output { any, part, all };

  struct Leaf {
    Region region;
    Output output = Output::any;
    bool is_narrowed = true;
    bool can_be_cut = true;
    Earnings cap;
  };

  struct Period {
    Box box;
    std::vector<Leaf> leaves;
    Earnings attained;  ///< By true clearings, so no cap can fall below it.
  };

  [[nodiscard]] double most(int t, Measure measure) const;
  [[nodiscard]] double day_sum(Measure measure) const;
  [[nodiscard]] double need() const;
  [[nodiscard]] Earnings cap_of(const Box& box, const Leaf& leaf) const;
  void sample_clearings();
  /// Returns false if no period's top region could be cut.
  bool cut_top_regions(const std::vector<int>& periods, Measure measure);
  /// The leaves that replace one; none if no cut is worth making.
  [[nodiscard]] std::vector<Leaf> parts_of(const Box& box, const Leaf& leaf) const;
  [[nodiscard]] std::vector<Leaf> parts_by_output(const Box& box, const Leaf& leaf) const;

  Workbench& bench_;
  const Rules& rules_;
  const Formulation& formulation_;
  int target_;
  int injection_;  ///< The target's.
  std::vector<Period> periods_;
  bool is_sampled_ = false;
};

}  // namespace feedermarket
