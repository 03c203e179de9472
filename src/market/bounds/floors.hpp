#pragma once

#include <vector>

#include "market/bounds/region_floor.hpp"

namespace feedermarket {

/// Raises the search's floors for an admission, in the periods where the lowest bids cost more than the floor says.
///
/// A floor is loose where the relaxation burns power, or where it uses a dispatch that the lower level would not
/// choose. Each such period's clearings are covered by regions, and the region with the lowest floor is split.
class FloorRaiser {
 public:
  /// The floors hold for this admission and any smaller one.
  FloorRaiser(SearchState& search, const Admitted& possibly);

  /// Splits until the day's floor reaches `goal`, or stops rising, or the work reaches `last_work`.
  void raise(double goal, std::int64_t last_work);

 private:
  struct Leaf {
    int period = 0;  ///< Its place in `periods_`.
    Region region;
    double floor = 0;
    int injection_to_split = -1;
  };

  struct Period {
    Box box;
    double attained = 0;  ///< What the lowest bids cost. Parts of regions that cost more are dropped.
    /// The weight on the lower level's cost that makes imports free, or 0 if there is none. See evaluate().
    double weight = 0;
    double most_dispatch_cost = 0;  ///< For the whole period.
    std::vector<Leaf> leaves;
  };

  void evaluate(std::vector<Leaf> leaves);
  void shrink(const RegionFloor& floor, Leaf& leaf) const;
  [[nodiscard]] int injection_to_split(const RegionFloor& floor, const Leaf& leaf) const;
  [[nodiscard]] static double floor_of(const Period& period);
  [[nodiscard]] double looseness() const;
  bool split_lowest_regions();

  SearchState& search_;
  const Rules& rules_;
  Proofs& proofs_;
  Admitted possibly_;
  std::vector<Period> periods_;  ///< The loose ones.
};

}  // namespace feedermarket
