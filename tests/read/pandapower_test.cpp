#include <cmath>

#include "feedermarket/clear.hpp"
#include "model/line_limits.hpp"
#include "model/tap_changers.hpp"
#include "powerflow/power_flow.hpp"
#include "read/text.hpp"
#include "support/inputs.hpp"

namespace feedermarket::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

// Single quotes stand for the double ones of a table, which pandapower keeps as JSON in a string.
std::string frame(const std::string& name, const std::string& columns, const std::string& index,
                  const std::string& data) {
  const std::string table = fmt("{{'columns':[{}],'index':[{}],'data':[{}]}}", columns, index, data);
  return fmt(R"("{}":{{"_class":"DataFrame","_object":"{}"}},)", name, joined(split(table, '\''), "\\\""));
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
  EXPECT_THAT(fault(small_net(frame("ward", "'name','bus','in_service'", "3,4", "['off',5,false],['Grid',5,true]"))),
              AllOf(HasSubstr("ward 4 (Grid): ward elements cannot be modelled"), Not(HasSubstr("ward 3"))));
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

std::string with_options(const std::string& options, const std::string& more = "") {
  return small_net(more + fmt(R"("user_pf_options":{{{}}},)", options));
}

TEST(Pandapower, SavedOptionsAreObeyedOrRefusedByName) {
  const Network usual = parse_pandapower(with_options(R"("algorithm":"bfsw","distributed_slack":false,"init":null)"));
  EXPECT_TRUE(usual.lines.at(2).in_service);
  EXPECT_FALSE(parse_pandapower(with_options(R"("neglect_open_switch_branches":true)")).lines.at(2).in_service);
  // On 1 MVA: vkr of 0.4% of 25 MVA, on a winding of 21 kV that is tapped up by 3%.
  EXPECT_NEAR(parse_pandapower(with_options(R"("trafo_model":"pi")")).lines.at(3).r_pu,
              0.004 / 25 * std::pow(1.05 * 1.03, 2), 1e-15);
  EXPECT_EQ(parse_pandapower(with_options(R"("trafo_loading":"power")")).lines.at(3).s_max_mva, 25);
  const std::string warm_line =
      frame("line", "'from_bus','to_bus','length_km','r_ohm_per_km','x_ohm_per_km','temperature_degree_celsius'", "2",
            "[1,6,1,4,1,70]");
  const std::string warm = R"("consider_line_temperature":true)";
  EXPECT_DOUBLE_EQ(parse_pandapower(with_options(warm, warm_line)).lines.at(0).r_pu, 4 * 1.2 / 400);
  EXPECT_DOUBLE_EQ(parse_pandapower(with_options("", warm_line)).lines.at(0).r_pu, 4.0 / 400);
  const auto fault = [](const std::string& options) {
    return refusal([&] { return parse_pandapower(with_options(options)); });
  };
  EXPECT_THAT(fault(warm), HasSubstr("temperature_degree_celsius is missing"));
  EXPECT_THAT(fault(R"("tdpf":true,"ac":false,"trafo_model":"z")"),
              AllOf(HasSubstr("sets tdpf"), HasSubstr("sets ac"), HasSubstr("sets trafo_model")));
}

TEST(Pandapower, StorageAndAsymmetricElementsAreFixedInjections) {
  const Network network = parse_pandapower(small_net(
      frame("storage", "'bus','p_mw','q_mvar','scaling','in_service'", "0", "[6,2,1,0.5,true]") +
      frame("asymmetric_load", "'bus','p_a_mw','p_b_mw','p_c_mw','q_b_mvar','in_service'", "0", "[1,1,2,4,3,true]") +
      frame("asymmetric_sgen", "'bus','p_c_mw','in_service'", "0", "[1,0.25,true]")));
  EXPECT_EQ(network.buses.at(3).generation_p_mw, -1);
  EXPECT_EQ(network.buses[3].generation_q_mvar, -0.5);
  EXPECT_EQ(network.buses[1].load_p_mw, 7);
  EXPECT_EQ(network.buses[1].load_q_mvar, 3);
  EXPECT_EQ(network.buses[1].generation_p_mw, 0.25);
  EXPECT_THAT(network.warnings,
              AllOf(Contains(HasSubstr("storage 0 (takes 1 MW)")), Contains(HasSubstr("asymmetric_load 0"))));
}

using PandapowerCase = Inputs;

TEST_F(PandapowerCase, ATransformerIsRatedByCurrentUntilTheCaseSaysOtherwise) {
  write("net.json", small_net(""));
  const auto transformer = [&](const std::string& change) {
    return load("price = 1", {.overrides = {"network.file=net.json", change}}).network.lines.at(3);
  };
  const Line rated = transformer("name=rated");
  EXPECT_NEAR(rated.i_max_from_ka, 0.131216, 1e-6);
  EXPECT_NEAR(rated.i_max_to_ka, 0.687322, 1e-6);
  EXPECT_EQ(rated.s_max_mva, kNoLimit);
  EXPECT_FALSE(has_limit(transformer("network.line.0-1.s_max_mva=inf")));
  EXPECT_FALSE(has_limit(transformer("network.i_max_ka=inf")));
  const Line replaced = transformer("network.line.1-0.s_max_mva=40");
  EXPECT_EQ(replaced.s_max_mva, 40);
  EXPECT_EQ(replaced.i_max_to_ka, kNoLimit);
  EXPECT_EQ(transformer("network.s_max_mva*=2").i_max_to_ka, 2 * rated.i_max_to_ka);
  EXPECT_EQ(transformer("network.p_max_mw=9").i_max_to_ka, rated.i_max_to_ka);
}

Case one_transformer(const std::string& side, int position) {
  const std::string net = R"({"_class":"pandapowerNet","_object":{)" + frame("bus", "'vn_kv'", "0,1", "[110],[20]") +
                          frame("ext_grid", "'bus','vm_pu'", "0", "[0,1]") +
                          frame("trafo",
                                "'hv_bus','lv_bus','sn_mva','vn_hv_kv','vn_lv_kv','vk_percent','vkr_percent','pfe_kw','"
                                "i0_percent','tap_side','tap_neutral','tap_min','tap_max','tap_pos','tap_step_percent'",
                                "0", fmt("[0,1,25,110,21,12,0.4,30,0.5,'{}',1,-2,5,{},1.5]", side, position)) +
                          frame("load", "'bus','p_mw','q_mvar'", "0", "[1,15,5]") + R"("f_hz":50}})";
  return {.network = parse_pandapower(net),
          .periods = {"noon"},
          .substation = {.price = {50}},
          .v_min_pu = {0.8},
          .v_max_pu = {1.2}};
}

TEST(Pandapower, EachPositionOfATapChangerIsTheTransformerSavedAtThatPosition) {
  for (const std::string side : {"hv", "lv"}) {
    Case day = one_transformer(side, 2);
    day.taps = Taps::scheduled;
    const std::vector<TapChanger> changers = scheduled_changers(day, build_feeder(day.network));
    ASSERT_EQ(changers.at(0).taps.size(), 8U);
    for (int k = 0; k < 8; ++k) {
      const Result saved = clear(one_transformer(side, side == "hv" ? k - 2 : 5 - k));
      const Result moved = clear(with_taps(day, changers, {{changers[0].taps[k]}}));
      EXPECT_NEAR(moved.buses[1].v_pu[0], saved.buses[1].v_pu[0], 1e-9) << side << k;
      EXPECT_NEAR(moved.objective.total, saved.objective.total, 1e-6) << side << k;
    }
  }
}

}  // namespace
}  // namespace feedermarket::test
