#include "support/enumeration.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket::testing {
namespace {

bool pays(const Day& day, const Admitted& paid, const Outcome& first, const Outcome& second) {
  for (int i = 0; i < day.retailers(); ++i) {
    const bool counts = paid[i] != 0 && day.has_condition(i);
    if (counts && first.net_revenue[i] + second.net_revenue[i] < day.input.retailers[i].min_revenue) return false;
  }
  return true;
}

}  // namespace

std::vector<Outcome> outcomes_at(const Day& day, LowerLevel& lower_level, const Admitted& admitted, int t,
                                 const std::vector<std::vector<double>>& bids) {
  std::vector<PeriodQuery> queries;
  queries.reserve(bids.size());
  for (const std::vector<double>& choice : bids) queries.push_back({t, choice, &admitted});
  const std::vector<PeriodOutcome> cleared = lower_level.clear(queries);
  std::vector<Outcome> outcomes;
  for (std::size_t k = 0; k < bids.size(); ++k) {
    if (!cleared[k].dispatch) continue;
    Outcome& outcome = outcomes.emplace_back(Outcome{*cleared[k].dispatch});
    outcome.cost = day.hours() * (day.wholesale_price(t) + day.carbon_per_mwh(t)) * outcome.import_mw;
    for (int i = 0; i < day.retailers(); ++i) {
      const double energy = day.hours() * outcome.p_mw[i];
      const double deviation = day.input.objective.deviation_weight * (bids[k][i] - day.bid_min(i, t));
      outcome.cost += energy * (bids[k][i] + deviation);
      outcome.net_revenue.push_back(energy * (outcome.dlmp[i] - day.min_unit_revenue(i, t)));
    }
  }
  std::ranges::sort(outcomes, {}, &Outcome::cost);
  return outcomes;
}

std::vector<std::vector<double>> grid_of_bids(const Day& day, const Admitted& admitted, int t, int points) {
  std::vector<std::vector<double>> grid(1);
  for (int i = 0; i < day.retailers(); ++i) {
    const bool has_choice = admitted[i] != 0 && day.bid_min(i, t) < day.bid_max(i, t);
    std::vector<std::vector<double>> longer;
    for (const std::vector<double>& bids : grid) {
      for (int k = 0; k < (has_choice ? points : 1); ++k) {
        longer.push_back(bids);
        longer.back().push_back(std::lerp(day.bid_min(i, t), day.bid_max(i, t), k / (points - 1.0)));
      }
    }
    grid = std::move(longer);
  }
  return grid;
}

std::vector<Admitted> admissions_of(const Day& day) {
  std::vector<Admitted> admissions;
  for (int code = (1 << day.retailers()) - 1; code >= 0; --code) {
    Admitted admitted;
    bool allowed = true;
    for (int i = 0; i < day.retailers(); ++i) {
      admitted.push_back(static_cast<char>(code >> i & 1));
      const bool may_be_out = day.has_condition(i) && day.input.retailers[i].admission != Admission::always;
      allowed = allowed && (admitted[i] != 0 || may_be_out);
    }
    if (allowed) admissions.push_back(std::move(admitted));
  }
  return admissions;
}

double best_total_on_grid(const Day& day, LowerLevel& lower_level, const Admitted& admitted, const Admitted& paid,
                          int points) {
  const auto outcomes_in = [&](int t) {
    if (t == day.periods()) return std::vector{Outcome{.net_revenue = std::vector<double>(admitted.size())}};
    return outcomes_at(day, lower_level, admitted, t, grid_of_bids(day, admitted, t, points));
  };
  const std::vector<Outcome> seconds = outcomes_in(1);
  double best = kNoLimit;
  for (const Outcome& first : outcomes_in(0)) {
    for (const Outcome& second : seconds) {
      if (first.cost + second.cost >= best) break;
      if (pays(day, paid, first, second)) best = first.cost + second.cost;
    }
  }
  return best;
}

double best_total_on_grid(const Case& market, int points) {
  const Day day(market);
  const Workers workers(1);
  const auto lower_level = make_lower_level(day, workers);
  double best = kNoLimit;
  for (const Admitted& admitted : admissions_of(day)) {
    best = std::min(best, best_total_on_grid(day, *lower_level, admitted, admitted, points));
  }
  return best;
}

}  // namespace feedermarket::testing
