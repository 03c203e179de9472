#include "market/search/steady_weights.hpp"

#include <gmock/gmock.h>

namespace feedermarket {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

TEST(SteadyWeights, StartFromAnEvenShareForEachWhoIsNeedy) {
  SteadyWeights weights({0, 2});
  weights.observe(std::vector{1e4, 0.0, 1e4});
  EXPECT_TRUE(weights.blends().empty()) << "penalties say nothing of what a condition costs";

  weights.observe(std::vector{4.0, 0.0, 0.0});
  EXPECT_THAT(weights.blends().back(), Pointwise(DoubleNear(1e-12), {2.3, 0.0, 1.7}));
  EXPECT_GT(weights.blends().front()[0], 3) << "the first blend is the nearest to the last weights";
}

TEST(SteadyWeights, KeepWeightOnThoseWhoTakeTurns) {
  SteadyWeights weights({0, 1});
  for (int round = 0; round < 40; ++round)
    weights.observe(round % 2 == 0 ? std::vector{2.0, 0.0} : std::vector{0.0, 2.0});
  EXPECT_THAT(weights.blends().back(), Pointwise(DoubleNear(0.1), {1.0, 1.0}));
}

}  // namespace
}  // namespace feedermarket
