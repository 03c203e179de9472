#include <gmock/gmock.h>

#include <cmath>

#include "feedermarket/errors.hpp"
#include "market/market.hpp"
#include "support/enumeration.hpp"
#include "support/random_market.hpp"
#include "support/search_fixture.hpp"
#include "support/small_cases.hpp"

namespace feedermarket::testing {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::DoubleNear;
using ::testing::Each;
using ::testing::HasSubstr;

// Two hours of 1 MW without losses. A has 0.8 MW at 10; B sets the price, between 20 and 30, on the other 0.2 MW.
Case rivals(double min_revenue) {
  Case market = two_buses(0, 0);
  market.periods = {"1", "2"};
  market.substation.export_max_mw = {0};
  market.retailers = {seller("A", 0.8, 10, 10, min_revenue), seller("B", 1.2, 20, 30)};
  return market;
}

TEST(Search, LiftsABidJustFarEnough) {
  // A lacks 8, so the two prices must rise by 10 in all. That costs 2 in generation and 2 in deviation.
  const Result result = clear_market(rivals(40), {});
  EXPECT_NEAR(result.objective.total, 28, 1e-4);
  EXPECT_NEAR(result.objective.deviation, 2, 1e-4);
  EXPECT_GE(result.retailers[0].revenue, 40);
  EXPECT_THAT(result.retailers[1].bid_serves, Contains("A"));
  EXPECT_NEAR(result.settlement.loads_pay - result.settlement.loads_pay_without_conditions, 10, 1e-3);
  EXPECT_GT(result.objective.bound, 27.9) << "the lowest bids alone prove 24";
}

// The second price turns positive with carbon, and the third pays the retailer to sell. Neither can be scaled.
TEST(Search, AFloorAtANegativePriceNeedsNoSecondSolve) {
  Case market = two_buses(0.02, 0.04);
  market.periods = {"1", "2", "3"};
  market.substation.price = {-40, -5, 60};
  market.objective.carbon_price = 20;
  market.objective.carbon_t_per_mwh = {0.5};
  market.retailers = {seller("A", 0.5, 20, 20)};
  SearchFixture scaled(market);
  SearchFixture solved(market);
  const Admitted everyone{1};
  scaled.search.at_lowest_bids(everyone);
  for (int t = 0; t < 3; ++t) {
    const std::int64_t before = scaled.search.work();
    EXPECT_NEAR(scaled.search.floor_of_periods(everyone, {t}), solved.search.floors(everyone)[t], 1e-6) << t;
    EXPECT_EQ(scaled.search.work() - before, t == 0 ? 0 : 1) << t;
  }
}

TEST(Search, ProvesThatAConditionIsOutOfReach) {
  const Result result = clear_market(rivals(50), {});
  EXPECT_EQ(result.retailers[0].reason, Reason::out_of_the_money);
  EXPECT_NEAR(result.retailers[0].forgone_revenue, 32, 1e-6);
  EXPECT_THAT(result.retailers[1].bid, Each(20));
  EXPECT_NEAR(result.objective.total, 40, 1e-6);
  EXPECT_EQ(result.status, Status::optimal);
}

TEST(Search, LeavesOutARivalWhereThatPaysAndIsAllowed) {
  Case market = rivals(50);
  market.retailers[1].min_revenue = 1;
  const Result result = clear_market(market, {});
  EXPECT_NEAR(result.objective.total, 36, 1e-6);
  EXPECT_EQ(result.retailers[1].reason, Reason::paradoxically_rejected);
}

TEST(Search, RefusesAMustAdmitRetailerThatCannotBePaid) {
  Case market = rivals(50);
  market.retailers[0].admission = Admission::always;
  EXPECT_THAT(message_of<InfeasibleError>([&] { clear_market(market, {}); }),
              AllOf(HasSubstr("must be admitted"), HasSubstr("A falls 18 short")));
  EXPECT_EQ(clear_market(market, {.conditions = false}).status, Status::conditions_unmet);
}

TEST(Search, AnIdleBidIsLiftedOnlyJustAboveItsPrice) {
  Case market = rivals(40);
  market.retailers.push_back(seller("C", 1, 21, 45));
  const Result result = clear_market(market, {});
  // C deviates 1 less than B for the same price, so it sets both prices, and B must stand aside.
  EXPECT_NEAR(result.objective.total, 27.6, 1e-4);
  EXPECT_THAT(result.retailers[1].p_mw, Each(0));
  for (int t = 0; t < 2; ++t) EXPECT_NEAR(result.retailers[1].bid[t], result.buses[1].dlmp[t] + 0.001, 1e-7);
}

TEST(Search, FixedPatternsStillChooseAdmission) {
  EXPECT_FALSE(clear_market(rivals(40), {.bids = Bids::lowest}).retailers[0].admitted);
  const Result highest = clear_market(rivals(40), {.bids = Bids::highest});
  EXPECT_NEAR(highest.retailers[0].revenue, 48, 1e-6);
  EXPECT_NEAR(highest.objective.total, 32, 1e-6);
  EXPECT_EQ(highest.status, Status::optimal);
}

TEST(Search, RefusesGivenBidsThatBreakTheCase) {
  const ClearOptions options{.bids = Bids::given, .given = {{"B", false, {31}}, {"Z", true, {1}}}};
  EXPECT_THAT(message_of<InputError>([&] { clear_market(rivals(40), options); }),
              AllOf(HasSubstr("A is missing"), HasSubstr("B is left out"), HasSubstr("outside its interval"),
                    HasSubstr("Z is no retailer")));
}

TEST(Search, StoppedAtOnceItStillPublishesAValidResult) {
  ClearOptions stopping{.on_progress = [](const Progress&) { return false; }};
  for (const ClearOptions& options : {stopping, ClearOptions{.time_limit_seconds = 0}}) {
    const Result result = clear_market(rivals(40), options);
    EXPECT_NEAR(result.objective.total, 40, 1e-6);
    EXPECT_THAT(result.objective.bound, DoubleNear(24, 1e-6));
    EXPECT_EQ(result.status, Status::feasible);
  }
}

class AgainstEnumeration : public ::testing::TestWithParam<int> {};

// Every admission with every bid on a grid gives feasible totals, so no true bound lies above the best of them.
TEST_P(AgainstEnumeration, TheBoundIsTrueAndTheTotalIsAsGood) {
  int beyond_the_lowest_bids = 0;
  for (int seed = 6 * GetParam(); seed < 6 * GetParam() + 6; ++seed) {
    const Case market = plain_market(seed, 5, 3, 2);
    const Result result = clear_market(market, {.effort = 0.05, .threads = 1});
    const double enumerated = best_total_on_grid(market, 7);
    EXPECT_LE(result.objective.bound, enumerated + 1e-7) << seed;
    EXPECT_LE(result.objective.total, enumerated * (1 + 1e-4)) << seed;
    beyond_the_lowest_bids +=
        static_cast<int>(result.objective.bound > clear_market(market, {.conditions = false}).objective.total + 1e-3);
  }
  EXPECT_GT(beyond_the_lowest_bids, 0) << "these markets put no proof to the test";
}

INSTANTIATE_TEST_SUITE_P(Seeds, AgainstEnumeration, ::testing::Range(0, 4));

}  // namespace
}  // namespace feedermarket::testing
