#include "support/enumeration.hpp"

#include <algorithm>
#include <cmath>

#include "clearing/clearer.hpp"
#include "clearing/dispatch.hpp"

namespace feedermarket::testing {
namespace {

struct Outcome {
  double cost = kNoLimit;
  std::vector<double> surplus;
};

std::vector<Outcome> outcomes_of(Clearer& clearer, const Admitted& admitted, int t, int points) {
  const Day& day = clearer.day();
  const auto bids_of = [&](int code) {
    std::vector<double> bids(admitted.size());
    for (int i = 0; i < day.retailers(); ++i) {
      if (admitted[i] == 0) continue;
      bids[i] = std::lerp(day.bid_min(i, t), day.bid_max(i, t), (code % points) / (points - 1.0));
      code /= points;
    }
    return bids;
  };
  std::vector<Outcome> outcomes(static_cast<std::size_t>(std::pow(points, std::ranges::count(admitted, 1))));
  clearer.run(
      static_cast<int>(outcomes.size()), Goal::clearing,
      [&](int code, const Formulation& formulation, solver::Problem& problem) {
        formulation.fill(t, bids_of(code), admitted, problem);
        return t;
      },
      [&](int code, const Formulation& formulation, Task& task) {
        if (!task.solution.solved) return;
        const Dispatch dispatch = read_dispatch(formulation, task);
        const std::vector<double> bids = bids_of(code);
        Outcome& outcome = outcomes[code];
        outcome.cost = day.hours() * (day.wholesale_price(t) + day.carbon_per_mwh(t)) * dispatch.import_mw;
        for (int i = 0; i < day.retailers(); ++i) {
          const double energy = day.hours() * dispatch.p_mw[i];
          outcome.cost += energy * (bids[i] + day.input.objective.deviation_weight * (bids[i] - day.bid_min(i, t)));
          outcome.surplus.push_back(energy * (dispatch.dlmp[i] - day.min_unit_revenue(i, t)));
        }
      });
  std::ranges::sort(outcomes, {}, &Outcome::cost);
  return outcomes;
}

bool pays_everyone(const Day& day, const Admitted& admitted, const Outcome& first, const Outcome& second) {
  for (int i = 0; i < day.retailers(); ++i) {
    if (admitted[i] != 0 && day.has_condition(i) &&
        first.surplus[i] + second.surplus[i] < day.input.retailers[i].min_revenue)
      return false;
  }
  return true;
}

}  // namespace

double best_total_on_grid(const Case& market, int points) {
  const Day day(market);
  const Workers workers(1);
  Clearer clearer(day, workers);
  double best = kNoLimit;
  for (int code = (1 << day.retailers()) - 1; code >= 0; --code) {
    Admitted admitted;
    bool allowed = true;
    for (int i = 0; i < day.retailers(); ++i) {
      admitted.push_back(static_cast<char>(code >> i & 1));
      allowed = allowed && (admitted[i] != 0 || day.has_condition(i));
    }
    if (!allowed) continue;
    const std::vector<Outcome> seconds = outcomes_of(clearer, admitted, 1, points);
    for (const Outcome& first : outcomes_of(clearer, admitted, 0, points)) {
      for (const Outcome& second : seconds) {
        if (first.cost + second.cost >= best) break;
        if (pays_everyone(day, admitted, first, second)) best = first.cost + second.cost;
      }
    }
  }
  return best;
}

}  // namespace feedermarket::testing
