// Stores, flexible loads, lost load and taps, on days small enough to work out by hand.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "feedermarket/errors.hpp"
#include "feedermarket/verify.hpp"
#include "market/market.hpp"
#include "support/flexible_cases.hpp"
#include "support/town.hpp"

namespace feedermarket::test {
namespace {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::Pointwise;
using ::testing::ThrowsMessage;

constexpr double kNear = 1e-6;

auto is_near(const Series& expected) { return Pointwise(DoubleNear(kNear), expected); }

Result audited(const Case& day) {
  Result result = clear_market(day, {.threads = 1});
  for (const Fault& fault : verify(day, result)) ADD_FAILURE() << fault.message;
  return result;
}

Case with_battery(Series prices) {
  Case day = town_at(std::move(prices));
  day.storage = {battery()};
  return day;
}

TEST(Storage, EachEfficiencyCountsOnce) {
  Case day = with_battery({10, 50});
  day.storage[0].charge_efficiency = 0.9;
  day.storage[0].discharge_efficiency = 0.8;
  day.storage[0].cycle_cost = 5;
  const Result result = audited(day);
  EXPECT_THAT(result.storage[0].charge_mw, is_near({1, 0}));
  EXPECT_THAT(result.storage[0].energy_mwh, is_near({0.9, 0}));
  EXPECT_THAT(result.storage[0].discharge_mw, is_near({0, 0.72}));
  EXPECT_NEAR(result.storage[0].revenue, 0.72 * 50 - 10, kNear);
  EXPECT_NEAR(result.objective.flexibility, 0.72 * 5, kNear);
  EXPECT_NEAR(result.objective.total, 2 * 10 + 0.28 * 50 + 0.72 * 5, kNear);
}

TEST(Storage, WearKeepsItFromASmallMargin) {
  Case day = with_battery({10, 14});
  day.storage[0].cycle_cost = 5;
  EXPECT_THAT(audited(day).storage[0].charge_mw, is_near({0, 0}));
}

TEST(Storage, StandingLossAndEnergyFollowThePeriodsLength) {
  Case day = with_battery({10, 90, 90, 90});
  day.step_minutes = 15;
  day.storage[0].discharge_mw = {0, 0, 0, 9};
  day.storage[0].loss_per_hour = 0.19;
  const Result result = audited(day);
  EXPECT_NEAR(result.storage[0].energy_mwh[0], 0.25, kNear);
  EXPECT_NEAR(result.storage[0].energy_mwh[2], 0.25 * 0.9, kNear);  // Half an hour later.
  EXPECT_NEAR(result.storage[0].discharge_mw[3], std::pow(0.81, 0.75), kNear);
}

TEST(Storage, ItEndsTheDayWithWhatItBeganUnlessToldOtherwise) {
  Case day = with_battery({10, 50, 60});
  day.storage[0].initial_mwh.reset();
  EXPECT_THAT(audited(day).storage[0].energy_mwh, is_near({2, 2, 1}));
  day.storage[0].final_mwh = 0.25;
  EXPECT_THAT(audited(day).storage[0].energy_mwh, is_near({2, 1.25, 0.25}));
  day.storage[0].min_mwh = {0, 1.5, 0};
  EXPECT_THAT(audited(day).storage[0].energy_mwh, is_near({2, 1.5, 0.5}));
}

TEST(Storage, AHeatPumpFillsItsTankWhenPowerIsCheap) {
  Case day = with_battery({10, 50, 30});
  day.storage[0].discharge_mw = {0};
  day.storage[0].use_mw = {0.25, 0.5, 0.5};
  EXPECT_THAT(audited(day).storage[0].charge_mw, is_near({1, 0, 0.25}));
}

// Full from the start, it could earn in every hour by charging 1 MW and giving back 0.64.
TEST(Storage, NeverGoesBothWaysAtANegativePrice) {
  Case day = with_battery({-40, -50});
  day.storage[0].initial_mwh = 2;
  day.storage[0].charge_efficiency = 0.8;
  day.storage[0].discharge_efficiency = 0.8;
  const Result result = audited(day);
  EXPECT_THAT(result.storage[0].discharge_mw, is_near({0.64, 0}));
  EXPECT_THAT(result.storage[0].charge_mw, is_near({0, 1}));
  EXPECT_NEAR(result.objective.total, -40 * 0.36 - 50 * 2, kNear);
  EXPECT_THAT(result.relaxation_exact, ::testing::Contains(false));
  EXPECT_LT(result.objective.bound, result.objective.total - 1);
}

// The line is full in the second hour, so one more MWh then is 1.25 MWh bought in the first.
TEST(Storage, CarriesAPriceFromOnePeriodToAnother) {
  Case day = with_battery({20, 10});
  day.load_scale = {0.2, 1.4};
  day.network.lines[0].p_max_mw = 1;
  day.storage[0].charge_efficiency = 0.8;
  const BusResult town = audited(day).buses[1];
  EXPECT_THAT(town.dlmp, is_near({20, 25}));
  EXPECT_THAT(town.dlmp_congestion, is_near({0, 15}));
}

// A needs B's bid lifted by 10 in all. That is cheapest in one hour, in which the battery then sells half of B's part.
TEST(Storage, BidsAreStillLiftedForACondition) {
  Case day = town(40);
  day.storage = {battery()};
  day.storage[0].charge_mw = {0.1};
  const Result result = audited(day);
  EXPECT_TRUE(result.retailers[0].admitted);
  EXPECT_NEAR(result.retailers[0].revenue, 40, 1e-2);
  EXPECT_NEAR(result.objective.total, 26, 1e-2);
  EXPECT_LE(result.objective.bound, 26 + kNear);
}

TEST(Storage, AWantOfEnergyIsRefusedWithThePeriodAndTheLimit) {
  Case day = with_battery({10, 10});
  day.load_scale = {0.9, 1.5};
  day.network.lines[0].p_max_mw = 1;
  EXPECT_THAT([&] { clear_market(day, {}); },
              ThrowsMessage<InfeasibleError>(AllOf(HasSubstr("hour 2: with the stores"), HasSubstr("line grid-town"))));
  day.load_scale = {0.9, 2.5};
  EXPECT_THAT([&] { clear_market(day, {}); },
              ThrowsMessage<InfeasibleError>(AllOf(HasSubstr("hour 2: "), Not(HasSubstr("hour 1: ")))));
}

TEST(FlexibleLoad, TakesItsEnergyInTheCheapestPeriods) {
  const Result result = audited(flexible_town());
  EXPECT_THAT(result.flexible_loads[0].p_mw, is_near({1, 0, 0.5}));
  EXPECT_NEAR(result.settlement.flexible_loads_pay, 20, kNear);
  EXPECT_NEAR(result.settlement.storage_receives, 40, kNear);
  EXPECT_NEAR(result.settlement.loads_pay, 80, kNear);
  EXPECT_NEAR(result.settlement.surplus, 0, kNear);
}

TEST(FlexibleLoad, ItsEnergyFollowsThePeriodsLength) {
  Case day = town_at({10, 50, 20, 30});
  day.step_minutes = 30;
  day.flexible_loads = {depot()};
  EXPECT_THAT(audited(day).flexible_loads[0].p_mw, is_near({1, 0, 1, 1}));
}

TEST(FlexibleLoad, WithoutAnEnergyItBuysBelowItsBidAndCanSetThePrice) {
  Case day = town_at({10, 50});
  day.network.lines[0].p_max_mw = 1.5;
  day.flexible_loads = {{.name = "Kiln", .bus = "town", .max_mw = {1}, .min_mw = {0.1}, .bid = {30}}};
  const Result result = audited(day);
  EXPECT_THAT(result.flexible_loads[0].p_mw, is_near({0.5, 0.1}));
  EXPECT_THAT(result.buses[1].dlmp, is_near({30, 50}));
  EXPECT_NEAR(result.objective.flexibility, 30 * (0.5 + 0.9), kNear);
}

TEST(LostLoad, SetsThePriceOfWhatCannotBeServed) {
  Case day = town_at({10, 10});
  day.load_scale = {0.5, 1.5};
  day.network.lines[0].p_max_mw = 1;
  EXPECT_THAT([&] { clear_market(day, {}); }, ThrowsMessage<InfeasibleError>(HasSubstr("market.lost_load_price")));
  day.market.lost_load_price = 1000;
  const Result result = audited(day);
  EXPECT_THAT(result.buses[1].shed_mw, is_near({0, 0.5}));
  EXPECT_THAT(result.buses[1].dlmp, is_near({10, 1000}));
  EXPECT_NEAR(result.objective.lost_load, 500, 1e-4);
  EXPECT_NEAR(result.settlement.loads_pay, 5 + 1000, 1e-4);
  EXPECT_THAT(result.warnings, ElementsAre(AllOf(HasSubstr("hour 2"), HasSubstr("town"))));
}

TEST(LostLoad, IsNotCutWhereAStoreCanServeIt) {
  Case day = with_battery({10, 10});
  day.load_scale = {0.7, 1.5};
  day.network.lines[0].p_max_mw = 1;
  day.market.lost_load_price = 1000;
  day.storage[0].charge_efficiency = 0.9;
  const Result result = audited(day);
  EXPECT_THAT(result.storage[0].discharge_mw, is_near({0, 0.27}));
  EXPECT_THAT(result.buses[1].dlmp, is_near({900, 1000}));
  EXPECT_NEAR(result.objective.lost_load, 230, 1e-4);
}

TEST(LostLoad, CurtailsFixedGeneration) {
  Case day = town_at({10});
  day.network.buses[1].generation_p_mw = 1.25;
  day.substation.export_max_mw = {0};
  day.market.lost_load_price = 1000;
  const BusResult town = audited(day).buses[1];
  EXPECT_THAT(town.shed_mw, is_near({-0.25}));
  EXPECT_THAT(town.curtailed_mw, is_near({0.25}));
  EXPECT_THAT(town.dlmp, is_near({-1000}));
}

TEST(ChangingNetwork, ALimitAndTheSubstationsVoltageHoldInTheirOwnPeriods) {
  Case day = town_at({10, 10});
  day.retailers = {{.name = "Gas", .bus = "town", .capacity_mw = 1, .bid_min = {70}, .bid_max = {70}}};
  day.line_schedules = {{.from = "town", .to = "grid", .p_max_mw = {kNoLimit, 0.75}}};
  day.substation.v_pu = {1.01, 0.98};
  const Result result = audited(day);
  EXPECT_THAT(result.retailers[0].p_mw, is_near({0, 0.25}));
  EXPECT_THAT(result.buses[1].dlmp, is_near({10, 70}));
  EXPECT_THAT(result.buses[1].v_pu, is_near({1.01, 0.98}));
}

// A higher voltage loses less, so the operator raises it as far as the yard's limit lets it.
TEST(ChangingNetwork, ScheduledTapsTakeTheCheapestPositionOfEachPeriod) {
  Case day = tapped_town();
  day.v_max_pu = {1.03};
  day.substation.v_pu = {1, 1.025};
  EXPECT_THAT(audited(day).lines[0].tap, ElementsAre(0.975, 1));
  day.storage = {battery()};
  EXPECT_THAT(audited(day).lines[0].tap, ElementsAre(0.975, 1));
}

TEST(ChangingNetwork, ScheduledTapsServeADayThatFixedOnesCannot) {
  Case day = tapped_town();
  day.v_min_pu = {0.995};
  EXPECT_THAT(audited(day).lines[0].tap, Each(::testing::Le(0.9625)));
  day.taps = Taps::fixed;
  EXPECT_THROW(clear_market(day, {}), InfeasibleError);
}

}  // namespace
}  // namespace feedermarket::test
