#pragma once

#include <vector>

#include "market/bounds/region_floor.hpp"
#include "market/bounds/weighting.hpp"

namespace feedermarket {

/// Bounds what one retailer, the target, can earn with any bids and a range of admissions, and what a day that pays
/// it must cost. Each period's clearings are covered by regions, and those that set the bound are split.
class RevenueCaps {
 public:
  RevenueCaps(SearchState& search, const Admitted& surely, const Admitted& possibly, int target);

  /// Splits, in every period, the region with the highest cap.
  void split_once();
  /// Splits until `least_total` reaches `goal`, or stops rising, or the work reaches `last_work`.
  void tighten(double goal, std::int64_t last_work);

  /// The most that the target's net revenue can be in a period, and in the day.
  [[nodiscard]] double cap(int t) const;
  [[nodiscard]] double day_cap() const;
  [[nodiscard]] bool might_be_paid() const { return day_cap() >= need(); }
  /// A bound on the total of any day on which the target is paid. Infinite if it cannot be.
  [[nodiscard]] double least_total() const;

 private:
  /// How much of what it has the target sells. `some` is a part or all of it.
  enum class Sale { none, some, part, all };

  struct Leaf {
    Region region;
    Sale sale = Sale::some;
    bool is_narrowed = true;
    bool has_own_floor = false;
    bool burns = false;  ///< Whether the relaxation that gave its floor burns power.
    bool can_be_split = true;
    /// The dispatch alone, at the lowest bids, costs at least  floor + slope * the target's output.
    double floor = -kNoLimit;
    double slope = 0;
    std::vector<Tradeoff> corners;  ///< At any weight, no clearing in the region scores below all of these.
  };

  struct Period {
    Box box;
    double floor = 0;
    std::vector<Leaf> leaves;
    std::vector<Tradeoff> attained;  ///< By true clearings, past which no bound can rise.
  };

  [[nodiscard]] double need() const;
  [[nodiscard]] double lifting_cost(const Box& box, int i, double bid, double output_mw) const;
  [[nodiscard]] std::vector<Tradeoff> corners_of(const Period& period, const Leaf& leaf) const;
  [[nodiscard]] WeightedBound bound() const;
  void sample_clearings();
  void find_floors(const std::vector<int>& periods);
  [[nodiscard]] static std::vector<Leaf>::iterator lowest_leaf(Period& period, double weight);
  void split_lowest_regions(const std::vector<int>& periods, double weight);
  /// The leaves that replace one; none if no split is worth making.
  [[nodiscard]] std::vector<Leaf> parts_of(const Box& box, const Leaf& leaf, double weight) const;
  [[nodiscard]] std::vector<Leaf> parts_by_sale(const Box& box, const Leaf& leaf) const;

  SearchState& search_;
  const Rules& rules_;
  const Proofs& proofs_;
  int target_;
  int injection_;  ///< The target's.
  std::vector<Period> periods_;
};

/// The day's cap before any split, for all admissions. It is far quicker than making the RevenueCaps.
double first_day_cap(SearchState& search, int target);

}  // namespace feedermarket
