#pragma once

#include <vector>

#include "market/bounds/regret.hpp"

namespace feedermarket {

/// Proves that a period's relaxation is exact for every choice in a box. Bounds by regret need that: they rest on each
/// clearing being a global optimum, and its prices being those of a convex problem.
///
/// Let a branch's cone give a little power away. If a witness of that problem costs less than the true clearing, at
/// all bids in the box, then the cone's multiplier is positive there, and the cone is tight.
class Exactness {
 public:
  explicit Exactness(Workbench& bench) : bench_(bench), known_(bench.rules.day.periods()) {}

  /// For each box, which must hold a period's whole intervals: whether it is proven. Gives up at `last_work`.
  std::vector<char> prove(std::span<const Box* const> boxes, std::int64_t last_work);

 private:
  struct Part {
    int whole = 0;  ///< Which of the boxes asked for it belongs to.
    Box box;
    std::vector<int> open_nodes;  ///< Those whose cones are not yet proven tight in it.
  };

  [[nodiscard]] bool is_known(const Box& box) const;
  [[nodiscard]] Change gift_at(int t, int node, double share) const;
  /// Strikes off the nodes that it can prove, and returns where to cut each part.
  std::vector<Cut> examine(std::vector<Part>& parts);

  Workbench& bench_;
  std::vector<std::vector<Box>> known_;  ///< By period.
};

}  // namespace feedermarket
