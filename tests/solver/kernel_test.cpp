#include "solver/kernel.hpp"

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <set>

#include "clearing/balanced/cuts.hpp"
#include "clearing/balanced/formulation.hpp"
#include "support/random_market.hpp"

namespace feedermarket::solver {
namespace {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::Ge;
using ::testing::Le;
using ::testing::Pointwise;

// Eleven periods, so that the last batch is not full on any target.
class Kernel : public ::testing::Test {
 protected:
  Kernel() {
    for (int t = 0; t < day.periods(); ++t) {
      formulation.fill(t, std::vector{14.0, 19.0, 24.0, 29.0}, Admitted(4, 1), problems[t]);
      std::vector<NodeRanges> ranges = formulation.ranges(t, problems[t]);
      narrow_ranges(day.feeder, ranges, 2);
      add_current_cuts(formulation.layout(), ranges, problems[t]);
      inputs.push_back(&problems[t]);
      outputs.push_back(&solutions[t]);
    }
  }

  std::vector<Solution> solved(Cones cones) {
    solve(formulation.layout(), {.cones = cones}, inputs, outputs, arena);
    for (const Solution& solution : solutions) EXPECT_TRUE(solution.solved);
    return solutions;
  }

  const Case market = testing::plain_market(1, 40, 4, 11);
  const Day day{market};
  const Formulation formulation{day, Limits::all};
  std::vector<Problem> problems = std::vector<Problem>(11);
  std::vector<Solution> solutions = std::vector<Solution>(11);
  std::vector<const Problem*> inputs;
  std::vector<Solution*> outputs;
  Arena arena;
};

TEST_F(Kernel, EverySimdTargetAgreesWithTheOthers) {
  std::set<std::string> names;
  for (const Cones cones : {Cones::tight, Cones::relaxed}) {
    const std::vector<Solution> widest = solved(cones);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      names.insert(simd_target());
      const std::vector<Solution> other = solved(cones);
      for (std::size_t t = 0; t < other.size(); ++t) {
        EXPECT_THAT(other[t].price_p, Pointwise(DoubleNear(1e-7), widest[t].price_p)) << simd_target();
        EXPECT_THAT(other[t].p, Pointwise(DoubleNear(1e-7), widest[t].p)) << simd_target();
      }
    }
    hwy::SetSupportedTargetsForTest(0);
  }
  EXPECT_EQ(names.size(), hwy::SupportedAndGeneratedTargets().size());
}

TEST_F(Kernel, AnExactAcSolutionIsTheConeProgramsOptimum) {
  const std::vector<Solution> tight = solved(Cones::tight);
  const std::vector<Solution> relaxed = solved(Cones::relaxed);
  for (std::size_t t = 0; t < tight.size(); ++t) {
    EXPECT_TRUE(tight[t].exact);
    EXPECT_NEAR(tight[t].objective, relaxed[t].objective, 1e-7);
    EXPECT_THAT(tight[t].price_p, Pointwise(DoubleNear(1e-5), relaxed[t].price_p));
    // Each bound is held against the other problem's optimum, since its own only ever has something taken off.
    EXPECT_THAT(relaxed[t].objective - tight[t].bound, AllOf(Ge(-1e-9), Le(1e-6)));
    EXPECT_THAT(tight[t].objective - relaxed[t].bound, AllOf(Ge(-1e-9), Le(1e-6)));
  }
}

TEST_F(Kernel, ASolutionDoesNotDependOnItsBatch) {
  problems[2].price = -30;
  const std::vector<Solution> together = solved(Cones::tight);
  for (std::size_t t = 0; t < together.size(); ++t) {
    solve(formulation.layout(), {}, std::span(inputs).subspan(t, 1), std::span(outputs).subspan(t, 1), arena);
    EXPECT_EQ(solutions[t].price_p, together[t].price_p);
    EXPECT_EQ(solutions[t].injection, together[t].injection);
  }
}

TEST_F(Kernel, AnInfeasibleProblemSpoilsNoOther) {
  const std::vector<Solution> before = solved(Cones::tight);
  for (double& demand : problems[3].demand_p) demand *= 1000;
  solve(formulation.layout(), {}, inputs, outputs, arena);
  EXPECT_FALSE(solutions[3].solved);
  EXPECT_THAT(solutions[3].stop, ::testing::AnyOf(Stop::prices_diverged, Stop::stalled));
  EXPECT_EQ(solutions[4].stop, Stop::converged);
  EXPECT_EQ(solutions[4].price_p, before[4].price_p);
}

}  // namespace
}  // namespace feedermarket::solver
