#include <matio.h>

#include <cmath>
#include <numeric>

#include "io/files.hpp"
#include "io/inputs.hpp"
#include "io/network/matpower.hpp"
#include "io/text.hpp"
#include "powerflow/power_flow.hpp"

namespace feedermarket::test {
namespace {

using io::fmt;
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
  EXPECT_EQ(day.origin.files[3].sha256, io::sha256("price\n-10\n50\n"));
  EXPECT_THAT(io::sha256("abc"), testing::StartsWith("ba7816bf8f01cfea"));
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
  EXPECT_THAT(example_names(), ElementsAre("base", "mixed"));
  write_example("mixed", path("demo"));
  write_example("mixed", path("demo"));
  EXPECT_EQ(load_case(path("demo")).retailers[1].bid_min, example_case("mixed").retailers[1].bid_min);
  EXPECT_NEAR(flow_of_network(example_case("base").network).loss_mw, 0.20268, 1e-5);
  write("mine/day.csv", "mine");
  EXPECT_THAT(refusal([&] { write_example("base", path("mine")); }), HasSubstr("already there"));
  EXPECT_FALSE(exists(path("mine/case.toml")));
}

Series evaluated(const std::string& code) { return io::run_matlab(code, "x.m").at("x").numbers; }

TEST(Matlab, ExpressionsMeanWhatTheyDoInMatlab) {
  const std::vector<std::pair<std::string, Series>> programs{
      {"mpc.x = [1 -2, 3 - 1 +4 (5)];", {1, -2, 2, 4, 5}},
      {"mpc.x = [-2^2, 2^-1, 2^3^2, 8/2/2, 1./[2 4]];", {-4, 0.5, 64, 2, 0.5, 0.25}},
      {"a = [1 2; 3 4]'; mpc.x = a(end, :) .* a(:, 1)';", {2, 8}},
      {"mpc.x = 1:2:7; mpc.x(mpc.x > 3) = 0; mpc.x(end + 1) = numel(mpc.x);", {1, 3, 0, 0, 4}},
      {"mpc.x = [1 2\n3 4 % a comment\n5 ...\n6]; mpc.x(2, :) = [];", {1, 5, 2, 6}},
      {"function s = f\n%{\ns.x = 1;\n%}\n[~, PV] = idx_bus; define_constants\ns.x = [PV ANGMIN PC1 sqrt(VMAX + "
       "4)];\nend",
       {2, 12, 11, 4}},
  };
  for (const auto& [code, values] : programs) EXPECT_EQ(evaluated(code), values) << code;
}

TEST(Matlab, OtherStatementsAreRefusedByLine) {
  const std::vector<std::pair<std::string, std::string>> programs{
      {"a = 1;\nmpc = my_edits(mpc);", "x.m:2: cannot run \"mpc = my_edits(mpc);\": my_edits is not known"},
      {"a = 1;\n\nfor k = 1:3", "x.m:3: cannot run \"for k = 1:3\""},
      {"a = [1 2\n3];", "the row on line 2 has 1 values"},
      {"a = [1 2; 3 4]; b = a * a;", "write .*"},
      {"a = [1 2]; b = a(3);", "index 3 is past the end"},
      {"a = " + std::string(100, '(') + "1", "nests deeper than 64"},
      {"a = zeros(1e5, 1e5);", "past the limit"},
  };
  for (const auto& program : programs)
    EXPECT_THAT(refusal([&] { return evaluated(program.first); }), HasSubstr(program.second));
}

using NetworkTest = Inputs;

void save_mat(const std::filesystem::path& path, io::MatpowerFields fields, mat_ft version) {
  const std::array<const char*, 5> names{"baseMVA", "bus", "gen", "branch", nullptr};
  std::array<std::size_t, 2> size{1, 1};
  matvar_t* mpc = Mat_VarCreateStruct2("mpc", 2, size.data(), names.data());
  for (std::size_t k = 0; k < 4; ++k) {
    io::Matrix& matrix = fields.at(names[k]);
    size = {matrix.rows, matrix.columns};
    Mat_VarSetStructFieldByName(
        mpc, names[k], 0, Mat_VarCreate(nullptr, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, size.data(), matrix.numbers.data(), 0));
  }
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, version);
  Mat_VarWrite(file, mpc, MAT_COMPRESSION_ZLIB);
  Mat_VarFree(mpc);
  Mat_Close(file);
}

TEST_F(NetworkTest, MatpowerFilesAreConvertedToOneMva) {
  const std::string code =
      io::read_file(FEEDERMARKET_SOURCE_DIR "/fuzz/seeds/matlab/units.m") +
      "mpc.gen(2, :) = [2 0.1 0 0 0 1 1 1]; mpc.gen(1, VG) = 1.03; mpc.branch(1, [BR_B TAP]) = [0.01 1.05];";
  write("a.m", code);
  save_mat(path("v5.mat"), io::run_matlab(code, ""), MAT_FT_MAT5);
  save_mat(path("v73.mat"), io::run_matlab(code, ""), MAT_FT_MAT73);
  for (const char* file : {"a.m", "v5.mat", "v73.mat"}) {
    const Network network = read_network(path(file));
    EXPECT_EQ(network.buses.at(0).root_v_pu, 1.03) << file;
    EXPECT_EQ(network.buses.at(1).load_p_mw, 0.4);
    EXPECT_EQ(network.buses[1].generation_p_mw, 0.1);
    EXPECT_EQ(network.lines.at(0).r_pu, 0.05);
    EXPECT_EQ(network.lines[0].b_pu, 0.1);
    EXPECT_EQ(network.lines[0].tap, 1.05);
    EXPECT_THAT(network.warnings, ElementsAre(HasSubstr("fixed injections")));
  }
  EXPECT_EQ(read_network(path("a.m")).buses[1].name, "Bob's");
  const std::string whole = io::read_file(path("v5.mat"));
  for (const std::string& bytes : {std::string("not a matrix"), whole.substr(0, whole.size() - 9)}) {
    write("bad.mat", bytes);
    EXPECT_THAT(refusal([&] { return read_network(path("bad.mat")); }), HasSubstr("bad.mat: this is not a MATLAB"));
  }
  EXPECT_THAT(refusal([&] { return read_network(path("Master.DSS")); }), HasSubstr("not supported yet"));
}

// Single quotes stand for the double ones of a table, which pandapower keeps as JSON in a string.
std::string frame(const std::string& name, const std::string& columns, const std::string& index,
                  const std::string& data) {
  const std::string table = fmt("{{'columns':[{}],'index':[{}],'data':[{}]}}", columns, index, data);
  return fmt(R"("{}":{{"_class":"DataFrame","_object":"{}"}},)", name, io::joined(io::split(table, '\''), "\\\""));
}

std::string small_net(const std::string& more) {
  return R"({"_class":"pandapowerNet","_object":{)" +
         frame("bus", "'name','vn_kv','in_service'", "0,1,5,6,7",
               "['HV',110,true],[null,20,true],['A',20,true],['B',20,true],['C',20,true]") +
         frame("bus_geodata", "'x','y'", "5", "[3,4]") + frame("ext_grid", "'bus','vm_pu'", "0", "[0,1.02]") +
         frame("trafo",
               "'hv_bus','lv_bus','sn_mva','vn_hv_kv','vn_lv_kv','vk_percent','vkr_percent','pfe_kw','i0_percent',"
               "'tap_side','tap_neutral','tap_pos','tap_step_percent'",
               "0", "[0,1,25,110,21,12,0.4,30,0.5,'lv',0,2,1.5]") +
         frame("line",
               "'from_bus','to_bus','length_km','r_ohm_per_km','x_ohm_per_km','c_nf_per_km','max_i_ka','df','parallel'",
               "0,1,2", "[1,5,4,0.2,0.1,300,0.3,0.8,2],[5,6,3,0.3,0.2,250,0.2,1,1],[1,6,9,0.3,0.2,250,0.2,1,1]") +
         frame("switch", "'bus','element','et','closed'", "0,1", "[6,2,'l',false],[6,7,'b',true]") +
         frame("load", "'bus','p_mw','q_mvar','scaling','in_service'", "0,1", "[7,5,2,0.8,true],[5,9,9,1,false]") +
         frame("sgen", "'bus','p_mw','q_mvar','scaling'", "0", "[5,2,0,0.5]") +
         frame("shunt", "'bus','p_mw','q_mvar','vn_kv','step'", "0", "[6,0.01,-0.5,21,2]") + more +
         R"("f_hz":60,"odd":NaN}})";
}

TEST(Pandapower, TapsShuntsAndSwitchesGiveTheRightFlow) {
  const Network network = parse_pandapower(small_net(""));
  EXPECT_DOUBLE_EQ(network.lines.at(0).i_max_ka, 0.48);
  EXPECT_EQ(network.buses.at(2).position->y, 4);
  // From a nodal solution in ohms and kV, with the transformer's star point and the line's open end as nodes.
  const FlowResult flow = flow_of_network(network);
  EXPECT_NEAR(flow.buses.at(1).v_pu, 1.10445782, 1e-7);
  EXPECT_NEAR(flow.buses.at(4).v_pu, 1.09269587, 1e-7);
  EXPECT_NEAR(flow.import_mw, 3.09317625, 1e-7);
}

TEST(Pandapower, RefusesWhatItCannotModelByName) {
  const auto fault = [](const std::string& json) { return refusal([&] { return parse_pandapower(json); }); };
  EXPECT_THAT(
      fault(small_net(frame("storage", "'name','bus','in_service'", "3,4", "['off',5,false],['Battery',5,true]"))),
      AllOf(HasSubstr("storage 4 (Battery): storage elements cannot be modelled"), Not(HasSubstr("storage 3"))));
  EXPECT_THAT(fault(small_net(frame("gen", "'bus','p_mw'", "0", "[99,1]"))), HasSubstr("gen 0: bus is \"99\""));
  EXPECT_THAT(fault(small_net("").substr(0, 200)), HasSubstr("this is not JSON"));
  EXPECT_THAT(fault("[1]"), HasSubstr("not a pandapower network"));
  EXPECT_THAT(fault(std::string(1000, '[')), HasSubstr("more than 64 levels of nesting"));
}

TEST(Pandapower, EveryFormatOfARealGridGivesOneFlow) {
  if (!exists(kSamples)) GTEST_SKIP() << "no samples in " << kSamples;
  const auto loss = [](const char* version) {
    const Network network = read_network(kSamples / fmt("pandapower/mv_oberrhein_v{}.json", version));
    EXPECT_TRUE(network.buses.at(0).position) << version;
    return flow_of_network(network).loss_mw;
  };
  const double newest = loss("3.3.2");
  EXPECT_NEAR(loss("2.0.1"), newest, 1e-6);
  EXPECT_NEAR(loss("2.14.11"), newest, 1e-6);
}

}  // namespace
}  // namespace feedermarket::test
