// What must hold of every result, on seeded random trees.
#include <gmock/gmock.h>

#include <algorithm>

#include "feedermarket/verify.hpp"
#include "market/market.hpp"
#include "support/probes.hpp"
#include "support/random_market.hpp"

namespace feedermarket::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

void expect_identical(const Result& a, const Result& b) {
  for (const BusResult& bus : a.buses) EXPECT_EQ(bus.dlmp, std::ranges::find(b.buses, bus.id, &BusResult::id)->dlmp);
  for (const RetailerResult& retailer : a.retailers) {
    const RetailerResult& same = *std::ranges::find(b.retailers, retailer.name, &RetailerResult::name);
    EXPECT_EQ(std::tie(retailer.admitted, retailer.bid, retailer.p_mw), std::tie(same.admitted, same.bid, same.p_mw));
  }
}

TEST(Properties, ResultsSatisfyAPowerFlowAndTheOptimalityConditions) {
  for (int seed = 0; seed < 12; ++seed) {
    Case market = plain_market(seed, 25, 5, 3);
    if (seed % 3 == 0) market.substation.price[1] = -40;
    for (const Fault& fault : verify(market, clear_market(market, kShortSearch)))
      ADD_FAILURE() << seed << ": " << fault.message;
  }
}

TEST(Properties, ADlmpIsTheCostOfALittleMoreLoad) {
  for (int seed = 0; seed < 30; ++seed) {
    Case market = plain_market(seed, 20, 4, 1);
    market.load_scale = {1};
    if (seed % 5 == 0) market.substation.price = {-40};
    const Result result = clear_market(market, kFixed);
    for (const std::size_t k : {std::size_t{3}, market.network.buses.size() - 1}) {
      const auto cost_at = [&](double Bus::* load, double step) {
        Case changed = market;
        changed.network.buses[k].*load += step;
        return clear_market(changed, kFixed).objective.generation;
      };
      EXPECT_NEAR(result.buses[k].dlmp[0], (cost_at(&Bus::load_p_mw, 1e-5) - cost_at(&Bus::load_p_mw, -1e-5)) / 2e-5,
                  1e-3)
          << seed;
      EXPECT_NEAR(result.buses[k].dlmp_q[0],
                  (cost_at(&Bus::load_q_mvar, 1e-5) - cost_at(&Bus::load_q_mvar, -1e-5)) / 2e-5, 1e-3)
          << seed;
    }
  }
}

TEST(Properties, TheOrderOfRowsAndTheNumberOfThreadsChangeNoDigit) {
  for (int seed = 0; seed < 6; ++seed) {
    Case market = plain_market(seed, 15, 4, 9);
    const Result result = clear_market(market, kShortSearch);
    std::ranges::reverse(market.network.buses);
    std::ranges::reverse(market.network.lines);
    std::ranges::reverse(market.retailers);
    ClearOptions threaded = kShortSearch;
    threaded.threads = 2;
    const Result reordered = clear_market(market, threaded);
    expect_identical(result, reordered);
    EXPECT_EQ(result.objective.bound, reordered.objective.bound);
  }
}

TEST(Properties, RenumberingBusesChangesNothing) {
  const auto renumber = [](std::string& id) { id = std::string(id.rbegin(), id.rend()) + "0"; };
  for (int seed = 0; seed < 20; ++seed) {
    Case market = plain_market(seed, 30, 5, 2);
    const Result before = clear_market(market, kFixed);
    for (Bus& bus : market.network.buses) renumber(bus.id);
    for (Line& line : market.network.lines) renumber(line.from), renumber(line.to);
    for (Retailer& retailer : market.retailers) renumber(retailer.bus);
    const Result after = clear_market(market, kFixed);
    for (std::size_t k = 0; k < before.buses.size(); ++k)
      EXPECT_THAT(after.buses[k].dlmp, Pointwise(DoubleNear(1e-8), before.buses[k].dlmp));
    for (std::size_t i = 0; i < 5; ++i)
      EXPECT_THAT(after.retailers[i].p_mw, Pointwise(DoubleNear(1e-8), before.retailers[i].p_mw));
  }
}

TEST(Properties, ClearingAgainAtThePublishedBidsGivesTheSameResult) {
  int lifted = 0;
  for (int seed = 0; seed < 12; ++seed) {
    const Case market = plain_market(seed, 12, 4, 4);
    const Result result = clear_market(market, kShortSearch);
    ClearOptions again{.bids = Bids::given};
    for (const RetailerResult& retailer : result.retailers)
      again.given.push_back({retailer.name, retailer.admitted, retailer.bid});
    const Result repeated = clear_market(market, again);
    EXPECT_EQ(repeated.objective.total, result.objective.total);
    expect_identical(result, repeated);
    lifted += static_cast<int>(result.objective.deviation > 0);
  }
  EXPECT_GT(lifted, 0);
}

}  // namespace
}  // namespace feedermarket::testing
