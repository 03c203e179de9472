#include "analysis/study/study_fixture.hpp"

// What a study tells a planner: why output was not sold, and what easing a limit saves.
namespace feedermarket::test {
namespace {

using testing::HasSubstr;
using testing::Not;

// A has 36 MWh a day for a load of 24 and may not export. At a price of 10 it is too dear, and sells nothing.
const std::vector<std::string> kSurplus{"retailer.A.capacity_mw=1.5", "retailer.A.bid_min=15",
                                        "retailer.A.min_revenue=0", "substation.export_max_mw=0"};

std::vector<std::string> with(std::vector<std::string> overrides, const std::vector<std::string>& more) {
  overrides.insert(overrides.end(), more.begin(), more.end());
  return overrides;
}

TEST_F(StudyTest, SplitsCurtailmentByCause) {
  const StudyRetailer held_back = run({.overrides = kSurplus}).scenarios.at(0).retailers.at(0);
  EXPECT_NEAR(held_back.curtailed_by_network_mwh, 3 * 12, 1e-4);
  EXPECT_NEAR(held_back.curtailed_by_price_mwh, 36, 1e-4);
  EXPECT_EQ(held_back.left_out_mwh, 0);
  const StudyRetailer left_out = run({.restart = true}).scenarios.at(0).retailers.at(0);
  EXPECT_NEAR(left_out.curtailed_by_network_mwh + left_out.curtailed_by_price_mwh, 0, 1e-4);
  EXPECT_EQ(left_out.left_out_mwh, 12);
}

TEST_F(StudyTest, ALimitThatForcesADearSaleIsNotWhyTheRestIsUnsold) {
  const StudyOutcome outcome = run({.overrides = with(kSurplus, {"retailer.A.bid_min=50", "network.p_max_mw=0.75"})});
  EXPECT_NEAR(outcome.scenarios.at(0).retailers.at(0).curtailed_by_network_mwh, 0, 1e-4);
  EXPECT_NEAR(outcome.scenarios.at(0).retailers.at(0).curtailed_by_price_mwh, 4 * 30, 1e-4);
}

TEST_F(StudyTest, CarbonInTheDispatchCountsInThePriceOfImports) {
  const std::vector<std::string> carbon{"objective.carbon_price=10", "objective.carbon_t_per_mwh=1",
                                        "objective.carbon_in_dispatch=true"};
  const StudyOutcome outcome = run({.overrides = with(kSurplus, carbon)});
  EXPECT_NEAR(outcome.scenarios.at(0).retailers.at(0).curtailed_by_network_mwh, 4 * 12, 1e-4);
}

// Only 0.05 MW is held back, so a step of 0.1 MW saves half of what the shadow price promises.
TEST_F(StudyTest, MeasuresWhatEasingALimitSavesRatherThanExtrapolating) {
  const StudyOutcome outcome = run({.overrides = with(kSurplus, {"retailer.A.capacity_mw=1.05"})});
  const double margins = 24 * (5 + 15 + 25);
  EXPECT_NEAR(outcome.scenarios.at(0).limits.at(0).worth, margins, 1e-2);
  const StudyEasing& easing = outcome.scenarios.at(0).easings.at(0);
  EXPECT_NEAR(easing.saving, 0.05 * margins, 1e-3);
  EXPECT_NEAR(easing.loads_save, -margins, 1e-2);
  EXPECT_THAT(summary(outcome), HasSubstr("Easing the substation's export limit by 0.1 MW saves 54.00."));
  EXPECT_THAT(out_.read("yearly_limits.csv"), HasSubstr(",money per MW\n"));
  EXPECT_THAT(out_.read("yearly_easings.csv"), HasSubstr("\n1,2025,substation export_max_mw,0.1,MW,2,2,"));
}

struct Easing {
  std::string name;
  std::vector<std::string> makes_it_bind;
  std::string eased;
};

TEST_F(StudyTest, ASavingIsWhatOverridingThatLimitGives) {
  inputs_.write("net/buses.csv", "bus,kv,substation,p_mw,q_mvar\n1,10,yes,0,0\n2,10,no,1,0.2\n");
  inputs_.write("net/lines.csv", "from,to,r_ohm,x_ohm\n1,2,4,2\n");
  const std::vector<std::string> large{"retailer.A.capacity_mw=3", "retailer.A.min_revenue=0"};
  const std::string dear = "retailer.A.bid_min=90";
  for (const auto& [name, makes_it_bind, eased] : std::vector<Easing>{
           {"all buses v_max_pu", {"network.v_max_pu=1.02"}, "network.v_max_pu=1.03"},
           {"all buses v_min_pu", {dear, "network.v_min_pu=0.98"}, "network.v_min_pu=0.97"},
           {"line 1-2 p_max_mw", {"network.p_max_mw=1"}, "network.p_max_mw=1.1"},
           {"line 1-2 s_max_mva", {"network.s_max_mva=1"}, "network.s_max_mva=1.1"},
           {"line 1-2 i_max_ka", {"network.i_max_ka=0.05"}, "network.i_max_ka=0.055"},
           {"substation import_max_mw", {dear, "substation.import_max_mw=0.5"}, "substation.import_max_mw=0.6"}}) {
    const auto day = [](const std::vector<std::string>& overrides) {
      return StudyOptions{.from = "2025-01-02", .overrides = overrides, .restart = true};
    };
    const ScenarioOutcome limited = run(day(with(large, makes_it_bind))).scenarios.at(0);
    const ScenarioOutcome freer = run(day(with(with(large, makes_it_bind), {eased}))).scenarios.at(0);
    EXPECT_EQ(limited.easings.at(0).name, name);
    EXPECT_GT(limited.easings.at(0).saving, 1) << name;
    EXPECT_NEAR(limited.easings.at(0).saving, limited.total - freer.total, 1e-4) << name;
  }
}

TEST_F(StudyTest, WithoutEasingNoSavingIsClaimed) {
  const StudyOutcome outcome = run({.overrides = kSurplus, .easing = false});
  EXPECT_THAT(summary(outcome), Not(HasSubstr("saves")));
  EXPECT_THAT(out_.read("yearly_easings.csv"), HasSubstr("\n1,2025,substation export_max_mw,,MW,2,0,,,\n"));
  EXPECT_THAT(out_.read("study.html"), HasSubstr("not measured"));
}

}  // namespace
}  // namespace feedermarket::test
