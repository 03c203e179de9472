#include <cmath>
#include <numeric>

#include "powerflow/power_flow.hpp"
#include "present/formats/csv_writer.hpp"
#include "read/files.hpp"
#include "read/text.hpp"
#include "support/inputs.hpp"

namespace feedermarket::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string kOffer = "[[retailer]]\nname = 'A.1'\nbus = 2\ncapacity_mw = 2\nbid_min = 10\n";

using CaseTest = Inputs;

TEST_F(CaseTest, DefaultsAndTransformsApply) {
  write("day.csv", "price\n-10\n50\n");
  const Case day = load("price = 'price'\nv_pu =\u00A0 1.02\n[series]\nfile = 'day.csv'\n" + kOffer +
                        "bid_max = { column = 'price', times = 1, times_abs = 0.5, plus = 20, max = 80 }\n"
                        "[[network.line]]\nfrom = 3\nto = 2\ns_max_mva = 4\n[misdp]\nliteral_dual = true");
  EXPECT_THAT(day.retailers[0].bid_max, ElementsAre(15, 80));
  EXPECT_THAT(day.retailers[0].availability, ElementsAre(1));
  EXPECT_EQ(day.retailers[0].source, "case.toml:8");
  EXPECT_EQ(day.network.buses[0].root_v_pu, 1.02);
  EXPECT_EQ(day.network.lines[0].x_pu, 0.02);
  EXPECT_EQ(day.network.lines[1].s_max_mva, 4);
  EXPECT_TRUE(day.misdp.literal_dual);
  ASSERT_EQ(day.origin.files.size(), 4);
  EXPECT_EQ(day.origin.files[3].path, "day.csv");
  EXPECT_EQ(day.origin.files[3].sha256, readers::sha256("price\n-10\n50\n"));
  EXPECT_THAT(readers::sha256("abc"), testing::StartsWith("ba7816bf8f01cfea"));
}

TEST_F(CaseTest, FaultsNameThePlaceTheValueAndTheRemedy) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"price = 1\n" + kOffer + "min_revnue = 1",
       "case.toml:10: unknown key min_revnue in retailer A.1; did you mean min_revenue?"},
      {"price = 1\n" + kOffer + "bid_max = 5", "case.toml:5: bid_min 10 is above bid_max 5"},
      {"price = 1\n" + kOffer + "kind = 'PV'", "availability is missing"},
      {"price = 1\n" + kOffer + "admission = 'maybe'", "give one of auto, always, never"},
      {"price = 1\n" + kOffer + kOffer, "the name is used twice"},
      {"price = [1, 2]\nimport_max_mw = [1, 2, 3]", "case.toml:4: price has 2 values, but the day has 3 periods"},
      {"price = 1\nüber = 2", "case.toml:5: \"über = 2\" is not TOML"},
      {"price = 1\n[$load]", "is not TOML"},
      {"price = nan", "price is nan"},
      {"price = 1,5", "case.toml:4: \"price = 1,5\" is not TOML"},
      {"price = 'lmp'", "the name of a column in a table that [series] file names"},
      {"price = { file = 'none.csv' }", "none.csv: cannot be read"},
      {"price = 1\n[retailer]\nname = 'A'", "in double brackets"},
      {"price = 1\n[[capacitor]]\nbus = 'Farm'\nq_max_mvar = 1", "for bus 3 (Farm), give bus_name = \"Farm\""},
      {"price = 1\n[[network.line]]\nfrom = 1\nto = 3", "no line joins buses 1 and 3"},
      {"price = 1\n[[network.line]]\nfrom = 2\nto = 3\nin_service = false",
       "net/buses.csv:4: bus 3 (Farm) has load but is cut off"},
      {"price = 1\n[series]\ntimezone = 'Europe/Berln'", "such as \"Europe/Berlin\""},
      {"price = " + std::string(300, '['), "is not TOML"},
  };
  for (const auto& [text, message] : faults) EXPECT_THAT(load_fault(text), HasSubstr(message));
}

TEST_F(CaseTest, OverridesReachEveryKindOfValue) {
  write("day.csv", "price\n10\n20\n");
  write("offers.csv", "name,bus,capacity_mw,bid_min\nB,3,1,7\n");
  const std::string text = "price = 'price'\n[series]\nfile = 'day.csv'\n[offers]\nfile = 'offers.csv'\n" + kOffer;
  const Case day = load(
      text, {.overrides = {"retailer.*.capacity_mw*=1.5", "retailer.A.1.min_revenue=60", "retailer.B.bid_min=[1, 2]",
                           "substation.price.plus=1", "substation.price*=2", "load.scale*=.5", "name=Müller's day",
                           "network.line.1-2.p_max_mw=9", "capacitor.3.q_max_mvar=1", "retailer.B.bus_name=Bus 3"}});
  EXPECT_EQ(day.retailers[0].capacity_mw, 3);
  EXPECT_EQ(day.retailers[0].min_revenue, 60);
  EXPECT_EQ(day.retailers[1].capacity_mw, 1.5);
  EXPECT_EQ(day.retailers[1].bus, "2");
  EXPECT_THAT(day.retailers[1].bid_max, ElementsAre(1, 2));
  EXPECT_THAT(day.substation.price, ElementsAre(22, 42));
  EXPECT_THAT(day.load_scale, ElementsAre(0.5));
  EXPECT_EQ(day.name, "Müller's day");
  EXPECT_EQ(day.network.lines[0].p_max_mw, 9);
  EXPECT_EQ(day.capacitors.at(0).bus, "3");
  EXPECT_THAT(load_fault(text, {.overrides = {"objective.carbon_prize=1"}}),
              HasSubstr("--set objective.carbon_prize=1: unknown key"));
  EXPECT_THAT(load_fault(text, {.overrides = {"retailer.C.bus=1"}}), HasSubstr("there is no retailer C"));
  EXPECT_THAT(load_fault(text, {.overrides = {"load*=2"}}), HasSubstr("[load] is multiplied"));
  EXPECT_THAT(load_fault(text, {.overrides = {"load.scale"}}), HasSubstr("KEY=VALUE"));
}

TEST_F(CaseTest, OffersAndLoadsComeFromTables) {
  write("offers.csv", "Name;Bus Name;Capacity (MW);Bid Min;kind\n'=A;farm;2,5;10;wind\n");
  write("periods.csv", "time,name,bid_max,available_mw\n2,'=A,30,0.5\n1,'=A,20,2.5\n");
  write("loads.csv", "time,bus,p_mw\n1,3.0,0.1\n2,3.0,0.2\n");
  const Case day =
      load("price = [1, 2]\n[offers]\nfile = 'offers.csv'\nperiods_file = 'periods.csv'\n[load]\nfile = 'loads.csv'");
  EXPECT_EQ(day.retailers.at(0).name, "=A");
  EXPECT_EQ(day.retailers[0].bus, "3");
  EXPECT_THAT(day.retailers[0].availability, ElementsAre(1, 0.2));
  EXPECT_THAT(day.retailers[0].bid_max, ElementsAre(20, 30));
  EXPECT_THAT(day.loads.at(0).p_mw, ElementsAre(0.1, 0.2));
  EXPECT_THAT(day.warnings, Contains(HasSubstr("loads.csv:2 means bus 3 (Farm), not bus 2 (Bus 3)")));
}

TEST_F(CaseTest, AllBadOffersAreReportedAtOnce) {
  write("offers.csv", "name,bus,capacity_mw,bid_min,bid_max\nA,9,1,1,\nB,2,lots,1,\nC,2,1,,\nD,2,1,31,24\nE,2,-1,1,\n");
  EXPECT_THAT(
      load_fault("price = 1\n[offers]\nfile = 'offers.csv'"),
      AllOf(HasSubstr("offers.csv:2: bus 9"), HasSubstr("offers.csv:3: capacity_mw is \"lots\""),
            HasSubstr("offers.csv:4: bid_min is missing"), HasSubstr("offers.csv:5: bid_min 31 is above bid_max 24"),
            HasSubstr("offers.csv:6: capacity_mw is -1")));
  write("offers.csv", "name,bus,capacity_mw,bid_min,min_revnue\n");
  EXPECT_THAT(load_fault("price = 1\n[offers]\nfile = 'offers.csv'"), HasSubstr("did you mean min_revenue?"));
}

TEST_F(CaseTest, BidsAreMatchedByNameAndTime) {
  Case day = load("price = [1, 2]\n" + kOffer);
  day.periods = {"2025-10-26T02:00+02:00", "2025-10-26T02:00+01:00"};
  const auto bids = [&](const std::string& rows) {
    write("bids.csv", "time,name,admitted,bid\n" + rows);
    return read_bids(path("bids.csv"), day).at(0);
  };
  const GivenBid given = bids("2025-10-26T01:00Z,A.1,FALSE,12\n2025-10-26T02:00+02:00,A.1,false,11\n");
  EXPECT_FALSE(given.admitted);
  EXPECT_THAT(given.bid, ElementsAre(11, 12));
  EXPECT_THAT(refusal([&] { return bids("26.10.2025 02:00,A.1,true,1\n"); }),
              HasSubstr("no bid for period 2025-10-26T02:00+01:00"));
  EXPECT_THAT(refusal([&] { return bids("26.10.2025 02:00,A.1,true,1\n26.10.2025 02:00,A.1,false,1\n"); }),
              HasSubstr("some rows only"));
}

TEST_F(CaseTest, BidsReadBackUnderAnyName) {
  Case day = load("price = [1, 2]\n" + kOffer);
  const Retailer first = day.retailers[0];
  day.retailers.clear();
  for (const char* name :
       {"=A", "'=A", "''=A", " B ", "B", "\tC", "D\r\n;E;\n;F", "\"G\", H", "S\374d", "# I", "-", " "}) {
    day.retailers.emplace_back(first).name = name;
  }
  Sink sink;
  CsvWriter csv(sink);
  csv.row("time", "name", "admitted", "bid");
  for (const std::string& period : day.periods) {
    for (std::size_t i = 0; i < day.retailers.size(); ++i) csv.row(period, day.retailers[i].name, true, i);
  }
  write("bids.csv", sink.text());
  const std::vector<GivenBid> bids = read_bids(path("bids.csv"), day);
  for (std::size_t i = 0; i < day.retailers.size(); ++i) {
    EXPECT_EQ(bids.at(i).name, day.retailers[i].name);
    EXPECT_THAT(bids[i].bid, ElementsAre(i, i));
  }
}

TEST_F(CaseTest, ForecastErrorsAreSeededAndOfTheSizeAskedFor) {
  Series flat(2000, 50);
  std::string text = "price = [50";
  for (std::size_t t = 1; t < flat.size(); ++t) text += ",50";
  text += "]\n[series]\nstep_minutes = 60\n[forecast_error]\nprice = 0.1\n";
  EXPECT_EQ(load(text).substation.price, flat);
  const Series drawn = load(text + "draw = 1").substation.price;
  EXPECT_EQ(load(text + "draw = 1").substation.price, drawn);
  EXPECT_NE(load(text + "draw = 1\nseed = 1").substation.price, drawn);
  double squares = 0;
  double products = 0;
  for (std::size_t t = 1; t < drawn.size(); ++t) {
    squares += (drawn[t] - 50) * (drawn[t] - 50);
    products += (drawn[t] - 50) * (drawn[t - 1] - 50);
  }
  EXPECT_NEAR(std::sqrt(squares / 2000), 5, 0.5);
  EXPECT_NEAR(products / squares, 0.8, 0.04);
}

TEST_F(CaseTest, ExamplesAreWrittenWithoutOverwriting) {
  EXPECT_THAT(example_names(), ElementsAre("base", "mixed", "storage", "unbalanced"));
  write_example("mixed", path("demo"));
  write_example("mixed", path("demo"));
  EXPECT_EQ(load_case(path("demo")).retailers[1].bid_min, example_case("mixed").retailers[1].bid_min);
  EXPECT_NEAR(flow_of_network(example_case("base").network).loss_mw, 0.20268, 1e-5);
  write("mine/day.csv", "mine");
  EXPECT_THAT(refusal([&] { write_example("base", path("mine")); }), HasSubstr("already there"));
  EXPECT_FALSE(exists(path("mine/case.toml")));
}

}  // namespace
}  // namespace feedermarket::test
