// What must hold of every day with stores and flexible loads, on seeded random trees.
#include <gmock/gmock.h>

#include <algorithm>

#include "feedermarket/errors.hpp"
#include "feedermarket/verify.hpp"
#include "market/market.hpp"
#include "support/dice.hpp"
#include "support/probes.hpp"
#include "support/random_market.hpp"

namespace feedermarket::testing {
namespace {

Case flexible_market(int seed) {
  Case market = with_flexibility(plain_market(seed, 15, 3, 4), seed, 8);
  market.taps = Taps::fixed;
  market.market.lost_load_price = 2000;
  return market;
}

TEST(StorageProperties, ADlmpIsTheWholeDaysCostOfALittleMoreLoad) {
  constexpr double kMoreMw = 1e-5;
  int moved_by_stores = 0;
  for (int seed = 0; seed < 60; ++seed) {
    Case market = flexible_market(seed);
    const Result result = clear_market(market, kFixed);
    Dice dice(seed);
    const std::size_t k = dice.below(static_cast<int>(result.buses.size()));
    const std::size_t t = dice.below(static_cast<int>(result.periods.size()));
    const BusResult& bus = result.buses[k];
    const double more_cost = cost_of_day(market, bus.id, t, kMoreMw) - cost_of_day(market, bus.id, t, 0);
    EXPECT_NEAR(bus.dlmp[t], more_cost / (kMoreMw * market.step_minutes / 60), 1e-2) << seed;
    market.storage.clear();
    moved_by_stores += static_cast<int>(std::abs(clear_market(market, kFixed).buses[k].dlmp[t] - bus.dlmp[t]) > 0.1);
  }
  EXPECT_GE(moved_by_stores, 5);
}

TEST(StorageProperties, ResultsPassTheirAudit) {
  for (int seed = 0; seed < 12; ++seed) {
    Case market = flexible_market(seed);
    if (seed % 3 == 0) market.substation.price[1] = -40;
    for (const Fault& fault : verify(market, clear_market(market, kShortSearch)))
      ADD_FAILURE() << seed << ": " << fault.message;
  }
}

// In these, a step saves carbon in another period, a lift serves nobody, or a line has next to no impedance.
TEST(StorageProperties, AwkwardMarketsPassTheirAudit) {
  for (const int seed : {72, 3333, 3733, 4998}) {
    const Case market = harsh_flexible_market(seed);
    for (const Fault& fault : verify(market, clear_market(market, {.effort = 0.1, .threads = 1})))
      ADD_FAILURE() << seed << ": " << fault.message;
  }
}

TEST(StorageProperties, TheOrderOfRowsAndTheNumberOfThreadsChangeNoDigit) {
  // It is large enough for threads to share the periods.
  Case market = with_flexibility(plain_market(3, 220, 4, 48), 3);
  market.taps = Taps::fixed;
  ASSERT_GE(market.storage.size(), 2U);
  const Result result = clear_market(market, kFixed);
  std::ranges::reverse(market.network.buses);
  std::ranges::reverse(market.network.lines);
  std::ranges::reverse(market.storage);
  std::ranges::reverse(market.flexible_loads);
  ClearOptions threaded = kFixed;
  threaded.threads = 2;
  const Result reordered = clear_market(market, threaded);
  EXPECT_EQ(reordered.objective.total, result.objective.total);
  EXPECT_EQ(reordered.buses.front().dlmp, result.buses.back().dlmp);
  EXPECT_EQ(reordered.storage.front().energy_mwh, result.storage.back().energy_mwh);
}

}  // namespace
}  // namespace feedermarket::testing
