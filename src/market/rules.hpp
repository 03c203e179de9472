#pragma once

#include <span>
#include <vector>

#include "feedermarket/options.hpp"
#include "model/day.hpp"

namespace feedermarket {

inline Admitted with(Admitted admitted, int retailer) {
  admitted[retailer] = 1;
  return admitted;
}

inline Admitted without(Admitted admitted, int retailer) {
  admitted[retailer] = 0;
  return admitted;
}

/// One period's offers, by retailer.
struct Offers {
  std::vector<double> low;  ///< The bids that the operator may choose from.
  std::vector<double> high;
  std::vector<double> bid_min;  ///< What deviation is counted from.
  std::vector<double> available_mw;
  std::vector<double> min_unit_revenue;
};

/// What the case and the options leave the operator to choose, and what it must respect.
class Rules {
 public:
  /// Throws InputError if given bids do not fit the case.
  Rules(const Day& market_day, const ClearOptions& options);

  const Day& day;
  std::vector<Offers> offers;    ///< By period.
  Admitted eligible;             ///< Everyone who may be admitted.
  std::vector<char> optional;    ///< Whether the operator may leave it out.
  std::vector<int> conditional;  ///< The eligible retailers whose conditions count.
  bool bids_are_free = false;

  [[nodiscard]] bool leaves_a_choice() const;
  [[nodiscard]] Admitted must_be_admitted() const;
  [[nodiscard]] bool may_be_out(int i) const { return eligible[i] == 0 || optional[i] != 0; }
  [[nodiscard]] bool condition_counts(int i) const { return conditions_count_ && day.has_condition(i); }

  /// Admits everyone eligible, at the lowest bids allowed.
  void leave_no_choice();
  /// Sets a retailer's bids and admission, unchecked.
  void fix(int i, const GivenBid& given);

  /// Has a search aim that much above a retailer's condition.
  void ask_more(int i, double amount) { min_revenues_[i] += amount; }

  [[nodiscard]] double min_revenue(int i) const { return min_revenues_[i]; }
  /// What a MWh sold at `bid` adds to the total.
  [[nodiscard]] double unit_cost(int t, int i, double bid) const {
    return bid + day.input.objective.deviation_weight * (bid - offers[t].bid_min[i]);
  }
  /// What an imported MWh adds to the total.
  [[nodiscard]] double import_cost(int t) const { return day.wholesale_price(t) + day.carbon_per_mwh(t); }

 private:
  void take_given(const std::vector<GivenBid>& given);

  bool conditions_count_;
  std::vector<double> min_revenues_;
};

/// A revenue this far short of a condition still meets it: rounding, far below a cent.
inline constexpr double kRevenueTolerance = 2e-7;

}  // namespace feedermarket
