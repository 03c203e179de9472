#pragma once

#include <functional>

#include "clearing/balanced/regions/flexible_demand.hpp"
#include "clearing/balanced/regions/limits_in_reach.hpp"
#include "clearing/balanced/regions/simplex.hpp"
#include "clearing/region.hpp"

namespace feedermarket {

/// Whether an injection is in a region's tree, and may be other than 0 there.
inline bool is_live(const Formulation& formulation, const Region& region, int injection) {
  const int node = formulation.layout().injections[injection].node;
  return formulation.feeder().nodes[node].root == region.root && region.outputs[injection].magnitude() > 0;
}

/// What the optimality conditions allow of a region's multipliers, as a small linear program.
///
/// A price is the root's times a loss factor, plus each limit's multiplier times that limit's sensitivity. The unknowns
/// are the root's price, the multipliers, and one more for all the lines that only sellers behind them can fill.
class Multipliers {
 public:
  /// All the arguments must outlive it. `problem` and `ranges` are the region's.
  Multipliers(const Formulation& formulation, const Box& box, const Region& region, const solver::Problem& problem,
              const FlexibleDemand& demand, const std::vector<NodeRanges>& ranges, const Linearisation& linearisation,
              std::vector<LimitInReach> limits);

  /// The extremes of an injection's price. They are empty if no multipliers meet the conditions.
  [[nodiscard]] double highest_price(int injection) const;
  [[nodiscard]] double lowest_price(int injection) const;

 private:
  /// How the root's supply and each limited value grow with demand at an injection's bus.
  struct Sensitivity {
    Interval supply;
    std::vector<Interval> limits;
  };

  /// constant + gains . unknowns, which is at least the quantity that it stands for.
  struct UpperForm {
    double constant = 0;
    std::vector<double> gains;
  };

  /// A step to another dispatch that is open to the lower level, whoever is admitted.
  struct Step {
    Interval supply;            ///< The change in what the root supplies.
    std::vector<double> rises;  ///< By limit: the most that its value grows, if it binds.
    double most_cost = 0;       ///< The most that the change in the bids' cost can be.
  };

  /// From the range of an injection's output, that of its change and that of its end.
  using Move = std::function<std::pair<Interval, Interval>(int injection, Interval output)>;

  [[nodiscard]] bool is_live(int injection) const { return feedermarket::is_live(formulation_, region_, injection); }
  [[nodiscard]] UpperForm upper_form(Interval by_root_price, const std::vector<double>& by_limit) const;
  [[nodiscard]] UpperForm price_form(int injection, double sign) const;
  [[nodiscard]] Step step_of(const Move& move) const;
  void require_at_least(const UpperForm& form, double least);
  void find_sensitivities();
  void find_lines_that_sellers_fill();
  void add_row_for_those_lines();
  void add_rows_for_steps(const std::vector<double>& reactive_ends, bool is_first);
  void tighten(Step& part, const Step& whole, bool reactive) const;

  const Formulation& formulation_;
  const Feeder& feeder_;
  const Region& region_;
  const solver::Problem& problem_;
  const FlexibleDemand& demand_;
  const std::vector<NodeRanges>& ranges_;
  const Linearisation& linearisation_;
  std::vector<LimitInReach> limits_;
  std::vector<Sensitivity> sensitivities_;  ///< By injection; empty for those that are not live.
  /// By limit. If only sellers behind it can fill it, the least that each of their MW does to it; else 0.
  std::vector<double> seller_push_;
  std::vector<int> sellers_behind_lines_;
  double anchor_;  ///< The root's price is  anchor + direction * the first unknown.
  double direction_;
  std::vector<Inequality> rows_;
};

}  // namespace feedermarket
