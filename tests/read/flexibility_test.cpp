#include <gmock/gmock.h>

#include <format>

#include "feedermarket/clear.hpp"
#include "feedermarket/write.hpp"
#include "support/inputs.hpp"

namespace feedermarket::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

using FlexibilityInputs = Inputs;

const std::string kPrices = "price = [10, 50]\n";
const std::string kStore = "[[storage]]\nname = 'S'\nbus = 2\ncapacity_mwh = 2\ncharge_mw = 0.5\n";
const std::string kDepot = "[[flexible_load]]\nname = 'D'\nbus = 3\nmax_mw = [1, 0]\n";
const std::string kLineChange = "[[network.line]]\nfrom = 1\nto = 2\n";

TEST_F(FlexibilityInputs, TablesGiveWhatTheCaseFileGives) {
  const Case written = load(kPrices + kStore + "charge_efficiency = 0.9\n" + kDepot + "energy_mwh = 0.5\n");
  write("stores.csv", "name,bus,capacity_mwh,charge_mw,charge_efficiency,final_mwh\nS,2,2,0.5,0.9,\n");
  write("loads.csv", "name,bus,max_mw,energy_mwh\nD,3,7,0.5\n");
  write("periods.csv", "name,period,max_mw\nD,1,1\nD,2,0\n");
  const Case tabled =
      load(kPrices +
           "[offers]\nstorage_file = 'stores.csv'\nflexible_load_file = 'loads.csv'\nperiods_file = 'periods.csv'\n");
  EXPECT_EQ(tabled.storage.at(0).charge_efficiency, 0.9);
  EXPECT_FALSE(tabled.storage[0].final_mwh);
  EXPECT_THAT(tabled.flexible_loads.at(0).max_mw, ElementsAre(1, 0));
  EXPECT_EQ(clear(tabled).objective.total, clear(written).objective.total);
}

TEST_F(FlexibilityInputs, OverridesReachThemInACaseFileAndInASavedCase) {
  const std::string text = kPrices + kStore + kDepot + kLineChange + "p_max_mw = [3, 4]\n";
  const LoadOptions changes{.overrides = {"storage.S.capacity_mwh*=2", "flexible_load.D.energy_mwh=0.25",
                                          "market.lost_load_price=900", "network.p_max_mw*=2"}};
  write_case(load(text), path("saved.json"));
  for (const Case& day : {load(text, changes), load_case(path("saved.json"), changes)}) {
    EXPECT_EQ(day.storage.at(0).capacity_mwh, 4);
    EXPECT_EQ(day.flexible_loads.at(0).energy_mwh, 0.25);
    EXPECT_EQ(day.market.lost_load_price, 900);
    EXPECT_EQ(day.line_schedules.size(), 1U);
  }
}

TEST_F(FlexibilityInputs, ASavedCaseAndAStoredResultKeepThem) {
  const Case day = load(kPrices + "v_pu = [1, 1.01]\n" + kStore + kDepot + kLineChange +
                        "tap = [1, 0.98]\n[market]\nlost_load_price = 900\n");
  const Result result = clear(day);
  write_result(result, path("out"));
  const Result stored = read_result(path("out"));
  EXPECT_EQ(stored.storage.at(0).energy_mwh, result.storage.at(0).energy_mwh);
  EXPECT_EQ(stored.flexible_loads.at(0).pays, result.flexible_loads.at(0).pays);
  EXPECT_THAT(stored.lines.at(0).tap, ElementsAre(1, 0.98));
  EXPECT_EQ(clear(load_case(path("out/case.json"))).objective.total, result.objective.total);
}

TEST_F(FlexibilityInputs, BadValuesAreRefusedByName) {
  const auto fault = [&](const std::string& rest) { return load_fault(kPrices + rest); };
  EXPECT_THAT(
      fault(kStore + "charge_efficiency = 95"),
      AllOf(HasSubstr("case.toml:"), HasSubstr("charge_efficiency is 95, but it is a share; for 95%, give 0.95")));
  EXPECT_THAT(fault(kStore + "initial_mwh = 0\nfinal_mwh = 1.5"),
              HasSubstr("final_mwh 1.5 is out of reach: charging all it can, the store holds 1 MWh"));
  EXPECT_THAT(fault(kStore + "initial_mwh = 3"), HasSubstr("initial_mwh"));
  EXPECT_THAT(fault(kStore + "use_mw = 5"), HasSubstr("use_mw empties the store"));
  EXPECT_THAT(fault(kStore + "efficiency = 0.9"), HasSubstr("efficiency"));
  EXPECT_THAT(fault(kStore + kStore), HasSubstr("name"));
  EXPECT_THAT(fault(kDepot + "energy_mwh = 1.5"),
              HasSubstr("energy_mwh 1.5 does not fit: at max_mw it takes only 1 MWh"));
  EXPECT_THAT(fault(kDepot + "min_mw = 0.5"), HasSubstr("min_mw 0.5 is above max_mw 0"));
  EXPECT_THAT(fault("[market]\nlost_load_price = -1"), HasSubstr("lost_load_price"));
  EXPECT_THAT(fault(kLineChange + "tap_min = 0.9\ntap_max = 1.1"), HasSubstr("tap_step is missing"));
  EXPECT_THAT(load_fault(kPrices, {.overrides = {"network.taps=scheduled"}}), HasSubstr("no line has a tap changer"));
}

// On 26 October 2025 the hour from 02:00 comes twice. The depot needs every hour of that day.
TEST_F(FlexibilityInputs, NoHourIsLostWhenTheClocksChange) {
  std::string table = "time,price\n";
  for (int hour = 0; hour < 25; ++hour)
    table += hour < 3 ? std::format("2025-10-26T{:02}:00+02:00,10\n", hour)
                      : std::format("2025-10-26T{:02}:00+01:00,10\n", hour - 1);
  write("day.csv", table);
  const Result result =
      clear(load("price = 'price'\n[series]\nfile = 'day.csv'\n[[flexible_load]]\nname = 'D'\nbus = 2\nmax_mw = "
                 "0.1\nenergy_mwh = 2.5\n"
                 "[[storage]]\nname = 'S'\nbus = 2\ncapacity_mwh = 3\ninitial_mwh = 3\nfinal_mwh = 0\ncharge_mw = "
                 "0\nuse_mw = 0.1\n"));
  EXPECT_THAT(result.flexible_loads.at(0).p_mw,
              AllOf(testing::SizeIs(25), testing::Each(testing::DoubleNear(0.1, 1e-9))));
  EXPECT_NEAR(result.storage.at(0).energy_mwh.back(), 0.5, 1e-9);
}

}  // namespace
}  // namespace feedermarket::test
