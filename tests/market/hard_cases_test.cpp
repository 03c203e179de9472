// Small markets on which a clearing or the search can go wrong in ways that ordinary days hide.
#include <gmock/gmock.h>

#include <cmath>

#include "feedermarket/errors.hpp"
#include "feedermarket/verify.hpp"
#include "market/market.hpp"
#include "support/enumeration.hpp"
#include "support/random_market.hpp"
#include "support/small_cases.hpp"

namespace feedermarket::testing {
namespace {

using ::testing::HasSubstr;

Result cleared(const Case& market) { return clear_market(market, {.threads = 1}); }

/// two_buses() without impedance or reactive load, and a second line to a bus "3" like bus "2".
Case two_spurs() {
  Case market = two_buses(0, 0);
  market.network.buses[1].load_q_mvar = 0;
  market.network.buses.push_back({.id = "3", .kv = 10, .load_p_mw = 1});
  market.network.lines.push_back({"1", "3"});
  return market;
}

TEST(FullLine, LeavesOtherLoadsFreeToRise) {
  // A covers both loads exactly, so a little more load at bus 2 is imported. None can be added at bus 3.
  Case market = two_spurs();
  market.network.lines[1].s_max_mva = 1;
  market.substation.export_max_mw = {0};
  market.retailers = {seller("A", 2, 20, 20, 90)};
  const Result result = cleared(market);
  EXPECT_NEAR(result.buses[1].dlmp[0], 50, 1e-5);
  EXPECT_NEAR(result.buses[2].dlmp[0], 50, 1e-5);
  EXPECT_TRUE(result.retailers[0].admitted);
}

TEST(FullLine, GivesTheLoadBehindItThePriceOfALittleLess) {
  Case market = two_spurs();
  market.network.lines[0].p_max_mw = 0.6;
  market.retailers = {seller("Dear", 0.4, 80, 80)};
  const Result result = cleared(market);
  EXPECT_NEAR(result.buses[1].dlmp[0], 80, 1e-5);
  EXPECT_NEAR(result.buses[2].dlmp[0], 50, 1e-5);
}

TEST(FullLine, AFullSubstationChangesNoPriceInAnotherTree) {
  Case market = two_spurs();
  market.network.buses.push_back({.id = "4", .kv = 10, .root_v_pu = 1});
  market.network.lines[1].from = "4";
  market.substation.import_max_mw = {1};
  market.substation.export_max_mw = {0};
  market.retailers = {seller("A", 1, 20, 20)};
  const Result result = cleared(market);
  EXPECT_NEAR(result.buses[1].dlmp[0], 50, 1e-5);
  EXPECT_NEAR(result.buses[2].dlmp[0], 50, 1e-5);
}

TEST(Saddle, TheLeastLossIsNotPublishedWhereLossesEarnMoney) {
  Case market = two_buses(0.03, 0);
  market.network.buses[1].load_q_mvar = 0;
  market.retailers = {seller("A", 1, 20, 20)};
  market.retailers[0].q_min_mvar = {-0.8};
  market.retailers[0].q_max_mvar = {0.8};
  for (const double price : {-40.0, -0.01}) {
    market.substation.price = {price};
    EXPECT_NEAR(std::abs(cleared(market).retailers[0].q_mvar[0]), 0.8, 1e-6) << price;
  }
}

TEST(Saddle, EqualLateralsDoNotGetEqualShares) {
  Case market = two_spurs();
  for (Line& line : market.network.lines) line.r_pu = line.x_pu = 0.02;
  market.substation.price = {-40};
  market.substation.q_min_mvar = market.substation.q_max_mvar = {0};
  market.retailers = {seller("A", 1, 20, 20), seller("B", 1, 20, 20)};
  market.retailers[1].bus = "3";
  for (Retailer& retailer : market.retailers) {
    retailer.q_min_mvar = {-0.5};
    retailer.q_max_mvar = {0.5};
  }
  const Result result = cleared(market);
  EXPECT_NEAR(std::max(result.retailers[0].q_mvar[0], result.retailers[1].q_mvar[0]), 0.5, 1e-6);
}

TEST(LocalOptimum, IsNoDearerThanTheClearingWithNoRetailers) {
  const ClearOptions fixed{.bids = Bids::highest, .conditions = false, .threads = 1};
  int compared = 0;
  for (int seed = 0; seed < 60; ++seed) {
    Case market = hard_market(seed, 10, 4);
    market.substation.price = {-30};
    market.objective = {};
    Case bare = market;
    bare.retailers.clear();
    try {
      const double most = clear_market(bare, fixed).objective.generation;
      EXPECT_LE(clear_market(market, fixed).objective.generation, most + 1e-6) << seed;
      ++compared;
    } catch (const InfeasibleError&) {
      continue;
    }
  }
  EXPECT_GT(compared, 30);
}

TEST(Tie, ABidThatTiesWithImportsSellsFirst) {
  Case lossless = two_buses(0, 0);
  lossless.retailers = {seller("A", 0.7, 50, 50)};
  EXPECT_EQ(cleared(lossless).retailers[0].p_mw[0], 0.7);
  EXPECT_NEAR(cleared(lossless).buses[1].dlmp[0], 50, 1e-7);

  Case free = two_buses();
  free.substation.price = {0};
  free.substation.export_max_mw = {0};
  free.retailers = {seller("A", 3, 0, 0)};
  EXPECT_NEAR(cleared(free).substation.p_mw[0], 0, 1e-7);
}

TEST(Tie, WithLossesTheSameBidIsNoTie) {
  Case market = two_buses(0.02, 0);
  market.network.buses[1].load_q_mvar = 0;
  market.retailers = {seller("A", 3, 50, 50)};
  EXPECT_NEAR(cleared(market).retailers[0].p_mw[0], 1, 1e-6);
}

// The last seeds are markets on which the search's own moves find no plan, or a poor one.
TEST(TinyMarkets, NoPlanOnAGridIsMissedOrBeatsTheBound) {
  int plans = 0;
  for (const int seed : {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 72, 592, 1209, 1729, 2641, 2710}) {
    const Case market = hard_market(seed);
    const double enumerated = best_total_on_grid(market, 11);
    if (enumerated == kNoLimit) continue;
    const Objective found = clear_market(market, {.threads = 1}).objective;
    const double scale = std::max(1.0, std::abs(enumerated));
    EXPECT_LE(found.bound, enumerated + 1e-7 * scale) << seed;
    EXPECT_LE(found.total, enumerated + 0.01 * scale) << seed;
    ++plans;
  }
  EXPECT_GE(plans, 12);
}

TEST(Warnings, ACaseBuiltInCodeIsToldOfKilowatts) {
  Case market = two_buses();
  market.retailers = {seller("A", 800, 60, 60)};
  EXPECT_THAT(cleared(market).warnings, ::testing::ElementsAre(HasSubstr("if it is in kW, give 0.8")));
}

/// A must stay, earns 25 and needs 100.
Case unpayable() {
  Case market = two_buses(0, 0);
  market.retailers = {seller("A", 0.5, 10, 10, 100)};
  market.retailers[0].admission = Admission::always;
  return market;
}

TEST(Uplift, WithoutItTheRefusalNamesTheKey) {
  EXPECT_THAT(message_of<InfeasibleError>([] { cleared(unpayable()); }), HasSubstr("market.uplift_max"));
}

TEST(Uplift, PaysTheShortfallUpToItsCapAndChangesNoPrice) {
  Case market = unpayable();
  market.market.uplift_max = kNoLimit;
  const Result whole = cleared(market);
  EXPECT_EQ(whole.status, Status::made_whole);
  EXPECT_NEAR(whole.retailers[0].uplift, 75, 1e-6);
  EXPECT_NEAR(whole.settlement.loads_pay, 50, 1e-6);
  EXPECT_NEAR(whole.objective.total, 30, 1e-6);
  market.market.uplift_max = 60;
  const Result capped = cleared(market);
  EXPECT_EQ(capped.status, Status::conditions_unmet);
  EXPECT_EQ(capped.settlement.uplift, 60);
}

TEST(Uplift, LeavesOutTheLargestShortfallFirstWhileTheFeederCanSpareIt) {
  Case market = two_buses(0, 0);
  market.substation.import_max_mw = {0.8};
  market.market.uplift_max = kNoLimit;
  market.retailers = {seller("A", 0.3, 10, 10, 100), seller("B", 0.3, 10, 10, 200)};
  const Result result = cleared(market);
  EXPECT_FALSE(result.retailers[1].admitted);
  EXPECT_NEAR(result.retailers[0].uplift, 85, 1e-6);
}

TEST(Uplift, IsNotPaidWhereBidsCanPayEvenIfTimeIsUp) {
  Case market = two_buses(0, 0);
  market.substation.export_max_mw = {0};
  market.market.uplift_max = kNoLimit;
  market.periods = {"1", "2"};
  market.retailers = {seller("A", 2, 10, 40, 45)};
  market.retailers[0].admission = Admission::always;
  for (const double seconds : {kNoLimit, 0.0}) {
    const Result result = clear_market(market, {.time_limit_seconds = seconds});
    EXPECT_EQ(result.settlement.uplift, 0);
    EXPECT_GE(result.retailers[0].revenue, 45);
    for (const Fault& fault : verify(market, result)) ADD_FAILURE() << fault.message;
  }
}

}  // namespace
}  // namespace feedermarket::testing
