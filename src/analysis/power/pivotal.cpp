#include "analysis/power/pivotal.hpp"

#include "model/one_period.hpp"

namespace feedermarket::power {
namespace {

Case without(Case market_case, std::span<const Owner> owners) {
  for (const Owner& owner : owners) {
    for (const int i : owner.retailers) market_case.retailers[i].admission = Admission::never;
  }
  return market_case;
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
  if (owners.empty() || trials.dispatch(without(market_case, owners)).result) return;
  for (int t = 0; t < std::ssize(market_case.periods); ++t)
    test_group(one_period(market_case, t), t, owners, found, trials);
}

}  // namespace feedermarket::power
