// Steps that mend a plan, each started from a plan that needs it.
#include <gmock/gmock.h>

#include "market/market.hpp"
#include "market/publish.hpp"
#include "market/search/admission.hpp"
#include "support/search_fixture.hpp"
#include "support/small_cases.hpp"

namespace feedermarket::testing {
namespace {

using ::testing::ElementsAre;

TEST(Swap, LetsInOneWhoIsPaidOnlyWithoutItsNeighbour) {
  Case market = two_buses(0.05, 0.02);
  market.retailers = {seller("Large", 0.6, 10, 10)};
  const double earned_alone = clear_market(market, {.threads = 1}).retailers[0].revenue;
  market.retailers = {seller("Large", 0.6, 10, 10, earned_alone - 1e-3), seller("Small", 0.2, 10, 10, 1)};
  SearchFixture with(market);
  const Admitted small_alone{0, 1};
  ASSERT_TRUE(with.search.consider({small_alone, with.search.at_lowest_bids(small_alone)}));
  AdmissionSearch(with.search, with.rules.eligible).improve(1000);
  EXPECT_THAT(with.search.best().value_or(Plan{}).admitted, ElementsAre(1, 0));
}

TEST(Publishing, LowersAFullSellersBidThoughThePriceMovesALittle) {
  Case market = two_buses();
  market.retailers = {seller("Full", 0.5, 10, 40, 1)};
  SearchFixture with(market);
  const Admitted everyone{1};
  // Near a tie, the kernel's prices move by this much with any bid.
  Column column = *with.search.clear(everyone, {{0, {40}}}).front();
  column.dlmp[0] += 1e-3;
  const Plan plan{everyone, {std::make_shared<const Column>(column)}};
  EXPECT_THAT(clear_for_publishing(with.rules, *with.lower_level, plan, ClearedDay(1)).front().bids, ElementsAre(10));
}

}  // namespace
}  // namespace feedermarket::testing
