#include "model/feeder.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "feedermarket/errors.hpp"
#include "model/day.hpp"
#include "powerflow/power_flow.hpp"
#include "support/small_cases.hpp"

namespace feedermarket::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string fault_of(const Case& market) {
  return message_of<InputError>([&] { const Day day(market); });
}

TEST(Feeder, RefusesALoopAndNamesItsLines) {
  Case market = two_buses();
  market.network.buses.push_back({.id = "3"});
  market.network.lines.push_back({"2", "3", 0.01, 0.01});
  market.network.lines.push_back({.from = "3", .to = "1", .r_pu = 0.01, .source = "lines.csv:4"});
  EXPECT_THAT(fault_of(market),
              AllOf(HasSubstr("loop"), HasSubstr("line 1-2"), HasSubstr("line 2-3"), HasSubstr("line 3-1")));
  market.network.lines.back().in_service = false;
  EXPECT_EQ(build_feeder(market.network).size(), 3);
}

TEST(Feeder, RefusesAPathBetweenSubstations) {
  Case market = two_buses();
  market.network.buses.push_back({.id = "3", .root_v_pu = 1});
  market.network.lines.push_back({"2", "3", 0.01, 0.01});
  EXPECT_THAT(fault_of(market), AllOf(HasSubstr("two substations"), HasSubstr("line 1-2"), HasSubstr("line 2-3")));
}

// Busbars 1-2 and 3-4 with a transformer from each to each, and a rated switch from 4 to a load at 5.
Network two_busbars() {
  return {.buses = {{.id = "1", .root_v_pu = 1}, {.id = "2"}, {.id = "3"}, {.id = "4"}, {.id = "5", .load_p_mw = 2}},
          .lines = {{"1", "2"},
                    {"3", "4"},
                    {"1", "3", 0.02, 0.06},
                    {"4", "2", 0.01, 0.03},
                    {.from = "4", .to = "5", .s_max_mva = 9}}};
}

TEST(Feeder, BusesJoinedBySwitchesAreOneWhenLoopsAreSought) {
  Network network = two_busbars();
  const Network fused{.buses = {{.id = "1", .root_v_pu = 1}, {.id = "5", .load_p_mw = 2}},
                      .lines = {{"1", "5", 0.02, 0.06}, {"5", "1", 0.01, 0.03}}};
  const FlowResult expected = flow_of_network(fused);
  const auto check = [&] {
    const FlowResult flow = flow_of_network(network);
    EXPECT_NEAR(flow.loss_mw, expected.loss_mw, 1e-12);
    EXPECT_NEAR(flow.import_mw, expected.import_mw, 1e-12);
    return flow;
  };
  // The couplers' own flows are not listed. The last switch's is, with its limit.
  const FlowResult flow = check();
  ASSERT_EQ(flow.lines.size(), 3);
  EXPECT_NEAR(flow.lines[0].p_mw[0], expected.lines[0].p_mw[0], 1e-12);
  EXPECT_NEAR(flow.lines[1].p_mw[0], expected.lines[1].p_mw[0], 1e-12);
  EXPECT_NEAR(flow.lines[2].loading_percent.at(0), 200.0 / 9, 1e-9);
  EXPECT_THAT(flow.warnings, ElementsAre(HasSubstr("not listed: line 1-2, line 3-4")));
  network.buses[1].root_v_pu = 1;
  EXPECT_EQ(check().roots, 1);
  network.lines.push_back({"3", "5", 0.5, 0.5});  // Shorted by switches.
  check();
  network.lines.push_back({"5", "3"});  // A ring of switches.
  EXPECT_THAT(check().warnings, ElementsAre(HasSubstr("their limits do not apply")));
  network.buses[1].root_v_pu = 1.01;
  EXPECT_THAT(message_of<InputError>([&] { build_feeder(network); }), HasSubstr("two substations"));
}

TEST(Feeder, SwitchesHideNoTrueLoop) {
  Network network = two_busbars();
  network.buses.push_back({.id = "6"});
  network.lines.insert(network.lines.end(), {{"5", "6", 0.01, 0.01}, {"6", "2", 0.01, 0.01}});
  EXPECT_THAT(message_of<InputError>([&] { build_feeder(network); }), AllOf(HasSubstr("loop"), HasSubstr("line 5-6")));
}

TEST(Day, ReportsThePartiesOfAnIslandOnce) {
  Case market = two_buses();
  market.network.buses[1].load_p_mw = market.network.buses[1].load_q_mvar = 0;
  market.network.lines[0].in_service = false;
  market.retailers = {seller("A", 1, 10, 20), seller("B", 1, 10, 20)};
  EXPECT_EQ(fault_of(market),
            "bus 2 is cut off from every substation; put line 1-2 in service (retailer A, retailer B)");
}

TEST(Feeder, DropsOnlyAnEmptyCutOffBus) {
  Case market = two_buses();
  market.network.buses.push_back({.id = "37", .source = "buses.csv:4"});
  EXPECT_THAT(build_feeder(market.network).warnings, ElementsAre(HasSubstr("bus 37")));
  market.capacitors = {{"37", {1}}};
  EXPECT_THAT(fault_of(market), HasSubstr("bus 37 is cut off"));
  market.network.buses.back().load_p_mw = 0.1;
  EXPECT_THAT(fault_of(market), HasSubstr("buses.csv:4: bus 37 has load but is cut off"));
}

TEST(Day, LimitsBusesTimesPeriods) {
  Case market = two_buses();
  for (int bus = 3; bus <= 1000; ++bus) {
    market.network.buses.push_back({.id = std::to_string(bus)});
    market.network.lines.push_back({"1", std::to_string(bus), 0.01, 0.01});
  }
  market.periods.assign(5000, "t");
  EXPECT_EQ(Day(market).periods(), 5000);
  market.periods.emplace_back("t");
  EXPECT_THAT(fault_of(market), HasSubstr("1000 buses times 5001 periods is more than 5000000"));
}

TEST(Day, ReportsEveryFaultAtOnce) {
  Case market = two_buses();
  market.periods = {"12:00", "13:00"};
  market.retailers = {seller("A", 1, 10, 20), seller("A", NAN, 10, 20), seller("B", 1, 10, 24)};
  market.retailers[2].bid_min = {10, 31};
  market.retailers[2].source = "offers.csv:7";
  market.retailers[0].bus = "9";
  market.load_scale = {1, 1, 1};
  EXPECT_THAT(fault_of(market), AllOf(HasSubstr("offers.csv:7: bid_min 31 is above bid_max 24"),
                                      HasSubstr("(retailer B, 13:00)"), HasSubstr("name is used twice"),
                                      HasSubstr("capacity_mw is nan"), HasSubstr("bus 9 is not in the network"),
                                      HasSubstr("load.scale has 3 values, but the day has 2 periods")));
}

}  // namespace
}  // namespace feedermarket::testing
