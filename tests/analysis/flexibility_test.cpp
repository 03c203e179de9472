#include <gmock/gmock.h>

#include "analysis/study/study_fixture.hpp"
#include "feedermarket/compare.hpp"
#include "feedermarket/power.hpp"
#include "support/flexible_cases.hpp"
#include "support/town.hpp"

namespace feedermarket::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr double kNear = 1e-4;

TEST(Compare, CountsStoresAndFlexibleLoads) {
  const Comparison comparison = compare(flexible_town());
  ASSERT_EQ(comparison.patterns.size(), 3U);
  for (const BidPattern& pattern : comparison.patterns) {
    EXPECT_NEAR(pattern.storage_receives, 40, kNear);
    EXPECT_NEAR(pattern.flexible_loads_pay, 20, kNear);
  }
}

// The line cannot carry the second hour's load without the battery.
TEST(Power, AStoreCountsForItsOwnerAndCanMakeItPivotal) {
  Case day = town_at({10, 50});
  day.load_scale = {0, 1.5};
  day.network.lines[0].p_max_mw = 1.2;
  day.storage = {battery()};
  day.storage[0].owner = "Acme";
  const MarketPower found = market_power(day);
  ASSERT_EQ(found.owners.size(), 1U);
  EXPECT_EQ(found.owners[0].name, "Acme");
  EXPECT_THAT(found.owners[0].flexible_parties, ElementsAre("Battery"));
  EXPECT_NEAR(found.owners[0].profit, 40, kNear);
  EXPECT_THAT(found.owners[0].pivotal_periods, ElementsAre(1));
}

// It starts each day with 1 MWh and may end empty, so it sells that at each day's price.
TEST_F(StudyTest, EachDayStartsAtTheInitialEnergyAndSweepsReachAStore) {
  inputs_.write("case.toml", inputs_.read("case.toml") +
                                 "[[storage]]\nname = 'S'\nbus = 2\ncapacity_mwh = 2\ncharge_mw = "
                                 "0.25\ndischarge_efficiency = 0.9\nfinal_mwh = 0\n");
  const StudyOutcome outcome = run({.sweeps = {"storage.S.capacity_mwh=2,4"}, .audit = true});
  for (const int k : {0, 1}) {
    const StudyFlexibleParty& store = outcome.scenarios.at(k).flexible_parties.at(0);
    EXPECT_NEAR(store.supplied_mwh, (k + 1) * 4 * 0.9, kNear);
    EXPECT_NEAR(store.receives, (k + 1) * 0.9 * (10 + 20 + 30 + 40), kNear);
  }
  EXPECT_THAT(out_.read("flexible_days.csv"), HasSubstr("2025-01-02,2,0,S,storage,"));
}

}  // namespace
}  // namespace feedermarket::test
