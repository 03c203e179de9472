// Each proof against true clearings. A margin must not be negative, or the proof is false. It must also come near 0
// somewhere, or these markets could not tell if the proof were made a little too strong.
#include <gmock/gmock.h>

#include "clearing/balanced/regions/simplex.hpp"
#include "market/bounds/exactness.hpp"
#include "market/bounds/revenue_caps.hpp"
#include "market/bounds/weighting.hpp"
#include "powerflow/linearisation.hpp"
#include "powerflow/power_flow.hpp"
#include "support/dice.hpp"
#include "support/proof_checks.hpp"
#include "support/random_market.hpp"
#include "support/search_fixture.hpp"
#include "support/small_cases.hpp"

namespace feedermarket::testing {
namespace {

using ::testing::AllOf;
using ::testing::Ge;
using ::testing::Le;

auto is_true_and_within(double share) { return AllOf(Ge(-kMarginRounding), Le(share)); }

TEST(Proofs, HoldOnTinyMarketsAndAreTightOnSome) {
  Margins all;
  for (int seed = 0; seed < 300; ++seed) all.join(check_proofs(hard_market(seed), seed, 32));
  EXPECT_THAT(all.price_ranges, is_true_and_within(1e-4));
  EXPECT_THAT(all.revenue_caps, is_true_and_within(1e-4));
  EXPECT_THAT(all.floors, is_true_and_within(1e-6));
  EXPECT_THAT(all.paid_day, is_true_and_within(1e-3));
  EXPECT_THAT(all.regret, is_true_and_within(1e-3));
  EXPECT_EQ(all.periods_falsely_proven, 0);
  EXPECT_GT(all.periods_proven_exact, 10);
  EXPECT_GT(all.periods_not_exact, 10);
}

TEST(Proofs, HoldWithManyRetailersAndLimitsInReach) {
  Margins all;
  for (int seed = 0; seed < 100; ++seed) all.join(check_proofs(hard_market(seed, 25, 8), seed, 32));
  EXPECT_THAT(all.least(), is_true_and_within(1e-6));
  EXPECT_EQ(all.periods_falsely_proven, 0);
}

double least_total_that_pays_the_first(std::vector<Retailer> retailers) {
  Case market = two_buses(0, 0);
  market.substation.export_max_mw = {0};
  market.retailers = std::move(retailers);
  SearchFixture proof(market);
  RevenueCaps caps(proof.search, proof.rules.eligible, proof.rules.eligible, 0);
  caps.tighten(kNoLimit, 100000);
  return caps.least_total();
}

TEST(Proofs, WhatLiftingCostsIsKnownWhereItCanBeWorkedOutByHand) {
  // Alone, A must bid 30 for the 1 MW. That adds 20 as deviation.
  EXPECT_THAT(least_total_that_pays_the_first({seller("A", 2, 10, 40, 30)}), AllOf(Ge(49.9), Le(50)));
  // B must set a price of 25 with its 0.2 MW: 8 for A's energy, 5 for B's, and 1 as deviation.
  EXPECT_THAT(least_total_that_pays_the_first({seller("A", 0.8, 10, 10, 20), seller("B", 1.2, 20, 30)}),
              AllOf(Ge(13.97), Le(14)));
}

// At a bid below 0, burning pays. A has so little to spare that almost no regret stands in the way of a false proof.
TEST(Proofs, ExactnessIsNotProvenForAnIntervalThatReachesJustBelowZero) {
  for (const double lowest_bid : {3.0, -0.01, -1.0}) {
    Case market = two_buses();
    market.substation.export_max_mw = {0};
    market.network.buses[1].load_q_mvar = 0;
    market.retailers = {seller("A", 1.0001, lowest_bid, 30)};
    SearchFixture proof(market);
    const Box box{0, {lowest_bid}, {30}, {1}, {1}};
    EXPECT_EQ(Exactness(proof.search).prove(std::array{&box}, 100000).front() != 0, lowest_bid > 0) << lowest_bid;
  }
}

/// A power flow at random demands within ranges, and the derivative's ranges over all of them.
class Tangent : public ::testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    Dice dice(GetParam());
    for (const Node& node : feeder.nodes) {
      const Bus& bus = network.buses[node.bus];
      const double swing = dice.chance(0.4) ? dice.uniform(0, 0.3) : 0;
      const Interval v = node.parent < 0 ? Interval(node.root_v) : Interval{0.5, 1.5};
      ranges.push_back({{bus.load_p_mw - swing, bus.load_p_mw}, {bus.load_q_mvar - swing, bus.load_q_mvar + swing}, v});
      p_mw.push_back(dice.chance(0.5) ? ranges.back().demand_p.low : ranges.back().demand_p.high);
      q_mvar.push_back(dice.chance(0.5) ? ranges.back().demand_q.low : ranges.back().demand_q.high);
    }
    ASSERT_TRUE(narrow_ranges(feeder, ranges, 4));
  }

  /// The state's change for each unit of a move of the demands, by central differences.
  [[nodiscard]] FlowState slope(const std::vector<double>& by_mw, const std::vector<double>& by_mvar) const {
    constexpr double kStep = 1e-5;
    const auto flow_at = [&](double step) {
      std::vector<double> p = p_mw;
      std::vector<double> q = q_mvar;
      for (std::size_t j = 0; j < p.size(); ++j) {
        p[j] += step * by_mw[j];
        q[j] += step * by_mvar[j];
      }
      return solve_power_flow(feeder, p, q).value();
    };
    FlowState ahead = flow_at(kStep);
    const FlowState behind = flow_at(-kStep);
    for (const auto member : {&FlowState::p, &FlowState::q, &FlowState::l, &FlowState::v}) {
      for (int j = 0; j < feeder.size(); ++j)
        (ahead.*member)[j] = ((ahead.*member)[j] - (behind.*member)[j]) / (2 * kStep);
    }
    return ahead;
  }

  static auto is_in(Interval range) { return AllOf(Ge(range.low - 1e-7), Le(range.high + 1e-7)); }

  const Network network = hard_market(GetParam(), 12).network;
  const Feeder feeder = build_feeder(network);
  std::vector<NodeRanges> ranges;
  std::vector<double> p_mw;
  std::vector<double> q_mvar;
};

TEST_P(Tangent, LossFactorsAndResponsesHoldTheTrueDerivative) {
  const Linearisation linearisation = Linearisation::within(feeder, ranges).value();
  const int last = feeder.size() - 1;
  const int root = feeder.nodes[last].root;
  const std::vector<double> none(feeder.size());
  std::vector<double> one = none;
  one[last] = 1;
  const std::array truths{slope(one, none), slope(none, one)};
  const LossFactors factors = linearisation.loss_factors();
  EXPECT_THAT(truths[0].p[root], is_in(factors.per_mw[last]));
  EXPECT_THAT(truths[1].p[root], is_in(factors.per_mvar[last]));
  EXPECT_LT(factors.per_mw[last].high, 1.6);

  const std::array<Linearisation::Site, 2> sources{{{last, false}, {last, true}}};
  const std::array watched{last, last - 1};
  linearisation.respond(sources, watched, [&](std::size_t k, const std::vector<NodeValues>& change) {
    for (const int j : watched) {
      EXPECT_THAT(truths[k].p[j], is_in(change[j].p));
      EXPECT_THAT(truths[k].q[j], is_in(change[j].q));
      EXPECT_THAT(truths[k].v[j], is_in(change[j].v));
    }
  });
}

TEST_P(Tangent, AStepHoldsWhereTheTrueTangentLeads) {
  std::vector<DemandMove> moves;
  std::vector<double> by_mw;
  std::vector<double> by_mvar;
  for (int j = 0; j < feeder.size(); ++j) {
    const Interval to_p(ranges[j].demand_p.high);
    const Interval to_q(ranges[j].demand_q.low);
    moves.push_back({to_p - ranges[j].demand_p, to_q - ranges[j].demand_q, to_p, to_q});
    by_mw.push_back(to_p.low - p_mw[j]);
    by_mvar.push_back(to_q.low - q_mvar[j]);
  }
  const TangentStep step = Linearisation::within(feeder, ranges).value().step(moves);
  const FlowState start = solve_power_flow(feeder, p_mw, q_mvar).value();
  const FlowState change = slope(by_mw, by_mvar);
  for (int j = 0; j < feeder.size(); ++j) {
    EXPECT_THAT(change.p[j], is_in(step.change[j].p));
    EXPECT_THAT(change.v[j], is_in(step.change[j].v));
    EXPECT_THAT(start.p[j] + change.p[j], is_in(step.end[j].p));
    EXPECT_THAT(start.q[j] + change.q[j], is_in(step.end[j].q));
    EXPECT_THAT(start.v[j] + change.v[j], is_in(step.end[j].v));
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Tangent, ::testing::Range(0, 8));

TEST(MostGain, IsTheOptimumOfASmallLinearProgram) {
  EXPECT_NEAR(most_gain({3, 5}, {{{1, 0}, 4}, {{0, 2}, 12}, {{3, 2}, 18}}), 36, 1e-12);
  EXPECT_EQ(most_gain({-1, 0}, {}), 0);
  EXPECT_EQ(most_gain({1, 1}, {{{1, -1}, 1}}), kNoLimit);
  EXPECT_EQ(most_gain({1, 1}, {{{1, 1}, -1}}), -kNoLimit);
}

TEST(Weighting, APeriodThatMayNotMixPaysForTheWholeOfWhatItUses) {
  // Each of two periods earns nothing for 10, or earns 4 for 18. The need is 5.
  const std::vector<Tradeoff> both{{10, 0}, {18, 4}};
  EXPECT_NEAR(best_weighted_bound({both, both}, 5).value, 30, 1e-2);
  const Groups apart{{both[0]}, {both[1]}};
  EXPECT_NEAR(best_bound_without_mixing({apart, apart}, 5), 36, 1e-9);
  EXPECT_EQ(best_bound_without_mixing({apart, apart}, 9), kNoLimit);
}

}  // namespace
}  // namespace feedermarket::testing
