#include "misdp/misdp.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "conic/cbf.hpp"
#include "conic/cuts.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/export.hpp"
#include "market/market.hpp"
#include "misdp/single_level.hpp"
#include "model/one_period.hpp"
#include "support/cbf_reader.hpp"
#include "support/flexible_cases.hpp"
#include "support/random_market.hpp"
#include "support/scratch.hpp"
#include "support/small_cases.hpp"
#include "support/town.hpp"

namespace feedermarket::misdp {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::ThrowsMessage;

// Two trees with a tap, shunts, parallel lines, a switch and fixed generation. The wind at `far` is cheap enough to
// send power back in the first half hour, and too dear in the second.
Case varied_feeder() {
  const auto bus = [](const char* id, double p, double q) {
    return Bus{.id = id, .kv = 11, .load_p_mw = p, .load_q_mvar = q};
  };
  Case market{
      .network = {.buses = {bus("root", 0.1, 0), bus("mid", 0.5, 0.2), bus("far", 0.2, 0.1), bus("shed", 0.3, 0.2),
                            bus("other", 0, 0), bus("end", 0.4, 0.1)},
                  .lines = {{.from = "root", .to = "mid", .r_pu = 0.01, .x_pu = 0.03, .b_pu = 0.02, .tap = 0.98},
                            {.from = "far", .to = "mid", .r_pu = 0.04, .x_pu = 0.02, .g_pu = 0.004},
                            {.from = "mid", .to = "far", .r_pu = 0.03, .x_pu = 0.06},
                            {.from = "mid", .to = "shed"},
                            {.from = "other", .to = "end", .r_pu = 0.02, .x_pu = 0.01}}},
      .periods = {"00:00", "00:30"},
      .step_minutes = 30,
      .substation = {.price = {40, 15}},
      .capacitors = {{"shed", {0.1}}},
      .retailers = {
          {.name = "wind",
           .bus = "far",
           .capacity_mw = 1.5,
           .bid_min = {20},
           .bid_max = {30},
           .q_min_mvar = {-0.2},
           .q_max_mvar = {0.3}},
          {.name = "sun", .bus = "end", .capacity_mw = 0.6, .availability = {1, 0}, .bid_min = {10}, .bid_max = {12}}}};
  market.network.buses[0].root_v_pu = 1;
  market.network.buses[4].root_v_pu = 1.02;
  market.network.buses[3].shunt_g_mw = 0.02;
  market.network.buses[5].generation_p_mw = 0.1;
  return market;
}

Result lowest(const Case& market) { return clear_market(market, {.bids = Bids::lowest, .conditions = false}); }

enum class Aids { off, on };

conic::Solution solve(const Case& market, ModelForm form, Aids aids) {
  const Day day(market);
  SingleLevel built(Rules(day, {.conditions = form == ModelForm::misdp}), form);
  const conic::Model as_in_the_paper = built.model;
  conic::Solution solution = conic::solve(built.model, aids == Aids::on ? built.add_aids() : conic::SolveOptions{});
  if (!solution.point.empty()) {
    EXPECT_LT(conic::worst_violation(as_in_the_paper, solution.point).amount, 1e-5);
  }
  return solution;
}

void expect_the_kernels_cost(const Case& market) {
  const double cost = lowest(market).objective.generation;
  EXPECT_NEAR(solve(market, ModelForm::undirected, Aids::off).objective, cost, 1e-4);
  EXPECT_NEAR(solve(market, ModelForm::undirected, Aids::on).objective, cost, 1e-4);
}

class Misdp : public ::testing::Test {
  void SetUp() override {
    if (!conic::can_solve()) GTEST_SKIP() << "this build has no SCIP";
  }
};

TEST_F(Misdp, TheUndirectedModelGivesTheKernelsCost) {
  const Result result = lowest(varied_feeder());
  ASSERT_LT(result.lines[0].p_mw[0], -0.1);
  ASSERT_GT(result.lines[0].p_mw[1], 0.1);
  expect_the_kernels_cost(varied_feeder());
}

TEST_F(Misdp, TheUndirectedModelHonoursEveryKindOfLimit) {
  const double free_cost = lowest(varied_feeder()).objective.generation;
  const std::vector<std::pair<double Line::*, double>> limits{
      {&Line::p_max_mw, 0.45}, {&Line::q_max_mvar, 0.05}, {&Line::s_max_mva, 0.5}, {&Line::i_max_ka, 0.025}};
  for (const auto& [limit, value] : limits) {
    SCOPED_TRACE(value);
    Case market = varied_feeder();
    market.network.lines[1].*limit = value;
    EXPECT_GT(lowest(market).objective.generation, free_cost + 0.005);
    expect_the_kernels_cost(market);
  }
}

TEST_F(Misdp, TheUndirectedModelGivesTheKernelsCostOn33Buses) {
  const Case market = testing::plain_market(1, 33, 8, 1);
  const double cost = lowest(market).objective.generation;
  EXPECT_NEAR(solve(market, ModelForm::undirected, Aids::on).objective, cost, 1e-4);
}

// Where the cones are slack the kernel goes on to the AC problem, which costs more than any relaxation.
TEST_F(Misdp, TheUndirectedModelAgreesWithTheKernelOnHarshMarkets) {
  int exact_days = 0;
  for (int seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE(seed);
    Case market = testing::harsh_market(seed, 12);
    market.objective.carbon_in_dispatch = false;
    try {
      const Result result = lowest(market);
      const double excess = result.objective.generation - solve(market, ModelForm::undirected, Aids::on).objective;
      const double tolerance = 1e-4 * std::max(1.0, std::abs(result.objective.generation));
      EXPECT_GT(excess, -tolerance);
      if (std::ranges::count(result.relaxation_exact, false) > 0) continue;
      EXPECT_LT(excess, tolerance);
      ++exact_days;
    } catch (const InfeasibleError&) {
      continue;
    }
  }
  EXPECT_GT(exact_days, 10);
}

TEST_F(Misdp, TheDerivedDualIsStrong) {
  Case market = varied_feeder();
  market.network.lines[1].s_max_mva = 0.5;
  const Day day(market);
  SingleLevel both(Rules(day, {}), ModelForm::min_gap);
  for (conic::Variable& variable : both.model.variables) variable.integer = false;
  const conic::Solution relaxed = conic::solve(both.model);
  EXPECT_NEAR(relaxed.objective, 0, 1e-4);
  // Split between the two directions a flow loses less, so whole directions leave a gap of exactly that saving.
  const double saving = lowest(market).objective.generation - both.lower_cost.at(relaxed.point);
  EXPECT_GT(saving, 1e-3);
  EXPECT_NEAR(solve(market, ModelForm::min_gap, Aids::on).objective, saving, 2e-4);
}

TEST_F(Misdp, TheBlocksChangeNothing) {
  Case market = town(40);
  const conic::Solution with_blocks = solve(market, ModelForm::misdp, Aids::off);
  market.misdp.semidefinite_blocks = false;
  const conic::Solution without = solve(market, ModelForm::misdp, Aids::off);
  EXPECT_GT(with_blocks.semidefinite_cuts, 0);
  EXPECT_EQ(without.semidefinite_cuts, 0);
  EXPECT_NEAR(with_blocks.objective, without.objective, 1e-6);
}

TEST_F(Misdp, ClearsShortDaysAsTheSearchDoes) {
  for (Case market : {testing::plain_market(1, 12, 3, 3), varied_feeder()}) {
    for (const bool warm : {true, false}) {
      market.misdp.start_from_search = warm;
      const Result result = clear_by_misdp(market, {});
      EXPECT_EQ(result.method, Method::misdp);
      EXPECT_EQ(result.status, Status::optimal);
      EXPECT_EQ(result.inputs.bids, Bids::interval);
      EXPECT_TRUE(result.inputs.conditions);
      EXPECT_EQ(result.misdp->started_from_search, warm);
      EXPECT_NEAR(result.objective.total, clear_market(market, {}).objective.total, 1e-3);
      EXPECT_NEAR(result.misdp->objective, result.objective.total, 1e-2);
      EXPECT_LE(result.misdp->bound, result.objective.total);
      EXPECT_LT(result.misdp->mean_dlmp_error, 0.01);
      EXPECT_LT(result.misdp->max_cone_slack, 1e-4);
    }
  }
}

// B sells 0.2 of its 1.2 MW, so the envelope lets it bid up to 28.33 while X stays at 20 * 0.2. The model takes A's
// revenue of 40 to be free. The true clearing at those bids costs the 4 that it does cost, less what the gap hides.
TEST_F(Misdp, ItsOwnObjectiveIsNotThatOfAClearing) {
  Case market = town(40);
  market.misdp.duality_gap = 0;
  const Result result = clear_by_misdp(market, {});
  EXPECT_NEAR(result.misdp->objective, 24, 1e-4);
  EXPECT_LE(result.objective.bound, 28 + 1e-6);
  EXPECT_GT(result.objective.total, 24.5);
}

// The first needs branching on admission, and the second has an unbounded first LP but for weak duality.
TEST_F(Misdp, FinishesWhereItsLpsAreAwkward) {
  for (const Case& market : {testing::plain_market(2, 12, 3, 3), testing::harsh_market(7, 12)}) {
    const Result result = clear_by_misdp(market, {.effort = 0.05});
    EXPECT_THAT(result.warnings, Not(Contains(HasSubstr("SCIP stopped"))));
    EXPECT_NEAR(result.misdp->bound, result.misdp->objective, 0.01);
  }
}

TEST_F(Misdp, SaysWhenTheTruePricesBreakACondition) {
  const Result result = clear_by_misdp(town(32.5), {});
  EXPECT_EQ(result.status, Status::conditions_unmet);
  EXPECT_NEAR(result.retailers[0].revenue, 32, 1e-4);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("the true prices at its bids do not")));
  EXPECT_LE(result.objective.bound, result.objective.total);
}

TEST_F(Misdp, OnlyTheDualForTheGivenAdmissionLeavesOutACompetitiveRetailer) {
  Case market = town(90);
  const Result result = clear_by_misdp(market, {.bids = Bids::lowest});
  EXPECT_FALSE(result.retailers[0].admitted);
  EXPECT_NEAR(result.objective.total, 40, 1e-5);
  EXPECT_NEAR(result.misdp->max_dlmp_error, 0, 1e-5);
  market.misdp.literal_dual = true;
  EXPECT_THAT([&] { clear_by_misdp(market, {.bids = Bids::lowest}); },
              ThrowsMessage<SolveError>(HasSubstr("literal_dual")));
}

TEST_F(Misdp, ShowsThatItsConesAreSlackAtANegativePrice) {
  Case market = one_period(varied_feeder(), 0);
  market.substation.price = {-10};
  market.misdp.duality_gap = 100;
  const Result result = clear_by_misdp(market, {});
  EXPECT_GT(result.misdp->max_cone_slack, 1);
  EXPECT_LT(result.misdp->objective, result.objective.total - 0.1);
}

TEST_F(Misdp, FollowsTheOptions) {
  EXPECT_NEAR(clear_by_misdp(town(40), {.bids = Bids::highest}).misdp->objective, 32, 1e-5);
  const Result unconditional = clear_by_misdp(town(90), {.conditions = false});
  EXPECT_EQ(unconditional.status, Status::conditions_unmet);
  EXPECT_NEAR(unconditional.misdp->objective, 24, 1e-5);
  const ClearOptions given{.bids = Bids::given, .given = {{"A", false, {10, 10}}, {"B", true, {21, 22}}}};
  EXPECT_NEAR(clear_by_misdp(town(40), given).misdp->objective, 46, 1e-5);
}

TEST_F(Misdp, WarnsWhenBigMBinds) {
  Case market = town(10);
  EXPECT_THAT(clear_by_misdp(market, {}).warnings, Not(Contains(HasSubstr("big_m"))));
  market.misdp.big_m = 9;
  EXPECT_THAT(clear_by_misdp(market, {}).warnings, Contains(HasSubstr("misdp.big_m 9 binds for A")));
}

TEST_F(Misdp, RefusesWhatItCannotModel) {
  Case market = town();
  market.v_min_pu = {0};
  EXPECT_THAT([&] { clear_by_misdp(market, {}); }, ThrowsMessage<InputError>(HasSubstr("bus town has no lower")));
  market = town();
  market.periods.resize(20001);
  EXPECT_THAT([&] { clear_by_misdp(market, {}); }, ThrowsMessage<InputError>(HasSubstr("at most 20,000")));
}

TEST_F(Misdp, TheCallbackStopsIt) {
  EXPECT_THROW(clear_by_misdp(varied_feeder(), {.on_progress = [](const Progress&) { return false; }}), SolveError);
}

TEST_F(Misdp, ATimeLimitDoesNotWaitForTheModelToBeBuilt) {
  EXPECT_THAT([] { clear_by_misdp(varied_feeder(), {.time_limit_seconds = 0}); },
              ThrowsMessage<SolveError>(HasSubstr("before the MISDP was built")));
}

TEST_F(Misdp, ScipIsStoppedWhileAModelIsHandedOver) {
  conic::Model model;
  for (int k = 0; k < 20000; ++k) model.objective += model.add(conic::Variable{.lower = 0});
  int polls = 0;
  const conic::Solution solution = conic::solve(model, {.on_progress = [&](auto, auto) { return ++polls < 4; }});
  EXPECT_EQ(solution.outcome, conic::Outcome::stopped);
  EXPECT_EQ(polls, 4);
}

TEST_F(Misdp, LeavesADayThatNeedsUpliftToTheSearch) {
  Case market = one_period(varied_feeder(), 0);
  market.retailers[0].admission = Admission::always;
  market.retailers[0].min_revenue = 1e4;
  market.market.uplift_max = kNoLimit;
  const Result result = clear_by_misdp(market, {});
  EXPECT_EQ(result.status, Status::made_whole);
  EXPECT_THAT(result.warnings, ::testing::Contains(HasSubstr("the MISDP does not model")));
}

TEST_F(Misdp, AnExportReadsBackAndSolves) {
  const test::Scratch scratch;
  const auto file = scratch.path() / "day.cbf";
  Case market = one_period(varied_feeder(), 0);
  market.retailers[0].min_revenue = 5;
  for (const ModelForm form : {ModelForm::undirected, ModelForm::min_gap, ModelForm::misdp}) {
    export_model(market, form, {}, file);
    EXPECT_NEAR(conic::solve(conic::read_cbf(scratch.read("day.cbf"))).objective,
                solve(market, form, Aids::on).objective, 1e-4);
  }
}

TEST(Export, NamesEverything) {
  const test::Scratch scratch;
  EXPECT_THAT(export_model(town(40), ModelForm::misdp, {}, scratch.path() / "day.cbf"), HasSubstr("(8 binaries)"));
  const std::string names = scratch.read("day.names.csv");
  EXPECT_THAT(names, ::testing::StartsWith("kind,index,name\nvariable,0,admitted[A]\n"));
  EXPECT_THAT(names, HasSubstr("block,1,\"block[B,1]\""));
  EXPECT_THROW(export_model(town(), ModelForm::misdp, {}, scratch.path() / "case.toml"), InputError);
  EXPECT_THROW(export_model(town(), ModelForm::misdp, {.bids = Bids::given}, scratch.path() / "day.cbf"), InputError);
}

#if !FEEDERMARKET_HAS_SCIP
TEST(WithoutScip, TheMethodIsRefused) {
  EXPECT_THAT([] { clear_by_misdp(town(), {}); }, ThrowsMessage<InputError>(HasSubstr("FEEDERMARKET_SCIP=ON")));
}
#endif

TEST(PapersModel, RefusesByNameWhatItLacks) {
  const auto refusal = [](const Case& market) {
    return testing::message_of<InputError>([&] { clear_by_misdp(market, {.method = Method::misdp}); });
  };
  EXPECT_THAT(refusal(test::flexible_town()),
              ::testing::AllOf(::testing::HasSubstr("Battery"), ::testing::HasSubstr("Depot")));
  EXPECT_THAT(refusal(test::tapped_town()), ::testing::HasSubstr("taps"));
}

}  // namespace
}  // namespace feedermarket::misdp
