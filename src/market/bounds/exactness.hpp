#pragma once

#include <vector>

#include "market/bounds/regret.hpp"

namespace feedermarket {

/// Proves that a period's relaxation is exact for every choice in a box. Bounds by regret need that: they rest on each
/// clearing being a global optimum, and its prices being those of a convex problem.
///
/// A branch's cone is tight where its multiplier is positive, which is where lower losses there would lower the cost.
/// So the proof gives the branch a gift: it loses less than physics says. If a witness of that problem costs less than
/// the true clearing at all bids in the box, the multiplier is positive throughout.
class Exactness {
 public:
  explicit Exactness(SearchState& search) : search_(search), known_(search.rules.day.periods()) {}

  /// For each box, which must hold a period's whole intervals: whether it is proven. Gives up at `last_work`.
  std::vector<char> prove(std::span<const Box* const> boxes, std::int64_t last_work);

 private:
  struct Part {
    int whole = 0;  ///< Which of the boxes asked for it belongs to.
    Box box;
    std::vector<Cone> open_cones;  ///< Those not yet proven tight in it.
  };

  [[nodiscard]] bool is_known(const Box& box) const;
  [[nodiscard]] Change gift_at(int t, Cone cone, double share) const;
  /// Strikes off the cones that it can prove, and returns where to split each part.
  std::vector<Split> examine(std::vector<Part>& parts);

  SearchState& search_;
  std::vector<std::vector<Box>> known_;  ///< By period.
};

}  // namespace feedermarket
