#include <gmock/gmock.h>

#include "feedermarket/compare.hpp"
#include "feedermarket/power.hpp"
#include "support/small_cases.hpp"

namespace feedermarket {
namespace {

// A must stay in. It sells 0.5 MWh at 50 and needs 100, so it is paid 75 on the side.
Case protected_seller() {
  Case market = testing::two_buses(0, 0);
  market.retailers = {testing::seller("A", 0.5, 10, 10, 100)};
  market.retailers[0].admission = Admission::always;
  market.market.uplift_max = 500;
  return market;
}

TEST(Compare, ShowsUpliftBesideWhatLoadsPay) {
  const Comparison comparison = compare(protected_seller());
  EXPECT_NEAR(comparison.patterns.at(0).loads_pay, 50, 1e-6);
  EXPECT_NEAR(comparison.patterns.at(0).retailers.at(0).uplift, 75, 1e-6);
  EXPECT_THAT(summary(comparison), ::testing::ContainsRegex("uplift on top +75.00"));
}

// No price moves, so all that it gains by asking twice as much is uplift.
TEST(MarketPowerWithUplift, OverstatingAConditionPays) {
  const MarketPower power = market_power(protected_seller(), {.deviation_weights = {1}});
  EXPECT_NEAR(power.owners.at(0).profit, 100 - 0.5 * 10, 1e-6);
  const Gain& gain = power.gains.at(1);
  EXPECT_EQ(gain.strategy, Strategy::overstate_condition);
  EXPECT_NEAR(gain.gain, 100, 1e-6);
  EXPECT_NEAR(gain.cost_to_loads, 100, 1e-6);
}

}  // namespace
}  // namespace feedermarket
