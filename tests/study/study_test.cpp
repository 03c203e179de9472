#include "feedermarket/study.hpp"

#include <sys/resource.h>

#include <cmath>
#include <csignal>
#include <set>

#include "io/inputs.hpp"
#include "market/market.hpp"
#include "study/results.hpp"

namespace feedermarket::test {
namespace {

using io::fmt;
using testing::ElementsAre;
using testing::HasSubstr;

// One lossless bus with 1 MW of load. A sells its 0.5 MW at the wholesale price, which is 10, 20, 30 and 40 on the four
// days. So it would earn 120, 240, 360 and 480, and needs 200.
class StudyTest : public testing::Test {
 protected:
  StudyTest() {
    inputs_.write("net/buses.csv", "bus,kv,substation,p_mw\n1,10,yes,0\n2,10,no,1\n");
    inputs_.write("net/lines.csv", "from,to,r_ohm,x_ohm\n1,2,0,0\n");
    inputs_.write("case.toml",
                  "[network]\nfile = 'net'\n[series]\nfile = 'days.csv'\n[substation]\nprice = 'price'\n"
                  "[[retailer]]\nname = 'A'\nbus = 2\ncapacity_mw = 0.5\nbid_min = 5\nmin_revenue = 200\n");
    for (const char* date : {"2024-12-30", "2024-12-31", "2025-01-01", "2025-01-02"}) {
      const auto price = 10 * (std::ranges::count(table_, '\n') / 24 + 1);
      for (int hour = 0; hour < 24; ++hour) table_ += fmt("{} {:02}:00,{}\n", date, hour, price);
    }
    inputs_.write("days.csv", table_);
  }

  [[nodiscard]] std::filesystem::path case_file() const { return inputs_.path() / "case.toml"; }
  StudyOutcome run(const StudyOptions& options = {}) { return study(case_file(), out_.path(), options); }
  std::string fault(const StudyOptions& options = {}) {
    return refusal([&] { return run(options); });
  }
  std::map<std::string, std::string> tables() {
    auto files = out_.contents();
    files.erase("study.journal");
    return files;
  }
  std::int64_t resumed_by_a_run() {
    std::int64_t resumed = -1;
    run({.on_progress = [&](const StudyProgress& state) { return (resumed = state.resumed) >= 0; }});
    return resumed;
  }

  std::string table_ = "time,price\n";
  Scratch inputs_;
  Scratch out_;
};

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
  EXPECT_THAT(out_.read("scenarios.csv"), HasSubstr("case.toml --set 'retailer.*.capacity_mw*=1.8' --no-conditions\n"));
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
