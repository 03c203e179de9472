#include "market/search/linear_program.hpp"

#include <Highs.h>
#include <gmock/gmock.h>

#include <cmath>

#include "feedermarket/errors.hpp"
#include "support/dice.hpp"

namespace feedermarket {
namespace {

using Outcome = LinearProgram::Outcome;

/// The least of 2 a + 3 b with a + b = 1 and b >= 0.25, which is 2.25.
void add_mix(LinearProgram& program) {
  program.add_row(1, 1, {});
  program.add_row(0.25, kHighsInf, {});
  program.add_variable(2, true, {{0}, {1}});
  program.add_variable(3, true, {{0, 1}, {1, 1}});
}

double solved_mix() {
  LinearProgram program([] { return false; });
  add_mix(program);
  EXPECT_EQ(program.solve(), Outcome::optimal);
  return program.objective();
}

HighsStatus callers_own_run(int threads) {
  Highs highs;
  highs.setOptionValue("output_flag", false);
  highs.setOptionValue("threads", threads);
  highs.addCol(1, 0, 1, 0, nullptr, nullptr);
  return highs.run();
}

TEST(LinearProgram, NeitherBreaksNorIsBrokenByTheCallersOwnUseOfHighs) {
  EXPECT_NEAR(solved_mix(), 2.25, 1e-9);
  EXPECT_EQ(callers_own_run(2), HighsStatus::kOk);
  EXPECT_NEAR(solved_mix(), 2.25, 1e-9);
  EXPECT_EQ(callers_own_run(2), HighsStatus::kOk);
  Highs::resetGlobalScheduler(true);
}

TEST(LinearProgram, TellsAnInfeasibleProgramFromAnError) {
  LinearProgram program([] { return false; });
  add_mix(program);
  program.set_allowed(1, false);
  EXPECT_EQ(program.solve(), Outcome::infeasible);
  EXPECT_THROW(program.set_cost(7, 1), SolveError);
}

/// A dense program that takes many iterations.
void add_dense(LinearProgram& program) {
  constexpr int kSize = 600;
  testing::Dice dice(1);
  for (int row = 0; row < kSize; ++row) program.add_row(1, kHighsInf, {});
  for (int variable = 0; variable < kSize; ++variable) {
    LinearProgram::Entries entries;
    for (int row = 0; row < kSize; ++row) entries.add(row, dice.uniform(-1, 1.2));
    program.add_variable(dice.uniform(1, 2), true, entries);
  }
}

TEST(LinearProgram, StopsWithinASolveWhenAsked) {
  int asked = 0;
  LinearProgram stopping([&] { return ++asked > 1; });
  add_dense(stopping);
  EXPECT_EQ(stopping.solve(), Outcome::stopped);

  asked = 0;
  LinearProgram throwing([&] { return ++asked > 1 ? throw std::domain_error("from the caller") : false; });
  add_dense(throwing);
  EXPECT_THROW(static_cast<void>(throwing.solve()), std::domain_error);
}

}  // namespace
}  // namespace feedermarket
