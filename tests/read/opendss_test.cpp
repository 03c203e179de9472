#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "base/text.hpp"
#include "feedermarket/clear.hpp"
#include "support/inputs.hpp"

namespace feedermarket::test {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

// A stiff source, whose first line is the script's third.
const std::string kSource =
    "New Circuit.c basekv=12.47 bus1=s r1=0 x1=1e-9 r0=0 x0=1e-9\nSet VoltageBases=[12.47 4.16 0.208]\n";
const std::string kLine = "New Line.a s a r1=1 x1=2 r0=3 x0=6 c1=0 c0=0\n";
const std::string kLoad = "New Load.a bus1=a.1 phases=1 kv=7.2 kw=300 kvar=100 vminpu=0.5\n";

class OpenDss : public Inputs {
 protected:
  [[nodiscard]] Network read(const std::string& script) const {
    write("master.dss", script);
    return read_network(path("master.dss"));
  }
  [[nodiscard]] FlowResult flow_of(const std::string& elements) const { return flow(read(kSource + elements)); }
  [[nodiscard]] std::string fault(const std::string& elements) const {
    return refusal([&] { return read(kSource + elements); });
  }
};

double v_pu(const FlowResult& result, const std::string& id) {
  const auto found = std::ranges::find(result.buses, id, &FlowResult::BusVoltage::id);
  return found == result.buses.end() ? NAN : found->v_pu;
}

std::vector<std::string> ids_of(const FlowResult& result) {
  std::vector<std::string> ids;
  ids.reserve(result.buses.size());
  for (const auto& bus : result.buses) ids.push_back(bus.id);
  return ids;
}

// The load is 100 ohms. Its phase has (2 Z1 + Z0) / 3, and the others feel (Z0 - Z1) / 3 of its current.
TEST_F(OpenDss, ALoadOnOnePhaseMovesTheOthers) {
  const FlowResult result = flow_of(kLine + "New Load.a bus1=a.1 phases=1 kv=10 kw=1000 pf=1 model=2");
  using Complex = std::complex<double>;
  const Complex per_ohm = 1.0 / (100.0 + Complex(5, 10) / 3.0);
  EXPECT_NEAR(v_pu(result, "a.1"), std::abs(100.0 * per_ohm), 1e-9);
  EXPECT_NEAR(v_pu(result, "a.2"), std::abs(std::polar(1.0, -2 * std::numbers::pi / 3) - Complex(2, 4) / 3.0 * per_ohm),
              1e-9);
  EXPECT_NEAR(result.loss_mw, result.load_mw * 5 / 3 / 100, 1e-9);
  EXPECT_NEAR(result.lines.at(0).p_mw.at(0), result.import_mw, 1e-5);
}

TEST_F(OpenDss, ABalancedTreeHasTheBalancedFlowOnEveryPhase) {
  for (int seed = 0; seed < 5; ++seed) {
    Network tree;
    std::string script;
    std::mt19937 dice(seed);
    const auto share = [&] { return static_cast<double>(dice()) / std::mt19937::max(); };
    const auto any_pu = [&] { return std::pow(10, -2 - 7 * share()); };
    tree.buses.push_back({.id = "s", .root_v_pu = 1});
    for (int k = 1; k < 30; ++k) {
      const Line& line =
          tree.lines.emplace_back(Line{tree.buses[dice() % k].id, std::to_string(k), any_pu(), any_pu()});
      const Bus& bus =
          tree.buses.emplace_back(Bus{.id = line.to, .load_p_mw = 0.3 * share(), .load_q_mvar = 0.2 * share() - 0.1});
      const double base_ohm = 12.47 * 12.47;
      script += fmt("New Line.{0} {1} {0} r1={2} x1={3} r0=({2} 3 *) x0=({3} 3 *) c1=0 c0=0\n", line.to, line.from,
                    line.r_pu * base_ohm, line.x_pu * base_ohm);
      script += fmt("New Load.{0} bus1={0} kw={1} kvar={2} vminpu=0.6 vmaxpu=2 conn={3}\n", bus.id, 1e3 * bus.load_p_mw,
                    1e3 * bus.load_q_mvar, k % 2 == 0 ? "wye" : "delta");
    }
    const FlowResult balanced = flow(tree);
    const FlowResult by_phase = flow_of(script);
    EXPECT_NEAR(by_phase.loss_mw, balanced.loss_mw, 1e-8);
    for (const auto& bus : balanced.buses) {
      for (const char* phase : {".1", ".2", ".3"})
        EXPECT_NEAR(v_pu(by_phase, bus.id + phase), bus.v_pu, 1e-8) << bus.id;
    }
  }
}

TEST_F(OpenDss, ShorthandAndWindowsHabitsGiveTheSameFlow) {
  write("Parts/Codes.DSS", "\xEF\xBB\xBFnew linecode.LC r1=1 2 3 6 0 0\r\n");
  const FlowResult terse = flow_of(
      "redir parts\\codes.dss\r\n/* new load.ghost bus1=a\n*/\nNEW object=LINE.A S A lc len={2 sqr 4 /} // a comment\n"
      "new load.model ph=1 bus=nowhere kv = 7.2, kw=150 kvar=50 enabled=no ! another\n~vminpu=.5\n"
      "new load.a like=model bus1='A.1'\nLoad.A.kW=300\nshow voltages\nplot circuit\n");
  EXPECT_NEAR(v_pu(terse, "a.1"), v_pu(flow_of(kLine + kLoad), "a.1"), 1e-12);
}

TEST_F(OpenDss, ALengthIsConvertedOnlyIfLineAndCodeHaveUnits) {
  const auto loss_mw = [&](const std::string& code, const std::string& line) {
    return flow_of("New LineCode.k r1=1 x1=2 r0=3 x0=6 c1=0 c0=0 " + code + "\nNew Line.a s a k " + line + "\n" + kLoad)
        .loss_mw;
  };
  const double of_one_unit = flow_of(kLine + kLoad).loss_mw;
  EXPECT_NEAR(loss_mw("units=mi", "length=5280 units=ft"), of_one_unit, 1e-12);
  EXPECT_NEAR(loss_mw("", "length=1 units=ft"), of_one_unit, 1e-12);
  EXPECT_NEAR(loss_mw("units=km", "length=1"), of_one_unit, 1e-12);
}

TEST_F(OpenDss, EachLoadModelFollowsItsVoltage) {
  const auto load_mw = [&](double v, const std::string& model) {
    return flow_of(fmt("New Load.a bus1=s kv={} kw=1000 pf=1 model={}", 12.47 / v, model)).load_mw;
  };
  EXPECT_NEAR(load_mw(0.96, "1"), 1, 1e-9);
  EXPECT_NEAR(load_mw(0.96, "2"), 0.96 * 0.96, 1e-9);
  EXPECT_NEAR(load_mw(0.96, "4 cvrwatts=0.8"), std::pow(0.96, 0.8), 1e-9);
  EXPECT_NEAR(load_mw(0.96, "5"), 0.96, 1e-9);
  EXPECT_NEAR(load_mw(0.96, "8 zipv=[0.5 0 0.5 0 0 1 0]"), (0.96 * 0.96 + 1) / 2, 1e-9);
  EXPECT_NEAR(load_mw(1.155, "1"), 1.21, 1e-9);
  EXPECT_NEAR(load_mw(0.725, "1"), 0.725 * (0.5 + 1 / 0.95) / 2, 1e-9);
  EXPECT_NEAR(load_mw(0.4, "1"), 0.16, 1e-9);
}

TEST_F(OpenDss, ABusWithoutGroundHasPairsOfPhases) {
  const auto behind = [&](const std::string& connections) {
    return flow_of("New Transformer.t buses=[s a] kvs=[12.47 4.16] conns=[" + connections +
                   "] ppm=0\nNew Load.a bus1=a conn=delta kv=4.16 kw=500");
  };
  const FlowResult delta = behind("wye delta");
  const FlowResult wye = behind("delta wye");
  EXPECT_THAT(ids_of(delta), ElementsAre("s.1", "s.2", "s.3", "a.1.2", "a.2.3", "a.3.1"));
  EXPECT_NEAR(v_pu(delta, "a.3.1"), v_pu(wye, "a.3"), 1e-9);
  EXPECT_NEAR(delta.lines.at(1).p_mw.at(0), delta.import_mw / 3, 1e-5);
}

TEST_F(OpenDss, ACentreTapHasOppositeLegs) {
  const FlowResult result = flow_of(
      "New Transformer.t phases=1 windings=3 buses=[s.2 x.1.0 x.0.2] kvs=[7.2 0.12 0.12] kvas=[1e6 1e6 1e6]\n"
      "New Load.range bus1=x.1.2 phases=1 kv=0.24 kw=6 pf=1 model=2");
  EXPECT_NEAR(result.load_mw, 0.006, 1e-5);
  EXPECT_EQ(result.lines.at(1).from + " " + result.lines.at(1).to, "s.2 x.2");
}

// The matrices are those that the IEEE 13 node feeder's OpenDSS model gives for this cable.
TEST_F(OpenDss, AConcentricNeutralCableHasItsPublishedImpedance) {
  const std::string load = "New Load.a bus1=a.1 phases=1 kv=7.2 kw=1500 model=2";
  const FlowResult by_geometry = flow_of(
      "New CNData.c k=13 diastrand=0.064 rstrand=2.816666667 inslayer=0.22 diains=1.06 diacable=1.16\n"
      "~ rac=0.076705 gmrac=0.20568 diam=0.573 runits=kft radunits=in gmrunits=in\n"
      "New LineSpacing.flat nconds=3 x=[-0.5 0 0.5] h=[-4 -4 -4]\nNew Line.a s a spacing=flat cncables=[c c c] "
      "length=1 units=mi\n" +
      load);
  const FlowResult by_matrix = flow_of(
      "New Line.a s a rmatrix=[0.791721|0.318476 0.781649|0.28345 0.318476 0.791721]\n"
      "~ xmatrix=[0.438352|0.0276838 0.396697|-0.0184204 0.0276838 0.438352] cmatrix=[383.948|0 383.948|0 0 "
      "383.948]\n" +
      load);
  for (const char* id : {"a.1", "a.2", "a.3"}) EXPECT_NEAR(v_pu(by_geometry, id), v_pu(by_matrix, id), 2e-6);
  EXPECT_NEAR(by_geometry.import_mvar, by_matrix.import_mvar, 1e-5);
}

TEST_F(OpenDss, ARegulatorStepsIntoItsBandUnlessControlsAreOff) {
  const std::string regulator =
      "New Transformer.r buses=[s a]\nNew RegControl.r transformer=r winding=2 vreg=126 band=1\n";
  EXPECT_NEAR(v_pu(flow_of(regulator), "a.1"), 1.05, 1e-6);
  EXPECT_NEAR(v_pu(flow_of(regulator + "Set ControlMode=Off"), "a.1"), 1, 1e-6);
  EXPECT_NEAR(v_pu(flow_of(regulator + "Solve\nSet ControlMode=Off"), "a.1"), 1.05, 1e-6);
  EXPECT_NEAR(v_pu(flow_of(regulator + "~ vreg=150"), "a.1"), 1.1, 1e-6);
}

TEST_F(OpenDss, ACapacitorControlSwitchesOffWhatIsNotNeeded) {
  const std::string bank =
      kLine + "New Capacitor.c a kvar=600\nNew CapControl.c line.a 1 c kvar onsetting=700 offsetting=-100\n";
  EXPECT_NEAR(flow_of(bank).import_mvar, 0, 1e-5);
  EXPECT_NEAR(flow_of(bank + "New Load.a bus1=a kw=0 kvar=650").import_mvar, 0.05, 0.005);
  EXPECT_THAT(flow_of(bank + "~ onsetting=-1").warnings, Contains(HasSubstr("the controls did not come to rest")));
}

TEST_F(OpenDss, GeneratorsAreFixedInjectionsWithinTheirRatings) {
  const FlowResult result = flow_of(
      "New Generator.g bus1=s kw=100 pf=1\nNew PVSystem.p bus1=s pmpp=100 kva=50 kvar=30\n"
      "New Storage.b bus1=s kwrated=20 state=discharging %discharge=50");
  EXPECT_NEAR(result.generation_mw, 0.1 + 0.04 + 0.01, 1e-9);
  EXPECT_NEAR(result.import_mvar, -0.03, 1e-5);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("generator.g, pvsystem.p, storage.b")));
}

TEST_F(OpenDss, ALoopIsRefusedByNameUntilItIsOpened) {
  const std::string ring = kLine + "New Line.b a b\nNew Line.tie b s switch=y\nNew Load.b bus1=b\n";
  EXPECT_THAT(fault(ring),
              AllOf(HasSubstr("form a loop"), HasSubstr("line.a"), HasSubstr("line.b"), HasSubstr("line.tie")));
  EXPECT_EQ(flow_of(ring + "Open Line.tie 2").lines.size(), 6U);
  const FlowResult cut = flow_of(ring + "Disable Line.tie\nNew SwtControl.w Line.b 1 open");
  EXPECT_EQ(cut.load_mw, 0);
  EXPECT_THAT(cut.warnings, Contains(AllOf(HasSubstr("no source reaches"), HasSubstr("load.b"))));
}

TEST_F(OpenDss, WhatIsNotUnderstoodIsRefusedByFileAndLine) {
  EXPECT_THAT(fault("New Load.a bus1=s kw=lots"), HasSubstr("master.dss:3: load.a: kw is \"lots\"; give a number"));
  EXPECT_THAT(fault("New Load.a bus1=s kvarr=1"), AllOf(HasSubstr("master.dss:3"), HasSubstr("did you mean kvar")));
  EXPECT_THAT(fault("\nNew Isource.i bus1=s"),
              HasSubstr("master.dss:4: isource.i: this kind of element cannot be modelled"));
  EXPECT_THAT(fault("New Line.a s a linecode=gone"), HasSubstr("no linecode of that name"));
  EXPECT_THAT(fault("New Line.a s a r1=0 x1=0 r0=0 x0=0"), HasSubstr("line.a: its impedance is 0"));
  EXPECT_THAT(fault("New Line.a s a rmatrix=[1 | 0 1]"), HasSubstr("a matrix of 3 rows"));
  EXPECT_THAT(fault("New Line.a s a rmatrix=[1"), HasSubstr("is not closed"));
  EXPECT_THAT(fault("Reduce"), HasSubstr("master.dss:3: reduce is not supported"));
  EXPECT_THAT(fault("Set LoadModel=Admittance"), HasSubstr("cannot be modelled"));
  EXPECT_THAT(fault("Redirect gone.dss"), AllOf(HasSubstr("master.dss:3: there is no file"), HasSubstr("gone.dss")));
  EXPECT_THAT(fault("Clear"), HasSubstr("there is no circuit"));
  EXPECT_THAT(refusal([&] { return read("Redirect master.dss"); }), HasSubstr("redirects within each other"));
}

TEST_F(OpenDss, MoreConductorsThanAnElementCanHaveAreRefused) {
  for (const std::string& command :
       {std::string("New Line.a s a phases=25"), std::string("New LineCode.c nphases=25"),
        std::string("New LineGeometry.g nconds=25"), std::string("New Load.a bus1=s phases=25"),
        std::string("New Capacitor.c s numsteps=25"), kLine + "Open Line.a 1 25"})
    EXPECT_THAT(fault(command), HasSubstr("to 24")) << command;
}

TEST_F(OpenDss, AMissingShapeMattersOnlyIfItSetsALoad) {
  const std::string shape = "New LoadShape.y mult=(file=gone.csv)";
  const std::string load = "\nNew Load.a bus1=s kw=100 yearly=y";
  EXPECT_NEAR(flow_of(shape + load).load_mw, 0.1, 1e-9);
  EXPECT_THAT(fault(shape + " useactual=yes" + load), HasSubstr("its peak would set the load's kW"));
  EXPECT_NEAR(flow_of("New LoadShape.y mult=[1 7 3] useactual=yes" + load).load_mw, 0.007, 1e-9);
}

TEST_F(OpenDss, ItReadsCoordinatesAndWritesNothing) {
  write("xy.csv", "S, 3, 4\n");
  const Network network = read(kSource + "BusCoords XY.csv\nExport voltages " + path("made.csv").string() +
                               "\nDOScmd touch " + path("made.csv").string());
  EXPECT_EQ(network.buses.at(2).position.value_or(Position()).y, 4);
  EXPECT_FALSE(exists(path("made.csv")));
}

TEST_F(OpenDss, AnOverrideMovesTheSource) {
  write("master.dss", kSource + kLine);
  const Network raised = load_network(path("master.dss"), {.overrides = {"substation.v_pu=1.02"}});
  EXPECT_NEAR(v_pu(flow(raised), "a.3"), 1.02, 1e-9);
}

}  // namespace
}  // namespace feedermarket::test
