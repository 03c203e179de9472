#include <gmock/gmock.h>

#include <cmath>

#include "clearing/balanced/formulation.hpp"
#include "solver/kernel.hpp"
#include "support/random_market.hpp"

namespace feedermarket::solver {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

/// A market's periods at the lowest bids, with everyone in.
struct Periods {
  explicit Periods(Case from) : market(std::move(from)) {
    std::vector<double> bids(day.retailers());
    for (int t = 0; t < day.periods(); ++t) {
      if (day.state_in(t) != 0) continue;
      for (int i = 0; i < day.retailers(); ++i) bids[i] = day.bid_min(i, t);
      formulation.fill(t, bids, Admitted(day.retailers(), 1), problems.emplace_back());
    }
  }

  std::vector<Solution> solved(const Settings& settings, std::size_t at_once = kBatchSize) {
    std::vector<Solution> solutions(problems.size());
    for (std::size_t first = 0; first < problems.size(); first += at_once) {
      std::vector<const Problem*> inputs;
      std::vector<Solution*> outputs;
      for (std::size_t t = first; t < std::min(first + at_once, problems.size()); ++t) {
        inputs.push_back(&problems[t]);
        outputs.push_back(&solutions[t]);
      }
      solve(formulation.layout(), settings, inputs, outputs, arena);
    }
    return solutions;
  }

  const Case market;
  const Day day{market};
  const Formulation formulation{day, Limits::reachable};
  std::vector<Problem> problems;
  Arena arena;
};

// Its retailers could supply far more than the load, so most periods are held by the export limit.
Case crowded_market(int seed) {
  Case market = testing::plain_market(seed, 120, 12, 24);
  market.substation.export_max_mw = {0};
  for (Retailer& retailer : market.retailers) retailer.capacity_mw *= 3;
  return market;
}

TEST(Shortcut, EndsWhereTheLongWayDoes) {
  int taken = 0;
  for (int seed = 0; seed < 900; ++seed) {
    SCOPED_TRACE(seed);
    Periods periods(seed % 2 == 0 ? testing::harsh_market(seed, 60) : testing::hard_market(seed, 40, 8));
    const std::vector<Solution> quick = periods.solved({});
    const std::vector<Solution> slow = periods.solved({.shortcut = false});
    for (std::size_t t = 0; t < slow.size(); ++t) {
      if (!slow[t].solved) continue;
      ASSERT_TRUE(quick[t].solved);
      if (quick[t].iterations == slow[t].iterations && quick[t].p == slow[t].p) continue;
      ++taken;
      const Layout& layout = periods.formulation.layout();
      const double price_scale = largest_offer(layout.tree, periods.problems[t]);
      EXPECT_TRUE(quick[t].global) << "a local optimum must come from the long way";
      EXPECT_NEAR(quick[t].objective, slow[t].objective, 1e-8 * price_scale * layout.total_scale);
      EXPECT_EQ(quick[t].prices_jump, slow[t].prices_jump);
      if (slow[t].prices_jump) continue;
      EXPECT_THAT(quick[t].price_p, Pointwise(DoubleNear(1e-6 * price_scale), slow[t].price_p));
    }
  }
  EXPECT_GT(taken, 500);
}

TEST(Shortcut, SavesAQuarterOfTheIterations) {
  int quick = 0;
  int slow = 0;
  for (int seed = 0; seed < 6; ++seed) {
    Periods periods(crowded_market(seed));
    for (const Solution& solution : periods.solved({})) quick += solution.iterations;
    for (const Solution& solution : periods.solved({.shortcut = false})) slow += solution.iterations;
  }
  EXPECT_LT(quick, 0.75 * slow);
}

TEST(Shortcut, LanesThatWaitOrFailChangeNoOther) {
  Periods periods(crowded_market(1));
  periods.problems[2].price = -30;
  for (double& demand : periods.problems[5].demand_p) demand *= 1000;
  std::ranges::fill(periods.problems[12].cost, 0);
  const std::vector<Solution> together = periods.solved({});
  const std::vector<Solution> alone = periods.solved({}, 1);
  for (std::size_t t = 0; t < alone.size(); ++t) {
    ASSERT_EQ(together[t].solved, t != 5) << t;
    if (t == 5) continue;
    EXPECT_EQ(together[t].price_p, alone[t].price_p) << t;
    EXPECT_EQ(together[t].injection, alone[t].injection) << t;
    EXPECT_EQ(together[t].bound, alone[t].bound) << t;
  }
}

}  // namespace
}  // namespace feedermarket::solver
