#pragma once

#include <vector>

#include "market/bounds/exactness.hpp"
#include "market/bounds/weighting.hpp"

namespace feedermarket {

/// Bounds the total over all bids and a range of admissions, given that one retailer, the target, is paid.
///
/// Each period's choices are covered by boxes. A box has a floor under its total and a cap on the target's net revenue.
/// Whatever weight the target's condition is given, the sum over periods of the lowest  floor - weight * cap,  plus
/// weight times the condition, is a bound. Splitting the boxes that set it raises it.
class RegretProof {
 public:
  /// `target` may be -1, which leaves the floors alone to do the work. `caps` is on its net revenue, by period.
  RegretProof(SearchState& search, Exactness& exactness, const Admitted& surely, const Admitted& possibly, int target,
              std::vector<double> caps);

  /// Works until the bound reaches `goal`, or plainly cannot before `last_work`, or for `turn` clearings. Returns the
  /// bound, which is infinite if the target cannot be paid. It may be called again.
  double prove(double goal, std::int64_t turn, std::int64_t last_work);
  /// Whether more work might still reach the last goal.
  [[nodiscard]] bool has_hope() const { return has_hope_; }

 private:
  static constexpr double kFirstCapWeight = 8;
  static constexpr std::size_t kMostFloorTries = 3;  ///< Weights on regret tried for each floor.

  struct Leaf : Box {
    Tradeoff bound;  ///< A floor under the cost, and a cap on the net revenue.
    double step_mw = 0;
    double cap_weight = kFirstCapWeight;  ///< The weights on regret that served it best, which its halves start from.
    double floor_weight = 1;
    std::optional<Dispatch> plain;  ///< The clearing at its middle bids, while it is being evaluated.
    Split floor_split;
    Split cap_split;
  };

  struct Period {
    Box whole;
    std::vector<Leaf> leaves;
    std::vector<Tradeoff> attained;  ///< True clearings, past which no bound can rise.
    bool needs_exactness = false;
  };

  [[nodiscard]] bool is_point(const Box& box) const;
  [[nodiscard]] bool target_sells(int t) const;
  [[nodiscard]] Tradeoff tradeoff_of(const Column& column) const;
  void start_period(int t, const ColumnPtr& lowest, const ColumnPtr& highest, double floor);
  void give_up_on(int t);
  void evaluate(std::vector<Leaf> leaves);
  void evaluate_points(std::vector<Leaf>& leaves);
  void evaluate_floors(std::vector<Leaf>& leaves);
  void evaluate_caps(std::vector<Leaf>& leaves);
  [[nodiscard]] double need() const;
  [[nodiscard]] WeightedBound bound() const;
  [[nodiscard]] WeightedBound potential() const;
  [[nodiscard]] bool is_in_reach(double goal, std::int64_t work_left) const;
  bool split_boxes(double weight);
  void check_exactness(std::int64_t last_work);

  SearchState& search_;
  const Rules& rules_;
  Exactness& exactness_;
  int target_;
  std::vector<double> caps_;
  std::vector<Period> periods_;
  double plain_floor_;
  std::size_t floor_tries_ = kMostFloorTries;
  bool has_hope_ = true;
  std::int64_t work_spent_ = 0;
};

}  // namespace feedermarket
