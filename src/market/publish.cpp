#include "market/publish.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

// An idle bid stays this far above its price, so that clearing again meets no tie.
constexpr double kIdleMargin = 1e-3;

enum class Lowered { full_and_idle, full, none };

std::vector<double> lowered_bids(const Rules& rules, const Column& column, const Admitted& admitted, Lowered which) {
  const Offers& offers = rules.offers[column.period];
  std::vector<double> bids = column.bids;
  for (int i = 0; i < rules.day.retailers() && which != Lowered::none; ++i) {
    if (admitted[i] == 0 || is_full(rules, column, i)) {
      bids[i] = offers.low[i];
    } else if (is_idle(column, i) && which == Lowered::full_and_idle) {
      bids[i] = std::clamp(column.dlmp[i] + kIdleMargin, offers.low[i], offers.high[i]);
    }
  }
  return bids;
}

bool same_outcome(const Rules& rules, const Dispatch& found, const Column& column) {
  for (int i = 0; i < rules.day.retailers(); ++i) {
    if (std::abs(found.p_mw[i] - column.p_mw[i]) > 1e-5 * rules.offers[column.period].available_mw[i] ||
        std::abs(found.dlmp[i] - column.dlmp[i]) > 1e-5 + 1e-7 * std::abs(column.dlmp[i])) {
      return false;
    }
  }
  return true;
}

bool meets_conditions(const Rules& rules, const Admitted& admitted, const ClearedDay& day) {
  Plan plan{admitted};
  for (int t = 0; t < std::ssize(day); ++t)
    plan.columns.push_back(make_column(rules, {t, day[t].bids}, day[t].report->dispatch, true));
  return falling_short(rules, plan).empty();
}

}  // namespace

ClearedDay clear_in_detail(Clearer& clearer, const Admitted& admitted, std::vector<Proposal> proposals) {
  ClearedDay cleared(proposals.size());
  clearer.run(static_cast<int>(proposals.size()), Goal::clearing, prepare_each(proposals, admitted),
              [&](int k, const Formulation& formulation, Task& task) {
                cleared[k] = {.bids = std::move(proposals[k].bids), .bound = task.bound, .unstable = task.unstable};
                if (task.solution.solved) cleared[k].report = report_period(formulation, task, admitted);
              });
  return cleared;
}

// Lowering a bid can change the outcome after all: where it set a price that is not unique, or where it leads to
// another local optimum. Such a period keeps more of its bids; with all of them it is the plan's own column again.
ClearedDay clear_for_publishing(const Rules& rules, Clearer& clearer, const Plan& plan, ClearedDay lowest) {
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
    std::vector<int> periods;
    for (int t = 0; t < std::ssize(day); ++t) {
      if (!redo_all && is_done(t)) continue;
      std::vector<double> bids = lowered_bids(rules, *plan.columns[t], plan.admitted, which);
      if (day[t].report && day[t].bids == bids) continue;
      proposals.push_back({t, std::move(bids)});
      periods.push_back(t);
    }
    ClearedDay cleared = clear_in_detail(clearer, plan.admitted, std::move(proposals));
    for (std::size_t k = 0; k < periods.size(); ++k) day[periods[k]] = std::move(cleared[k]);
  }
  if (meets_conditions(rules, plan.admitted, day)) return day;
  std::vector<Proposal> own;
  for (const ColumnPtr& column : plan.columns) own.push_back({column->period, column->bids});
  return clear_in_detail(clearer, plan.admitted, std::move(own));
}

}  // namespace feedermarket
