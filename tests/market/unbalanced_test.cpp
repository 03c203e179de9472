// The rules of a market on an OpenDSS feeder.
#include <gmock/gmock.h>

#include <functional>

#include "feedermarket/clear.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/read.hpp"
#include "feedermarket/verify.hpp"
#include "feedermarket/write.hpp"
#include "model/served.hpp"
#include "support/probes.hpp"
#include "support/random_circuit.hpp"
#include "support/small_cases.hpp"

namespace feedermarket::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

/// One line from "s" to "a", with 300 kW on its first phase, for one hour at a price of 50.
Case street(const std::string& more = "") {
  return {.network = read_script("New Circuit.c basekv=12.47 bus1=s r1=0.01 x1=0.05 r0=0.01 x0=0.05\n"
                                 "New Line.a s a r1=2 x1=2 r0=4 x0=6 c1=0 c0=0\n"
                                 "New Load.a bus1=a.1 phases=1 kv=7.2 kw=300 kvar=100\n" +
                                 more + "\nSet VoltageBases=[12.47]\n"),
          .periods = {"12:00"},
          .substation = {.price = {50}}};
}

Retailer solar_at(const std::string& bus, double capacity_mw) {
  return {.name = "Solar", .bus = bus, .capacity_mw = capacity_mw, .bid_min = {10}, .bid_max = {20}};
}

double price_at(const Result& result, const std::string& id) { return buses_by_id(result).at(id)->dlmp[0]; }

TEST(Unbalanced, AVoltageLimitOnOnePhaseLowersThatPhasesPriceToTheBid) {
  Case market = street();
  market.retailers = {solar_at("a.2", 3)};
  market.v_max_pu = {1.03};
  const Result result = clear(market, kFixed);
  EXPECT_NEAR(price_at(result, "a.2"), 10, 1e-6);
  EXPECT_GT(price_at(result, "a.1"), 40);
  ASSERT_EQ(result.binding_limits.size(), 1U);
  EXPECT_EQ(result.binding_limits[0].bus, "a.2");
  market.v_max_pu[0] += 1e-6;
  const double saving = result.objective.total - clear(market, kFixed).objective.total;
  EXPECT_NEAR(result.binding_limits[0].shadow_price, saving / 1e-6, 1);
}

TEST(Unbalanced, APartyAtAWholeBusIsPaidTheMeanOfItsPhases) {
  Case market = street();
  market.retailers = {solar_at("a", 0.3)};
  const Result result = clear(market, kFixed);
  const double mean = (price_at(result, "a.1") + price_at(result, "a.2") + price_at(result, "a.3")) / 3;
  EXPECT_NEAR(result.retailers[0].revenue, 0.3 * mean, 1e-9);
  EXPECT_NEAR(result.lines[1].p_mw[0], -0.1, 2e-3);
}

TEST(Unbalanced, ALoadPaysForWhatItReallyTakesAtThePriceAcrossIt) {
  const Result result = clear(street("New Load.b bus1=a.2.3 phases=1 kv=12.47 kw=900 pf=1 model=2"), kFixed);
  const BusResult& bus = *buses_by_id(result).at("a.2");
  EXPECT_THAT(bus.load_mw[0], AllOf(::testing::Gt(0.8), ::testing::Lt(0.89)));
  ASSERT_EQ(bus.load_price.size(), 1U);
  EXPECT_GT(std::abs(bus.load_price[0] - bus.dlmp[0]), 0.01);
  EXPECT_NEAR(result.settlement.loads_pay, 0.3 * price_at(result, "a.1") + bus.load_mw[0] * bus.load_price[0], 1e-6);
}

TEST(Unbalanced, ABoundIsGivenOnlyWithACertificate) {
  const Result certified = clear(street(), kFixed);
  EXPECT_EQ(certified.status, Status::optimal);
  EXPECT_EQ(certified.objective.gap, 0);
  const Result local = clear(street("New Load.b bus1=a.2 phases=1 kv=7.2 kw=100 model=5"), kFixed);
  EXPECT_EQ(local.status, Status::feasible);
  EXPECT_EQ(local.objective.bound, -kNoLimit);
  EXPECT_LT(local.objective.gap_if_global.value_or(1), 1e-6);
}

TEST(Unbalanced, ADayThatCannotBeServedNamesItsLimitOrShedsLoad) {
  Case market = street();
  market.network.lines[0].i_max_ka = 0.03;
  EXPECT_THAT(message_of<InfeasibleError>([&] { clear(market); }),
              AllOf(HasSubstr("12:00"), HasSubstr("current on line s.1-a.1")));
  market.market.lost_load_price = 1000;
  const Result result = clear(market);
  EXPECT_GT(buses_by_id(result).at("a.1")->shed_mw[0], 0.08);
  EXPECT_NEAR(result.lines[0].loading_percent[0], 100, 1e-5);
  EXPECT_THAT(verify(market, result), ::testing::IsEmpty());
}

TEST(Unbalanced, ADispatchBeyondVoltageStabilityIsRefused) {
  Case market = street();
  // The source could take about 1,900 MW, so selling all of this is a plain optimum, on any processor.
  market.retailers = {solar_at("s", 1700)};
  market.v_min_pu = {0.5};
  EXPECT_THAT(message_of<SolveError>([&] { clear(market, kFixed); }), HasSubstr("limit of voltage stability"));
}

TEST(Unbalanced, WhatTheCircuitCannotHonourIsRefusedByName) {
  const auto refusal_after = [](const std::function<void(Case&)>& change) {
    Case market = street();
    change(market);
    return message_of<InputError>([&] { clear(market); });
  };
  EXPECT_THAT(refusal_after([](Case& day) { day.network.lines[0].r_pu = 0.1; }), HasSubstr("those of the .dss file"));
  EXPECT_THAT(refusal_after([](Case& day) { day.network.buses[3].load_p_mw = 1; }), HasSubstr("change them there"));
  EXPECT_THAT(refusal_after([](Case& day) { day.network.lines[0].s_max_mva = 1; }),
              HasSubstr("only limit is i_max_ka"));
  EXPECT_THAT(refusal_after([](Case& day) { day.network.lines.pop_back(); }), HasSubstr("add, remove or reorder"));
  EXPECT_THAT(refusal_after([](Case& day) { day.retailers = {solar_at("a.4", 1)}; }), HasSubstr("a.4"));
  EXPECT_THAT(message_of<InputError>([] { clear(street(), {.method = Method::misdp}); }), HasSubstr("OpenDSS"));
}

TEST(Unbalanced, ASavedCaseClearsTheSameAndADamagedOneIsRefused) {
  const Case market = unbalanced_market(5, 20, 2);
  std::string text = to_json(market);
  EXPECT_EQ(clear(parse_case(text), kFixed).buses.back().dlmp, clear(market, kFixed).buses.back().dlmp);
  text.insert(text.find('[', text.find("\"siemens\"")) + 1, "1,");
  EXPECT_THAT(message_of<InputError>([&] { parse_case(text); }), HasSubstr("the circuit is damaged"));
}

TEST(Unbalanced, TheAuditFindsWhatWasChanged) {
  Case market = street("New Load.b bus1=a.2.3 phases=1 kv=12.47 kw=200 model=2");
  market.retailers = {solar_at("a.3", 3)};
  market.v_max_pu = {1.03};
  const Result honest = clear(market, kFixed);
  EXPECT_THAT(verify(market, honest), ::testing::IsEmpty());
  const auto checks_failed_after = [&](const std::function<void(Result&)>& tamper) {
    Result result = honest;
    tamper(result);
    std::vector<Check> checks;
    for (const Fault& fault : verify(market, result)) checks.push_back(fault.check);
    return checks;
  };
  using ::testing::Contains;
  EXPECT_THAT(checks_failed_after([](Result& day) { day.buses[4].v_pu[0] += 1e-4; }), Contains(Check::physics));
  EXPECT_THAT(checks_failed_after([](Result& day) { day.buses[4].load_mw[0] = 0.21; }), Contains(Check::physics));
  EXPECT_THAT(checks_failed_after([](Result& day) { day.lines[2].p_mw[0] += 1e-3; }), Contains(Check::physics));
  EXPECT_THAT(checks_failed_after([](Result& day) { day.buses[4].load_price[0] += 0.1; }), Contains(Check::prices));
  EXPECT_THAT(checks_failed_after([](Result& day) { day.binding_limits[0].shadow_price *= 1.1; }),
              Contains(Check::prices));
  const auto raise_a_phase = [](Result& day) {
    day.buses[4].dlmp[0] += 0.1;
    day.buses[4].dlmp_loss[0] += 0.1;
  };
  EXPECT_THAT(checks_failed_after(raise_a_phase), Contains(Check::prices));
}

TEST(Unbalanced, TheExamplesRegulatorsFollowTheDay) {
  Case market = example_case("unbalanced");
  market.storage.clear();  // A store would have each step tried on the whole day.
  const Result result = clear(market, kFixed);
  const auto moves = [](const LineResult& line) {
    return !line.tap.empty() && std::ranges::min(line.tap) < std::ranges::max(line.tap);
  };
  EXPECT_GE(std::ranges::count_if(result.lines, moves), 1);
  EXPECT_THAT(message_of<SolveError>([&] { clear(market, {.time_limit_seconds = 1e-6}); }),
              HasSubstr("before the taps were scheduled"));
  EXPECT_THAT(verify(market, result), ::testing::IsEmpty());
}

}  // namespace
}  // namespace feedermarket::testing
