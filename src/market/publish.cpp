#include "market/publish.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace feedermarket {
namespace {

// An idle bid stays this far above its price, so that clearing again meets no tie.
constexpr double kIdleMargin = 1e-3;
constexpr double kLeastSaving = 1e-6;  // money
// Two clearings have the same outcome if they differ by less than these: a share of what is available, a price, and a
// share of the price on top of that.
constexpr double kSameOutputShare = 1e-5;
constexpr double kSamePrice = 1e-5;
constexpr double kSamePriceShare = 1e-7;
constexpr double kSameTotalShare = 1e-8;

// Where stores tie its periods, a seller may stop this share short of all it has through rounding alone.
constexpr double kNearlyFullShare = 1e-6;

enum class Lowered { full_and_idle, full, none, nearly_full };

std::vector<double> lowered_bids(const Rules& rules, const Column& column, const Admitted& admitted, Lowered which) {
  const Offers& offers = rules.offers[column.period];
  std::vector<double> bids = column.bids;
  for (int i = 0; i < rules.day.retailers() && which != Lowered::none; ++i) {
    const bool is_nearly_full = column.p_mw[i] >= (1 - kNearlyFullShare) * offers.available_mw[i];
    if (admitted[i] == 0 || is_full(rules, column, i) || (is_nearly_full && which == Lowered::nearly_full)) {
      bids[i] = offers.low[i];
    } else if (is_idle(column, i) && which == Lowered::full_and_idle) {
      bids[i] = std::clamp(column.dlmp[i] + kIdleMargin, offers.low[i], offers.high[i]);
    }
  }
  return bids;
}

bool same_outcome(const Rules& rules, const Dispatch& found, const Column& column) {
  for (int i = 0; i < rules.day.retailers(); ++i) {
    if (std::abs(found.p_mw[i] - column.p_mw[i]) > kSameOutputShare * rules.offers[column.period].available_mw[i] ||
        std::abs(found.dlmp[i] - column.dlmp[i]) > kSamePrice + kSamePriceShare * std::abs(column.dlmp[i])) {
      return false;
    }
  }
  return true;
}

ColumnPtr column_of(const Rules& rules, int t, const ClearedPeriod& period) {
  return make_column(rules, {t, period.bids}, period.report->dispatch);
}

Plan plan_of(const Rules& rules, const Admitted& admitted, const ClearedDay& day) {
  Plan plan{admitted};
  for (int t = 0; t < std::ssize(day); ++t) plan.columns.push_back(column_of(rules, t, day[t]));
  return plan;
}

bool meets_conditions(const Rules& rules, const Admitted& admitted, const ClearedDay& day) {
  return falling_short(rules, plan_of(rules, admitted, day)).empty();
}

/// A column's part of the total if no bid is lowered.
double cost_at_its_bids(const Rules& rules, const Column& column) {
  const int t = column.period;
  double per_hour = rules.import_cost(t) * column.import_mw + column.other_cost;
  for (int i = 0; i < rules.day.retailers(); ++i) per_hour += rules.unit_cost(t, i, column.bids[i]) * column.p_mw[i];
  return rules.day.hours() * per_hour;
}

/// Lowers the bids of those who sell all they have wherever that saves money and leaves every condition met, though the
/// outcome moves. Returns whether any period changed.
bool lower_full_sellers(const Rules& rules, LowerLevel& lower_level, const Admitted& admitted, ClearedDay& day) {
  Plan plan = plan_of(rules, admitted, day);
  std::vector<Proposal> proposals;
  for (const ColumnPtr& column : plan.columns) {
    if (cost_at_its_bids(rules, *column) <= column->cost + kLeastSaving) continue;
    proposals.push_back({column->period, lowered_bids(rules, *column, admitted, Lowered::full)});
  }
  if (proposals.empty()) return false;
  ClearedDay lowered = lower_level.clear_in_detail(queries_for(proposals, admitted));
  bool changed = false;
  for (std::size_t k = 0; k < proposals.size(); ++k) {
    if (!lowered[k].report) continue;
    const int t = proposals[k].period;
    Plan trial = plan;
    trial.columns[t] = column_of(rules, t, lowered[k]);
    const double saving = cost_at_its_bids(rules, *plan.columns[t]) - cost_at_its_bids(rules, *trial.columns[t]);
    if (saving <= kLeastSaving || !falling_short(rules, trial).empty()) continue;
    plan = std::move(trial);
    day[t] = std::move(lowered[k]);
    changed = true;
  }
  return changed;
}

/// Keeps the cheapest clearing of a day whose periods are tied, among those that leave no more retailers unpaid than
/// the plan. A bid that is lowered in one period may move every other, so the day is always tried whole.
class TiedDayLowering {
 public:
  TiedDayLowering(const Rules& rules, LowerLevel& lower_level, const Plan& plan, ClearedDay lowest)
      : rules_(rules), lower_level_(lower_level), plan_(plan), lowest_(std::move(lowest)) {}

  ClearedDay run() {
    const double planned_total = plan_.total() + kLeastSaving + kSameTotalShare * std::abs(plan_.total());
    for (const Lowered which : {Lowered::full_and_idle, Lowered::full, Lowered::none}) {
      if (least_total_ > planned_total) try_bids(lowered(plan_, which));
    }
    if (best_.empty()) return {};
    try_bids(at_bids(rules_, &Offers::low));
    for (bool is_cheaper = true; is_cheaper;)
      is_cheaper = try_bids(lowered(plan_of(rules_, plan_.admitted, best_), Lowered::nearly_full));
    return std::move(best_);
  }

 private:
  [[nodiscard]] std::vector<Proposal> lowered(const Plan& plan, Lowered which) const {
    std::vector<Proposal> proposals;
    for (const ColumnPtr& column : plan.columns)
      proposals.push_back({column->period, lowered_bids(rules_, *column, plan.admitted, which)});
    return proposals;
  }

  /// Returns whether they are the best so far.
  bool try_bids(const std::vector<Proposal>& proposals) {
    const auto are_bids_of = [&](const ClearedDay& day) {
      return std::ranges::equal(proposals, day, {}, &Proposal::bids, &ClearedPeriod::bids);
    };
    if (are_bids_of(best_)) return false;
    const bool is_known = plan_.admitted == rules_.eligible && are_bids_of(lowest_);
    ClearedDay day =
        is_known ? std::exchange(lowest_, {}) : lower_level_.clear_in_detail(queries_for(proposals, plan_.admitted));
    if (!day.front().report) return false;
    const Plan found = plan_of(rules_, plan_.admitted, day);
    double total = 0;
    for (const ColumnPtr& column : found.columns) total += cost_at_its_bids(rules_, *column);
    const bool harms_nobody = std::ranges::includes(falling_short(rules_, plan_), falling_short(rules_, found));
    if (!harms_nobody || total >= least_total_ - kLeastSaving) return false;
    best_ = std::move(day);
    least_total_ = total;
    return true;
  }

  const Rules& rules_;
  LowerLevel& lower_level_;
  const Plan& plan_;
  ClearedDay lowest_;  // With everyone in, until it is used.
  ClearedDay best_;
  double least_total_ = kNoLimit;
};

}  // namespace

// Lowering a bid can change the outcome after all: where it set a price that is not unique, or where it leads to
// another local optimum. Such a period keeps more of its bids; with all of them it is the plan's own column again.
ClearedDay clear_for_publishing(const Rules& rules, LowerLevel& lower_level, const Plan& plan, ClearedDay lowest) {
  if (rules.day.ties_periods()) return TiedDayLowering(rules, lower_level, plan, std::move(lowest)).run();
  ClearedDay day = std::move(lowest);
  if (plan.admitted != rules.eligible) day.assign(day.size(), {});
  const auto is_done = [&](int t) {
    return day[t].report && same_outcome(rules, day[t].report->dispatch, *plan.columns[t]);
  };
  for (const Lowered which : {Lowered::full_and_idle, Lowered::full, Lowered::none}) {
    const bool all_done =
        std::ranges::all_of(plan.columns, [&](const ColumnPtr& column) { return is_done(column->period); });
    const bool redo_all = which == Lowered::full_and_idle || (all_done && !meets_conditions(rules, plan.admitted, day));
    std::vector<Proposal> proposals;

    for (int t = 0; t < std::ssize(day); ++t) {
      if (!redo_all && is_done(t)) continue;
      std::vector<double> bids = lowered_bids(rules, *plan.columns[t], plan.admitted, which);
      if (day[t].report && day[t].bids == bids) continue;
      proposals.push_back({t, std::move(bids)});
    }
    ClearedDay cleared = lower_level.clear_in_detail(queries_for(proposals, plan.admitted));
    for (std::size_t k = 0; k < proposals.size(); ++k) day[proposals[k].period] = std::move(cleared[k]);
  }
  if (!meets_conditions(rules, plan.admitted, day)) {
    std::vector<Proposal> own;
    own.reserve(plan.columns.size());
    for (const ColumnPtr& column : plan.columns) own.push_back({column->period, column->bids});
    day = lower_level.clear_in_detail(queries_for(own, plan.admitted));
  }
  for (bool changed = true; changed;) changed = lower_full_sellers(rules, lower_level, plan.admitted, day);
  return day;
}

}  // namespace feedermarket
