#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "clearing/lower_level.hpp"
#include "market/rules.hpp"

namespace feedermarket {

/// Bids for one period, by retailer.
struct Proposal {
  int period = 0;
  std::vector<double> bids;
};

/// Every period at one kind of bid, such as `&Offers::low`.
std::vector<Proposal> at_bids(const Rules& rules, std::vector<double> Offers::* bids);

/// The same for the lower level. They refer to both arguments.
std::vector<PeriodQuery> queries_for(const std::vector<Proposal>& proposals, const Admitted& admitted);

/// One period's true clearing at some bids and admission.
struct Column : Proposal, Dispatch {
  /// A hash of who is idle, marginal or full, and whether the substation sets the price. Between the bids of columns
  /// that share it, outcomes change smoothly.
  std::uint64_t pattern = 0;
  double cost = 0;  ///< Its part of the total, once every bid that need not be lifted is lowered again.
};

using ColumnPtr = std::shared_ptr<const Column>;
using Columns = std::vector<ColumnPtr>;

ColumnPtr make_column(const Rules& rules, Proposal proposal, Dispatch dispatch);

/// What a retailer earns in a column beyond its minimum for each MWh. Its condition is on the day's sum of these.
inline double net_revenue(const Rules& rules, const Column& column, int i) {
  return rules.day.hours() * (column.dlmp[i] - rules.offers[column.period].min_unit_revenue[i]) * column.p_mw[i];
}

/// About how far the price at a retailer's bus moves with the root's.
inline double loss_factor(const Column& column, int i) {
  constexpr double kLeast = 0.7;  // Beyond these, a limit and not the losses sets the price.
  constexpr double kMost = 1.3;
  return column.root_price > 0 ? std::clamp(column.dlmp[i] / column.root_price, kLeast, kMost) : 1;
}

inline bool is_idle(const Column& column, int i) { return column.p_mw[i] == 0; }
inline bool is_full(const Rules& rules, const Column& column, int i) {
  return column.p_mw[i] == rules.offers[column.period].available_mw[i];
}
inline bool is_marginal(const Rules& rules, const Column& column, int i) {
  return !is_idle(column, i) && !is_full(rules, column, i);
}

/// An admission and a column for each period.
struct Plan {
  Admitted admitted;
  Columns columns;

  [[nodiscard]] double total() const;
};

/// How far a retailer's day falls short of its condition; negative if it has money to spare.
double shortfall(const Rules& rules, const Columns& day, int i);
/// The admitted retailers whose conditions are not met.
std::vector<int> falling_short(const Rules& rules, const Plan& plan);

}  // namespace feedermarket
