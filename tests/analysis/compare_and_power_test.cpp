#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "feedermarket/compare.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/power.hpp"
#include "support/scratch.hpp"
#include "support/town.hpp"

namespace feedermarket {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

constexpr double kNear = 1e-3;

void expect_pattern(const BidPattern& pattern, Bids bids, double total, double loads_pay, double pay_of_a) {
  EXPECT_EQ(pattern.bids, bids);
  EXPECT_NEAR(pattern.total, total, kNear);
  EXPECT_NEAR(pattern.loads_pay, loads_pay, kNear);
  EXPECT_NEAR(pattern.retailers[0].revenue, pay_of_a, kNear);
  EXPECT_EQ(pattern.retailers[0].admitted, pay_of_a > 0);
}

// At the lowest bids A falls short of 40 and is left out. At the highest the price is 30. Intervals lift it to 25.
TEST(Compare, IntervalsBeatBothEnds) {
  const Comparison comparison = compare(town(40));
  ASSERT_EQ(comparison.patterns.size(), 3U);
  expect_pattern(comparison.patterns[0], Bids::lowest, 40, 40, 0);
  expect_pattern(comparison.patterns[1], Bids::highest, 32, 60, 48);
  expect_pattern(comparison.patterns[2], Bids::interval, 28, 50, 40);
  EXPECT_THAT(summary(comparison), HasSubstr("left out"));
}

// In the second hour the load is 2.5 MW, so 0.5 is imported: 3 of the day's 3.5 MWh are local. In the first the
// town's price is B's 20, and with its export limit the substation's is too. A full line would part them.
TEST(Compare, GivesSharesAndPriceRanges) {
  Case market = town();
  market.load_scale = {1, 2.5};
  EXPECT_NEAR(compare(market).patterns[0].renewable_share, 3 / 3.5, kNear);
  market = town();
  market.substation.export_max_mw = {5};
  market.network.lines[0].p_max_mw = 0.5;
  const BidPattern congested = compare(market).patterns[0];
  EXPECT_THAT(congested.dlmp_min, Each(DoubleNear(20, kNear)));
  EXPECT_THAT(congested.dlmp_mean, Each(DoubleNear(35, kNear)));
  EXPECT_THAT(congested.dlmp_max, Each(DoubleNear(50, kNear)));
  EXPECT_NEAR(congested.renewable_share, 1, kNear);
}

TEST(Compare, GoesOnWithoutAPatternThatHasNoClearing) {
  Case market = town(40);
  market.retailers[0].admission = Admission::always;
  const Comparison comparison = compare(market);
  ASSERT_EQ(comparison.patterns.size(), 2U);
  EXPECT_EQ(comparison.patterns[0].bids, Bids::highest);
  EXPECT_THAT(comparison.warnings, Contains(HasSubstr("lowest bids are left out")));
  market.load_scale = {3};
  market.substation.import_max_mw = {0};
  EXPECT_THROW(compare(market), InfeasibleError);
  EXPECT_THROW(compare(town(), {.time_limit_seconds = -1}), InputError);
}

TEST(Compare, WritesJsonAndTables) {
  const test::Scratch scratch;
  write_comparison(compare(town(40)), scratch.path());
  EXPECT_THAT(scratch.read("compare.json"), HasSubstr("\"bids\": \"highest\""));
  EXPECT_THAT(scratch.read("compare.csv"), HasSubstr("\nlowest,optimal,"));
  EXPECT_THAT(scratch.read("compare_retailers.csv"), HasSubstr("\nlowest,A,false,0,1.6,"));
  EXPECT_THAT(scratch.read("compare_prices.csv"), HasSubstr("\ninterval,01:00,50,"));
}

const Gain& gain_of(const MarketPower& power, std::string_view owner, Strategy strategy, double weight = 1) {
  const auto found = std::ranges::find_if(power.gains, [&](const Gain& gain) {
    return gain.owner == owner && gain.strategy == strategy && gain.deviation_weight == weight;
  });
  return power.gains.at(found - power.gains.begin());
}

TEST(Power, ConcentrationAndResidualSupply) {
  Case market = town();
  market.substation.import_max_mw = {0.1, 5};
  const MarketPower power = market_power(market, {.most_owners = 0});
  EXPECT_THAT(power.hhi_available, Each(DoubleNear(40 * 40 + 60 * 60, 0.1)));
  EXPECT_THAT(power.hhi_sold, Each(DoubleNear(80 * 80 + 20 * 20, 0.1)));
  ASSERT_EQ(power.owners[1].name, "B");
  EXPECT_THAT(power.owners[1].rsi, ElementsAre(DoubleNear(0.9, 1e-12), DoubleNear(5.8, 1e-12)));
  EXPECT_THAT(power.owners[1].local_rsi, Each(DoubleNear(0.8, 1e-12)));
  EXPECT_THAT(power.owners[1].pivotal_periods, ElementsAre(0));
  EXPECT_THAT(power.owners[0].pivotal_periods, IsEmpty());
  EXPECT_NEAR(power.owners[0].profit, 16, kNear);
  EXPECT_THAT(power.gains, IsEmpty());
}

TEST(Power, TheNetworkMakesPivotalWhomTheIndexDoesNot) {
  Case market = town();
  market.network.lines[0].p_max_mw = 0.05;
  market.load_scale = {0.5, 1};
  const MarketPower power = market_power(market, {.owners = {"B"}, .deviation_weights = {1}});
  EXPECT_THAT(power.owners[1].rsi, Each(kNoLimit));
  EXPECT_THAT(power.owners[1].pivotal_periods, ElementsAre(1));
  EXPECT_TRUE(gain_of(power, "B", Strategy::shift_interval).largest_tried);
}

// B can raise its bid by just under 30 before imports replace it. That gains it 0.4 a unit, and costs loads 2.
// A would have to bid past B, and would then sell nothing.
TEST(Power, TheMarginalOwnerGainsByShifting) {
  const MarketPower power = market_power(town(), {.deviation_weights = {1}});
  const Gain& gain = gain_of(power, "B", Strategy::shift_interval);
  EXPECT_GT(gain.amount, 28);
  EXPECT_LT(gain.amount, 30);
  EXPECT_NEAR(gain.gain, 0.4 * gain.amount, kNear);
  EXPECT_NEAR(gain.cost_to_loads, 2 * gain.amount, kNear);
  EXPECT_FALSE(gain.largest_tried);
  EXPECT_EQ(gain_of(power, "A", Strategy::shift_interval).gain, 0);
}

// Paying A one more costs the operator (1 + weight) / 4, and leaving it out costs 16. So A can ask for 64 / (1 +
// weight) more, up to the 16 that B's highest bids give.
TEST(Power, TheDeviationWeightLimitsWhatOverstatingGains) {
  const MarketPower power = market_power(town(), {.owners = {"A"}});
  for (const auto& [weight, most] : {std::pair{0.0, 16.0}, {1.0, 16.0}, {10.0, 64.0 / 11}}) {
    const Gain& gain = gain_of(power, "A", Strategy::overstate_condition, weight);
    EXPECT_GT(gain.gain, 0.9 * most);
    EXPECT_LT(gain.gain, most + kNear);
    EXPECT_NEAR(gain.cost_to_loads, gain.gain / 0.8, kNear);
  }
  EXPECT_THAT(summary(power), HasSubstr("A: ask"));
}

// Together they are paid a higher price on the whole load.
TEST(Power, AMergerKeepsAllThatLoadsLose) {
  Case market = town();
  market.retailers[1].owner = "A";
  const MarketPower power = market_power(market, {.deviation_weights = {1}});
  EXPECT_THAT(power.hhi_sold, Each(DoubleNear(10000, 0.1)));
  const Gain& gain = gain_of(power, "A", Strategy::shift_interval);
  EXPECT_GT(gain.gain, 56);
  EXPECT_NEAR(gain.gain, gain.cost_to_loads, kNear);
}

TEST(Power, FindsIdenticalIntervalsWhichACaseMayForbid) {
  Case market = town();
  market.retailers.push_back(market.retailers[1]);
  market.retailers[2].name = "C";
  EXPECT_THAT(market_power(market, {.most_owners = 0}).identical_intervals, ElementsAre(ElementsAre("B", "C")));
  market.forbid_identical_intervals = true;
  EXPECT_THROW(market_power(market), InputError);
}

TEST(Power, SaysWhatItDidNotGetTo) {
  Case market = town();
  market.substation.import_max_mw = {0.1};
  const MarketPower power = market_power(market, {.clearing = {.on_progress = [](const Progress&) { return false; }}});
  EXPECT_FALSE(power.complete);
  EXPECT_THAT(power.gains, IsEmpty());
  EXPECT_THAT(power.owners[1].undecided_periods, ElementsAre(0, 1));
  EXPECT_THAT(power.warnings, Contains(HasSubstr("cut short")));
}

TEST(Power, RefusesBadOptions) {
  EXPECT_THAT([] { market_power(town(), {.owners = {"Z"}}); },
              ThrowsMessage<InputError>(HasSubstr("the owners are A")));
  EXPECT_THROW(market_power(town(), {.most_owners = -1}), InputError);
  EXPECT_THROW(market_power(town(), {.deviation_weights = {NAN}}), InputError);
}

TEST(Power, CopesWithNothingToSell) {
  Case market = town();
  for (Retailer& retailer : market.retailers) retailer.availability = {0};
  EXPECT_THAT(market_power(market).hhi_sold, Each(testing::IsNan()));
  market.retailers.clear();
  EXPECT_THAT(summary(market_power(market)), HasSubstr("0 owners"));
}

TEST(Power, WritesJsonAndTables) {
  const test::Scratch scratch;
  write_market_power(market_power(town(), {.owners = {"B"}, .deviation_weights = {1}}), scratch.path());
  EXPECT_THAT(scratch.read("power.json"), HasSubstr("\"rsi\": [null,null]"));
  EXPECT_THAT(scratch.read("power_concentration.csv"), HasSubstr("\n01:00,5200,"));
  EXPECT_THAT(scratch.read("power_residual_supply.csv"), HasSubstr("\n00:00,B,,0.8,false\n"));
  EXPECT_THAT(scratch.read("power_gains.csv"), HasSubstr("\nB,1,shift_interval,B,29.6875,false,"));
  EXPECT_THAT(scratch.read("power_owners.csv"), HasSubstr("\nA,A,1.6,"));
}

}  // namespace
}  // namespace feedermarket
