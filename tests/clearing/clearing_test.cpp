// Markets small enough to work out by hand, at fixed bids.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "feedermarket/errors.hpp"
#include "market/market.hpp"
#include "support/small_cases.hpp"

namespace feedermarket::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

Result cleared(const Case& market) { return clear_market(market, {.threads = 1}); }
std::string refusal_of(const Case& market) {
  return message_of<InfeasibleError>([&] { cleared(market); });
}

/// The import of two_buses() at a given load, from the quadratic that its current solves.
double import_mw(double p, double q = 0.5, double r = 0.01, double x = 0.02) {
  const double z2 = r * r + x * x;
  const double half = 0.5 - r * p - x * q;
  return p + r * (half - std::sqrt(half * half - z2 * (p * p + q * q))) / z2;
}
const double kLossFactor = (import_mw(1.0001) - import_mw(0.9999)) / 0.0002;

TEST(Clearing, APriceIsTheWholesalePriceTimesItsLossFactor) {
  for (const double price : {50.0, 0.0, -20.0}) {
    Case market = two_buses();
    market.substation.price = {price};
    const Result result = cleared(market);
    EXPECT_NEAR(result.substation.p_mw[0], import_mw(1), 1e-9);
    EXPECT_NEAR(result.buses[1].dlmp[0], price * kLossFactor, 1e-6);
    EXPECT_NEAR(result.buses[1].dlmp_loss[0], price * (kLossFactor - 1), 1e-6);
    EXPECT_EQ(result.relaxation_exact[0], price >= 0);
    EXPECT_EQ(result.status, Status::optimal) << "the limits on current leave no room to burn power";
  }
}

TEST(Clearing, EachKindOfLineLimitBindsAndLetsTheLocalOfferSetThePrice) {
  const std::array<std::pair<double Line::*, double>, 3> limits{
      {{&Line::p_max_mw, 0.6}, {&Line::s_max_mva, 0.8}, {&Line::i_max_ka, 0.04}}};
  for (const auto& [field, limit] : limits) {
    Case market = two_buses();
    market.network.lines[0].*field = limit;
    market.retailers = {seller("A", 1, 80, 80)};
    const Result result = cleared(market);
    const double p = result.lines[0].p_mw[0];
    const double s = std::hypot(p, result.lines[0].q_mvar[0]);
    EXPECT_NEAR(field == &Line::p_max_mw    ? p
                : field == &Line::s_max_mva ? s
                                            : s / (10 * std::numbers::sqrt3),
                limit, 1e-9);
    EXPECT_NEAR(result.buses[1].dlmp[0], 80, 1e-7);
    EXPECT_NEAR(result.buses[1].dlmp_congestion[0], 30 - result.buses[1].dlmp_loss[0], 1e-7);
    ASSERT_EQ(result.binding_limits.size(), 1);
    market.network.lines[0].*field += 1e-6;
    EXPECT_NEAR(result.binding_limits[0].shadow_price,
                (result.objective.total - cleared(market).objective.total) / 1e-6, 0.02);
  }
}

// A cable that charges more than its load draws, behind a tap, and written from either end.
TEST(Clearing, ChargingCountsAgainstEachKindOfLimitAtBothTerminals) {
  const std::array<std::pair<double Line::*, double>, 5> limits{{{&Line::p_max_mw, 0.6},
                                                                 {&Line::s_max_mva, 0.8},
                                                                 {&Line::i_max_ka, 0.045},
                                                                 {&Line::i_max_from_ka, 0.045},
                                                                 {&Line::i_max_to_ka, 0.045}}};
  for (const bool reversed : {false, true}) {
    for (const auto& [field, limit] : limits) {
      Case market = two_buses();
      Line& line = market.network.lines[0];
      line.g_pu = 0.02;
      line.b_pu = 0.7;
      line.tap = 1.02;
      line.*field = limit;
      if (reversed) std::swap(line.from, line.to);
      market.retailers = {seller("A", 1, 80, 80)};
      const Result result = cleared(market);

      // Each bus's balance gives what passes its terminal.
      const std::array p_mw{result.substation.p_mw[0], 1 - result.retailers[0].p_mw[0]};
      const std::array mva{std::hypot(p_mw[0], result.substation.q_mvar[0]), std::hypot(p_mw[1], 0.5)};
      const auto ka = [&](int bus) { return mva[bus] / (10 * std::numbers::sqrt3 * result.buses[bus].v_pu[0]); };
      const double reached = field == &Line::p_max_mw    ? std::max(p_mw[0], p_mw[1])
                             : field == &Line::s_max_mva ? std::max(mva[0], mva[1])
                             : field == &Line::i_max_ka  ? std::max(ka(0), ka(1))
                                                         : ka((field == &Line::i_max_to_ka) != reversed ? 1 : 0);
      EXPECT_NEAR(reached, limit, 1e-9);
      EXPECT_NEAR(result.lines[0].loading_percent.at(0), 100, 1e-6);
      const BusResult& bus = result.buses[1];
      EXPECT_NEAR(bus.dlmp_energy[0] + bus.dlmp_loss[0] + bus.dlmp_congestion[0], 80, 1e-6);
    }
  }
}

TEST(Clearing, ALimitOnReverseFlowBindsAtTheSendingEnd) {
  Case market = two_buses();
  market.network.lines[0].p_max_mw = 0.7;
  market.retailers = {seller("A", 3, 10, 10)};
  EXPECT_NEAR(cleared(market).retailers[0].p_mw[0], 1.7, 1e-9);
}

TEST(Clearing, ParallelLinesAreLimitedByTheFirstToFill) {
  Case market = two_buses(0.03, 0.06);
  market.network.lines.push_back({.from = "2", .to = "1", .r_pu = 0.015, .x_pu = 0.01, .p_max_mw = 0.4});
  market.retailers = {seller("A", 1, 80, 80)};
  const Result result = cleared(market);
  EXPECT_NEAR(result.lines[1].p_mw[0] - result.lines[1].loss_mw[0], -0.4, 1e-9);
  EXPECT_EQ(result.binding_limits.at(0).line, 1);
}

TEST(Clearing, ALineWithoutImpedanceJoinsPricesUntilItsLimitBinds) {
  Case market = two_buses(0, 0);
  market.retailers = {seller("A", 1, 80, 80)};
  EXPECT_NEAR(cleared(market).buses[1].dlmp[0], 50, 1e-8);
  market.network.lines[0].s_max_mva = 1;
  EXPECT_NEAR(cleared(market).buses[1].dlmp[0], 80, 1e-7);
}

TEST(Clearing, EachRootHasItsOwnLimitsAndItsOwnEnergyPrice) {
  Case market = two_buses(0, 0);
  market.network.buses.insert(market.network.buses.end(),
                              {{.id = "3", .root_v_pu = 1.02}, {.id = "4", .load_p_mw = 2}});
  market.network.lines.push_back({"3", "4"});
  market.substation.export_max_mw = {0};
  market.retailers = {seller("A", 5, 10, 10)};
  const Result result = cleared(market);
  EXPECT_NEAR(result.substation.p_mw[0], 2, 1e-9);
  EXPECT_NEAR(result.buses[1].dlmp_energy[0], 10, 1e-8);
  EXPECT_NEAR(result.buses[3].dlmp_energy[0], 50, 1e-8);
}

TEST(Clearing, EqualBidsShareByAvailability) {
  Case market = two_buses(0, 0);
  market.substation.export_max_mw = {0};
  market.retailers = {seller("A", 1.2, 10, 10), seller("B", 0.4, 10, 10)};
  const Result result = cleared(market);
  EXPECT_NEAR(result.retailers[0].p_mw[0], 0.75, 1e-9);
  EXPECT_NEAR(result.retailers[1].p_mw[0], 0.25, 1e-9);
}

TEST(Clearing, APriceThatIsNotUniqueIsThatOfALittleMoreLoad) {
  Case market = two_buses();
  market.network.buses[1].load_q_mvar = 0;
  market.substation.export_max_mw = {0};
  market.retailers = {seller("A", 1, 10, 10), seller("B", 1, 35, 35)};
  EXPECT_NEAR(cleared(market).buses[1].dlmp[0], 35, 1e-4);
  market.load_scale = {0};
  EXPECT_NEAR(cleared(market).buses[1].dlmp[0], 10, 1e-3);
}

TEST(Clearing, ARangeThatStandsForPlentyChangesNothing) {
  const auto with_range = [](double range) {
    Case market = two_buses();
    market.substation.export_max_mw = {0};
    market.retailers = {seller("A", range, 10, 10), seller("B", range, 10.001, 10.001)};
    market.retailers[0].q_min_mvar = {-range};
    market.capacitors = {{"2", {range}}};
    return cleared(market);
  };
  for (const double range : {5.0, 999.0, 1e6}) {
    const Result result = with_range(range);
    EXPECT_NEAR(result.retailers[0].p_mw[0], 1, 1e-7) << range;
    EXPECT_NEAR(result.capacitors[0].q_mvar[0], 0.5, 1e-6) << range;
    EXPECT_NEAR(result.buses[0].dlmp[0], 10, 1e-6) << range;
  }
}

TEST(Clearing, OverVoltageCurtailsAndBurnsNothing) {
  Case market = two_buses(0.05, 0.05);
  market.load_scale = {0};
  market.v_max_pu = {1.05};
  market.retailers = {seller("A", 2, -5, -5)};
  const Result result = cleared(market);
  const double p = result.retailers[0].p_mw[0];
  EXPECT_NEAR(result.buses[1].v_pu[0], 1.05, 1e-9);
  EXPECT_NEAR(result.substation.p_mw[0], import_mw(-p, 0, 0.05, 0.05), 1e-9);
  EXPECT_NEAR(result.buses[1].dlmp_voltage[0], -55 - result.buses[1].dlmp_loss[0], 1e-6);
  EXPECT_FALSE(result.relaxation_exact[0]);
}

TEST(Refusal, NamesThePeriodTheLimitAndHowFarOffItIs) {
  Case market = two_buses(0.08, 0.08);
  market.periods = {"17:00", "18:00"};
  market.load_scale = {0.2, 1};
  EXPECT_THAT(refusal_of(market), AllOf(HasSubstr("18:00: voltage at bus 2 cannot rise above 0.859 pu (limit 0.9)"),
                                        Not(HasSubstr("17:00"))));
}

TEST(Refusal, SaysHowToLiftARating) {
  Case market = two_buses();
  market.network.lines[0].i_max_to_ka = 0.01;
  EXPECT_THAT(refusal_of(market), AllOf(HasSubstr("current on line 1-2"), HasSubstr("i_max_ka = inf")));
}

TEST(Refusal, TellsLimitsThatConflictFromOneThatCannotBeMet) {
  Case market = two_buses(0.05, 0);
  market.network.buses[1].load_q_mvar = 0;
  market.retailers = {seller("A", 1, 10, 10)};
  market.v_min_pu = {0.99};
  market.substation.export_max_mw = {-0.5};
  EXPECT_THAT(refusal_of(market),
              AllOf(HasSubstr("cannot all be met"), HasSubstr("voltage at bus 2"), HasSubstr("export at bus 1")));
}

TEST(Refusal, ProvesThatFixedGenerationBreaksALimitThoughTheRelaxationCouldBurnIt) {
  Case market = two_buses();
  market.network.buses[1].generation_p_mw = 1.2;
  market.capacitors = {{"2", {2}}};
  market.substation.export_max_mw = {0.17};
  EXPECT_THAT(refusal_of(market), HasSubstr("export at bus 1 cannot fall below 0.178 MW (limit 0.17)"));
}

TEST(Refusal, NeverPublishesAnUnstableOperatingPoint) {
  // At a negative price, unlimited reactive power would drive the line past the nose of its curve to raise losses.
  Case market = two_buses(0.05, 0.05);
  market.substation.price = {-20};
  market.capacitors = {{"2", {999}}};
  market.v_max_pu = {1.5};
  EXPECT_THAT(message_of<SolveError>([&] { cleared(market); }), HasSubstr("voltage stability"));
  market.network.lines[0].s_max_mva = 3;
  EXPECT_EQ(cleared(market).binding_limits.at(0).kind, LimitKind::s_max_mva);
}

TEST(Refusal, TellsCollapseFromLimits) {
  EXPECT_THAT(refusal_of(two_buses(0.3, 0.3)), AllOf(HasSubstr("beyond any power flow"), HasSubstr("54%")));
}

}  // namespace
}  // namespace feedermarket::testing
