#include "feedermarket/study.hpp"

#include <malloc.h>
#include <sys/resource.h>

#include <cmath>
#include <csignal>
#include <set>

#include "analysis/study/study.hpp"
#include "analysis/study/study_fixture.hpp"
#include "feedermarket/study_parts.hpp"
#include "market/market.hpp"

namespace feedermarket::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST_F(StudyTest, AddsUpEveryDay) {
  const StudyOutcome outcome = run({.audit = true});
  const ScenarioOutcome& sums = outcome.scenarios.at(0);
  EXPECT_EQ(sums.cleared, 4);
  EXPECT_EQ(sums.hours, 96);
  EXPECT_NEAR(sums.loads_pay, 2400, 1e-3);
  EXPECT_NEAR(sums.total, 240 + 1080 + 180, 1e-3);
  const StudyRetailer& seller = sums.retailers.at(0);
  EXPECT_NEAR(seller.revenue, 1080, 1e-3);
  EXPECT_NEAR(seller.daily_revenue_sd, std::sqrt(31500.0), 1e-3);
  EXPECT_EQ(seller.days_left_out, 1);
  EXPECT_EQ(seller.chance_left_out, 0.25);
  EXPECT_THAT(out_.read("days.csv"), HasSubstr("\n2025-01-02,1,0,24,optimal,"));
  EXPECT_THAT(out_.read("retailer_days.csv"), HasSubstr("\n2024-12-30,1,0,A,false,out_of_the_money,"));
  EXPECT_THAT(out_.read("yearly_retailers.csv"), AllOf(HasSubstr("\n1,2024,A,2,2,"), HasSubstr("\n1,2025,A,2,2,")));
  EXPECT_THAT(summary(outcome), HasSubstr("4 days from 2024-12-30 to 2025-01-02"));
}

TEST_F(StudyTest, TheSummaryComparesOnlyWithClearingsThatExist) {
  StudyOutcome outcome = run();
  EXPECT_THAT(summary(outcome), HasSubstr("With everyone in at the lowest bids, loads would pay 2,400.00."));
  outcome.scenarios.at(0).loads_pay_without_conditions = NAN;
  EXPECT_THAT(summary(outcome), testing::Not(HasSubstr("would pay")));
}

TEST_F(StudyTest, CountsTheHoursThatALimitBinds) {
  const StudyOutcome outcome =
      run({.from = "2025-01-01",
           .overrides = {"network.p_max_mw=0.75", "retailer.A.bid_min=35", "retailer.A.min_revenue=0"}});
  const StudyLimit& limit = outcome.scenarios.at(0).limits.at(0);
  EXPECT_EQ(limit.name, "line 1-2 p_max_mw");
  EXPECT_EQ(limit.hours, 24);
  EXPECT_NEAR(limit.worth, 24 * (35 - 30), 1e-3);
}

TEST_F(StudyTest, AFailedDayIsRecordedAndTheRestGoOn) {
  inputs_.write("days.csv", table_.erase(table_.find("2025-01-01 13:00"), 20));
  const StudyOutcome outcome = run({.sweeps = {"substation.import_max_mw=1,0.1"}});
  EXPECT_EQ(outcome.scenarios.at(0).cleared, 3);
  EXPECT_EQ(outcome.scenarios.at(1).failed, 4);
  EXPECT_THAT(outcome.failures.at(0),
              HasSubstr("2025-01-01, scenario 1: days.csv: price has no row for 2025-01-01T13:00"));
  EXPECT_THAT(out_.read("days.csv"),
              AllOf(HasSubstr("2025-01-01,1,0,0,bad_input,,"), HasSubstr("2025-01-02,2,0,24,infeasible,,")));
}

TEST_F(StudyTest, WhatWouldSpoilEveryDayIsRefusedAtOnce) {
  EXPECT_THAT(fault({.sweeps = {"retailer.A.bid_max=9,1"}}), HasSubstr("bid_min 5 is above bid_max 1"));
  EXPECT_THAT(fault({.sweeps = {"bids=low"}}), HasSubstr("give interval, lowest or highest"));
  EXPECT_THAT(fault({.to = "2025-02-01"}), HasSubstr("the series run from 2024-12-30 to 2025-01-02"));
  EXPECT_THAT(fault({.draws = 3}), HasSubstr("there are no errors to draw"));
  EXPECT_THAT(out_.contents(), testing::IsEmpty());
}

TEST_F(StudyTest, SweepsTakeEveryCombination) {
  const StudyOutcome outcome =
      run({.to = "2024-12-30", .sweeps = {"conditions=true,false", "retailer.*.capacity_mw*=1, 1.8"}});
  ASSERT_EQ(outcome.scenarios.size(), 4);
  EXPECT_THAT(outcome.scenarios[1].settings, ElementsAre("conditions=true", "retailer.*.capacity_mw*=1.8"));
  const Series revenues{0, 216, 120, 216};
  for (std::size_t k = 0; k < 4; ++k) EXPECT_NEAR(outcome.scenarios[k].retailers[0].revenue, revenues[k], 1e-3);
  EXPECT_THAT(out_.read("scenarios.csv"),
              HasSubstr("case.toml --set 'retailer.*.capacity_mw*=1.8' --no-conditions,0,"));
}

TEST_F(StudyTest, ScenariosThatAreParsedAgainKeepTheirOwnValues) {
  const auto remove_series = [&](const StudyProgress& /*state*/) {
    std::filesystem::remove(inputs_.path() / "days.csv");
    return true;
  };
  const StudyOutcome outcome = run({.sweeps = {"load.scale*=1,2,3,4,5,6,7,8,9"}, .on_progress = remove_series});
  ASSERT_EQ(outcome.scenarios.size(), 9);
  for (int k = 0; k < 9; ++k) EXPECT_NEAR(outcome.scenarios[k].loads_pay, 2400 * (k + 1), 1e-2);
}

// Kept for every scenario, these series would take 65 MB.
TEST_F(StudyTest, MemoryDoesNotGrowWithScenariosTimesSeries) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "mallinfo does not see the sanitizer's allocator";
#endif
  table_ = "time,price\n";
  const readers::Date first = readers::parse_date_option("2025-01-01", "");
  for (int hour = 0; hour < 24 * 365; ++hour)
    table_ += fmt("{} {:02}:00,10\n", readers::date_text(first + hour / 24), hour % 24);
  inputs_.write("days.csv", table_);
  std::string sweep = "retailer.A.min_revenue=0";
  for (int k = 1; k < 300; ++k) sweep += fmt(",{}", k);
  const auto bytes_in_use = [] { return ::mallinfo().uordblks + ::mallinfo().hblkhd; };
  const int before = bytes_in_use();
  const auto plan = StudyPlan(case_file(), {.to = "2025-01-02", .sweeps = {sweep}});
  EXPECT_EQ(plan.runs(), 600);
  EXPECT_LT(bytes_in_use() - before, 15'000'000);
}

TEST_F(StudyTest, TakesACaseThatWasChangedInMemory) {
  Case day = load_case(case_file(), {"2025-01-01"});
  day.retailers[0].capacity_mw = 0.75;
  const StudyOptions options{.sweeps = {"substation.price*=1,2"}, .audit = true};
  const StudyOutcome outcome = study(day, out_.path(), options);
  EXPECT_EQ(outcome.from, "2025-01-01");
  EXPECT_NEAR(outcome.scenarios.at(0).retailers_receive, 24 * 0.75 * 30, 1e-3);
  EXPECT_NEAR(outcome.scenarios.at(1).retailers_receive, 24 * 0.75 * 60, 1e-3);
  EXPECT_EQ(study(out_.path() / "study_case.json", "", options).scenarios.at(1).total, outcome.scenarios[1].total);
  EXPECT_THAT(refusal([&] { return study(day, "", {.to = "2025-01-02"}); }), HasSubstr("this case is one day"));
  day.retailers[0].capacity_mw = 0.8;
  EXPECT_THAT(refusal([&] { return study(day, out_.path(), options); }), HasSubstr("changed: study_case.json"));
}

TEST_F(StudyTest, CountsUplift) {
  const StudyOutcome outcome = run({.overrides = {"retailer.A.admission=always", "market.uplift_max=inf"}});
  const ScenarioOutcome& sums = outcome.scenarios.at(0);
  EXPECT_NEAR(sums.uplift, 200 - 120, 1e-3);
  EXPECT_NEAR(sums.retailers.at(0).uplift, 200 - 120, 1e-3);
  EXPECT_NEAR(sums.loads_pay, 2400, 1e-3);
  EXPECT_THAT(out_.read("days.csv"), HasSubstr("2024-12-30,1,0,24,made_whole,"));
  EXPECT_THAT(summary(outcome), HasSubstr("an uplift of 80.00"));
}

TEST_F(StudyTest, EachDrawCanBeClearedAgainOnItsOwn) {
  const StudyOutcome outcome = run({.from = "2025-01-02", .overrides = {"forecast_error.price=0.2"}, .draws = 3});
  Series revenues;
  for (int draw = 1; draw <= 3; ++draw) {
    const Case day =
        load_case(case_file(), {"2025-01-02", {"forecast_error.price=0.2", fmt("forecast_error.draw={}", draw)}});
    revenues.push_back(clear_market(day, {}).retailers[0].revenue);
  }
  std::ranges::sort(revenues);
  const Spread& spread = outcome.scenarios.at(0).retailers.at(0).revenue_over_draws;
  EXPECT_THAT(revenues, ElementsAre(spread.least, spread.median, spread.most));
  EXPECT_LT(spread.least, spread.most);
}

TEST_F(StudyTest, ResumesFromAJournalCutAnywhere) {
  run({.clearing = {.threads = 1}});
  const auto expected = tables();
  const std::string journal = out_.read("study.journal");
  EXPECT_EQ(resumed_by_a_run(), 4);
  std::set<std::int64_t> resumed;
  for (std::size_t size = 3; size < journal.size(); size += journal.size() / 9) {
    out_.write("study.journal", journal.substr(0, size));
    resumed.insert(resumed_by_a_run());
    EXPECT_EQ(tables(), expected) << size;
  }
  EXPECT_THAT(resumed, ElementsAre(0, 1, 2, 3));
  std::string damaged = journal;
  damaged[damaged.size() - 100] ^= 1;
  out_.write("study.journal", damaged);
  EXPECT_EQ(resumed_by_a_run(), 3);
  EXPECT_EQ(tables(), expected);
}

TEST_F(StudyTest, RefusesToResumeOverChangedInputs) {
  run();
  const auto before = out_.contents();
  EXPECT_THAT(fault({.clearing = {.gap = 0.01}}), HasSubstr("changed: scenario 1"));
  inputs_.write("days.csv", table_ + "\n");
  EXPECT_THAT(fault(), HasSubstr("changed: days.csv"));
  EXPECT_EQ(out_.contents(), before);
  EXPECT_EQ(run({.restart = true}).scenarios.at(0).cleared, 4);
  const studies::Journal running(out_.path(), "", 1, true);
  EXPECT_THAT(fault({.restart = true}), HasSubstr("another study is running"));
}

TEST_F(StudyTest, AFullDiskSpoilsNothing) {
  run();
  const auto expected = tables();
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{out_.read("study.journal").size() - 100, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string message = fault({.restart = true});
  setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_THAT(message, HasSubstr("study.journal: cannot be written"));
  EXPECT_EQ(tables(), expected);
  EXPECT_EQ(resumed_by_a_run(), 3);
  EXPECT_EQ(tables(), expected);
}

TEST_F(StudyTest, StoppingWritesNoTables) {
  EXPECT_THROW(run({.on_progress = [](const StudyProgress& /*state*/) { return false; }}), SolveError);
  EXPECT_THAT(tables(), testing::IsEmpty());
}

}  // namespace
}  // namespace feedermarket::test
