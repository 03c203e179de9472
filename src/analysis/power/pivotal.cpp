#include "analysis/power/pivotal.hpp"

#include <numeric>
#include "model/one_period.hpp"
#include "model/series.hpp"

namespace feedermarket::power {
namespace {

Case without(Case market_case, std::span<const Owner> owners) {
  for (const Owner& owner : owners) {
    for (const int i : owner.retailers) market_case.retailers[i].admission = Admission::never;
    for (const int k : owner.stores) {
      Storage& store = market_case.storage[k];
      store.discharge_mw = {0};
      store.q_min_mvar = {0};
      store.q_max_mvar = {0};
    }
  }
  return market_case;
}

/// Period t alone. Each store has the energy for all its power, and each flexible load may take its least.
Case loosened_period(const Case& market_case, int t) {
  Case period = one_period(market_case, t);
  for (Storage& store : period.storage) {
    const double plenty_mwh = store.capacity_mwh;
    store.capacity_mwh = 2 * plenty_mwh + period_hours(period) * store.use_mw[0];
    store.initial_mwh = plenty_mwh;
    store.final_mwh = 0;
    store.min_mwh = {0};
    store.use_mw = {0};
    store.loss_per_hour = 0;
  }
  for (FlexibleLoad& load : period.flexible_loads) load.energy_mwh.reset();
  return period;
}

// The others' stores could serve each period, but have not the energy for all. No period is then to blame alone.
void test_whole_day(const Case& market_case, const Owner& owner, OwnerPower& found, Trials& trials) {
  if (!found.pivotal_periods.empty() || trials.dispatch(without(market_case, std::span(&owner, 1))).result) return;
  found.undecided_periods.resize(market_case.periods.size());
  std::iota(found.undecided_periods.begin(), found.undecided_periods.end(), 0);
}

// A retailer that is in may still supply nothing. So if a period clears without a whole group, nobody in the group is
// pivotal there, and halving the groups that fail finds the few who are.
void test_group(const Case& period, int t, std::span<const Owner> owners, std::span<OwnerPower> found, Trials& trials) {
  const Trial trial = trials.stopped() ? Trial{} : trials.dispatch(without(period, owners));
  if (trial.result) return;
  if (owners.size() == 1) {
    (trial.infeasible ? found[0].pivotal_periods : found[0].undecided_periods).push_back(t);
    return;
  }
  const std::size_t half = owners.size() / 2;
  test_group(period, t, owners.first(half), found.first(half), trials);
  test_group(period, t, owners.subspan(half), found.subspan(half), trials);
}

}  // namespace

void find_pivotal(const Case& market_case, std::span<const Owner> owners, std::span<OwnerPower> found, Trials& trials) {
  // An owner without whom load would be cut is pivotal all the same.
  Case must_serve = market_case;
  must_serve.market.lost_load_price.reset();
  if (owners.empty() || trials.dispatch(without(must_serve, owners)).result) return;
  for (int t = 0; t < std::ssize(must_serve.periods); ++t)
    test_group(loosened_period(must_serve, t), t, owners, found, trials);
  if (must_serve.storage.empty() && must_serve.flexible_loads.empty()) return;
  for (std::size_t k = 0; k < owners.size(); ++k) test_whole_day(must_serve, owners[k], found[k], trials);
}

}  // namespace feedermarket::power
