#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <stdexcept>

#include "conic/cbf.hpp"
#include "conic/cuts.hpp"
#include "conic/dual.hpp"
#include "conic/solve.hpp"
#include "feedermarket/errors.hpp"
#include "support/cbf_reader.hpp"

namespace feedermarket::conic {
namespace {

using std::numbers::sqrt2;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr Var kX{0};
constexpr Var kY{1};

// Minimise 1 + x + y / 2 with x whole, |(y, 1)| <= 4 and [[x, 3], [3, y]] semidefinite, which is x y >= 9.
// x = 2 needs y = 4.5, beyond sqrt(15). So x = y = 3, and the optimum is 5.5.
Model mixed_model() {
  Model model;
  model.add(Variable{.name = "x", .lower = 0, .upper = 10, .integer = true});
  model.add(Variable{.name = "y"});
  model.add({.name = "disc", .cone = Cone::second_order, .rows = {4, kY, 1}});
  model.add({.name = "block", .cone = Cone::semidefinite, .rows = {kX, 3, kY}});
  model.objective = 1 + kX + 0.5 * kY;
  return model;
}

constexpr std::string_view kMixedCbf =
    "VER\n3\n\nOBJSENSE\nMIN\n\nVAR\n2 2\nL+ 1\nF 1\n\nINT\n1\n0\n\nPSDCON\n1\n2\n\nCON\n4 2\nQ 3\nL+ 1\n\n"
    "OBJACOORD\n2\n0 1\n1 0.5\n\nOBJBCOORD\n1\n\nACOORD\n2\n1 1 1\n3 0 -1\n\nBCOORD\n3\n0 4\n2 1\n3 10\n\n"
    "HCOORD\n2\n0 0 0 0 1\n0 1 1 1 1\n\nDCOORD\n1\n0 1 0 3\n";

TEST(Cuts, ABlockIsCutAlongItsLeastEigenvector) {
  // The eigenvalues of this second difference are 1 - sqrt(2), 1 and 1 + sqrt(2).
  const Constraint block{.cone = Cone::semidefinite, .rows = {kX, -1, kX, 0, -1, kX}};
  const Support support = support_at(block, Point{1});
  EXPECT_NEAR(support.violation, sqrt2 - 1, 1e-12);
  EXPECT_NEAR(combine(block, support.weights).at(Point{sqrt2}), 0, 1e-12);
}

TEST(Cuts, TheWorstViolationIsNamed) {
  const Model model = mixed_model();
  EXPECT_NEAR(worst_violation(model, Point{3, 3}).amount, 0, 1e-12);
  EXPECT_EQ(worst_violation(model, Point{3.5, 3}).name, "x");
  EXPECT_EQ(worst_violation(model, Point{3, 5}).name, "disc");
  EXPECT_EQ(worst_violation(model, Point{1, 1}).name, "block");
  EXPECT_EQ(worst_violation(model, Point{3, NAN}).amount, kInfinity);
}

TEST(Cbf, WritesTheFormat) {
  const CbfFile file = write_cbf(mixed_model());
  EXPECT_EQ(file.text, kMixedCbf);
  EXPECT_THAT(file.row_names, testing::ElementsAre("disc", "disc", "disc", "x:upper"));
  EXPECT_THAT(file.block_names, testing::ElementsAre("block"));
}

TEST(Cbf, ReadsWhatItWrote) {
  EXPECT_EQ(write_cbf(read_cbf("# a comment\n" + std::string(kMixedCbf))).text, kMixedCbf);
}

TEST(Cbf, NamesTheLineOfAFault) {
  const auto expect_fault = [](std::string_view text, const char* message) {
    EXPECT_THAT([&] { read_cbf(text); }, ThrowsMessage<InputError>(HasSubstr(message)));
  };
  expect_fault("", "expected VER, but found the end of the file");
  expect_fault("VER\n3\nOBJSENSE\nMAX", "line 4: expected MIN");
  expect_fault("VER\n3\nVAR\n2 1\nF 1\n", "add up");
  expect_fault("VER\n3\nVAR\n1 1\nF 1\nINT\n1\n7", "line 8: expected a whole number below 1, but found \"7\"");
  expect_fault("VER\n3\nCON\n3 1\nEXP 3", "L=, L+ or Q");
  expect_fault("VER\n3\nVAR\n2000000000 1", "line 4");
}

TEST(Dual, RefusesASectionThatIsNotClosed) {
  Model model;
  const Var outside = model.add(Variable{});
  const Section section(model);
  model.at_most("link", model.add(Variable{}), outside);
  EXPECT_THROW(append_dual(model, section, {}), std::logic_error);
}

class Solve : public testing::Test {
  void SetUp() override {
    if (!can_solve()) GTEST_SKIP() << "this build has no SCIP";
  }
};

TEST_F(Solve, IntegersConesAndBlocksTogether) {
  for (const Model& model : {mixed_model(), read_cbf(kMixedCbf)}) {
    const Solution solution = solve(model);
    EXPECT_EQ(solution.outcome, Outcome::solved);
    EXPECT_NEAR(solution.objective, 5.5, 1e-5);
    EXPECT_NEAR(solution.bound, 5.5, 1e-5);
    EXPECT_GT(solution.semidefinite_cuts, 0);
  }
}

TEST_F(Solve, TheDerivedDualMeetsThePrimal) {
  // Minimise -x - 2y on the disc of radius 5 with y <= 3 and z = x + 1, where w is fixed at 2 and costs 1.
  // The optimum is at (4, 3) and costs -8. Easing y's bound by 1 gains 2 - 3/4, and the radius 5/4.
  Model model;
  const Section section(model);
  const Var x = model.add(Variable{.lower = -1});
  const Var y = model.add(Variable{.upper = 3});
  const Var z = model.add(Variable{});
  const Var w = model.add(Variable{.lower = 2, .upper = 2});
  model.equal("link", z, x + 1);
  const int disc = model.add({.cone = Cone::second_order, .rows = {5, z - 1, y}});
  const Dual dual = append_dual(model, section, {{x, -1}, {y, -2}, {w, 1}});
  model.objective = -dual.objective;
  const Solution solution = solve(model, {.tolerance = 1e-8});
  EXPECT_NEAR(solution.objective, 8, 1e-6);
  EXPECT_NEAR(solution.point[dual.of_upper_bound(y).index], 1.25, 1e-3);
  EXPECT_NEAR(solution.point[dual.of_constraint(disc).index], 1.25, 1e-3);
}

TEST_F(Solve, SaysWhenThereIsNoSolution) {
  Model model = mixed_model();
  model.variables[0].upper = 2;
  EXPECT_EQ(solve(model).outcome, Outcome::infeasible);
  EXPECT_THAT(solve(model).point, testing::IsEmpty());
}

TEST_F(Solve, KeepsOnlyAFeasibleStartWhenStopped) {
  const Model model = mixed_model();
  const Solution kept = solve(model, {.time_limit_seconds = 0, .start = {9, 2}});
  EXPECT_EQ(kept.outcome, Outcome::stopped);
  EXPECT_EQ(kept.objective, 11);
  EXPECT_LE(kept.bound, 5.5);
  EXPECT_THAT(solve(model, {.time_limit_seconds = 0, .start = {1, 1}}).point, testing::IsEmpty());
}

TEST_F(Solve, ChecksARepair) {
  EXPECT_NEAR(solve(mixed_model(), {.repair = [](Point& point) { point = {0, 0}; }}).objective, 5.5, 1e-5);
}

TEST_F(Solve, TheCallbackMayStopItOrThrow) {
  const Model model = mixed_model();
  const Solution stopped = solve(model, {.on_progress = [](auto, auto) { return false; }});
  EXPECT_EQ(stopped.outcome, Outcome::stopped);
  EXPECT_LE(stopped.bound, 5.5);
  EXPECT_THROW(solve(model, {.on_progress = [](auto, auto) -> bool { throw std::range_error("mine"); }}),
               std::range_error);
}

}  // namespace
}  // namespace feedermarket::conic
