#include "analysis/study/record_format.hpp"

#include <cmath>

#include "analysis/study/study_fixture.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket::test {
namespace {

using studies::DayRecord;
using testing::Contains;
using testing::HasSubstr;
using testing::StartsWith;

TEST(RecordFormat, KeepsEveryBit) {
  DayRecord record{.status = "optimal", .figures = {.objective = {.total = 0.1 + 0.2, .bound = -kNoLimit}}};
  record.retailers = {{.reason = Reason::never, .curtailed_by_price_mwh = NAN}, {.revenue = 1e-310}};
  record.warnings = {"S\xFC"};
  const DayRecord read = studies::unpack(studies::pack(record));
  EXPECT_EQ(read.figures.objective.total, 0.1 + 0.2);
  EXPECT_EQ(read.figures.objective.bound, -kNoLimit);
  EXPECT_EQ(read.retailers.at(0).reason, Reason::never);
  EXPECT_TRUE(std::isnan(read.retailers.at(0).curtailed_by_price_mwh));
  EXPECT_EQ(read.retailers.at(1).revenue, 1e-310);
  EXPECT_EQ(read.warnings, record.warnings);
}

TEST(RecordFormat, RefusesBytesThatAreCutShort) {
  const std::string bytes = studies::pack({.status = "optimal"});
  EXPECT_THROW(studies::unpack(bytes.substr(0, bytes.size() - 1)), InputError);
  EXPECT_THROW(studies::unpack_format_1(bytes), InputError);
}

// A copy of the study under format1/, which the first release left with two of its four days done and a third cut
// short.
class OldStudy : public testing::Test {
 protected:
  OldStudy() {
    std::filesystem::copy(FEEDERMARKET_SOURCE_DIR "/tests/analysis/study/format1", folder_.path(),
                          std::filesystem::copy_options::recursive);
  }

  StudyOutcome run(StudyOptions options = {}) {
    options.on_progress = [&](const StudyProgress& state) { return (resumed_ = state.resumed) >= 0; };
    return study(folder_.path() / "case.toml", folder_.path(), options);
  }

  Scratch folder_;
  std::int64_t resumed_ = -1;
};

TEST_F(OldStudy, IsResumedAndMigrated) {
  const StudyOutcome outcome = run();
  EXPECT_EQ(resumed_, 2);
  // The first release's own digits for its first day.
  EXPECT_THAT(folder_.read("days.csv"),
              HasSubstr("\n2025-01-01,1,0,2,optimal,390.00000000000443,3.323153718016431e-14,389.9999999999915,"
                        "390.00000000000443,0,0,840,840.0000000001132,210.00000000000622,449.99999999999557,10,24,"
                        "17.999999999999822,6.000000000000178,0,1,0,,0,0,0,0,0,0,\n"));
  const ScenarioOutcome& sums = outcome.scenarios.at(0);
  EXPECT_NEAR(sums.total, 390 + 480 + 600 + 690, 1e-6);
  EXPECT_NEAR(sums.retailers.at(1).revenue, 120 + 180 + 240, 1e-6);
  EXPECT_NEAR(sums.limits.at(0).worth, 24 * (25 + 15 + 5), 1e-6);
  EXPECT_THAT(folder_.read("study.journal"), StartsWith("feedermarket study journal 2\n"));
  const auto files = folder_.contents();
  run();
  EXPECT_EQ(resumed_, 4);
  EXPECT_EQ(folder_.contents(), files);
}

TEST_F(OldStudy, ClaimsNothingThatItsDaysDidNotRecord) {
  const StudyOutcome outcome = run();
  const ScenarioOutcome& sums = outcome.scenarios.at(0);
  EXPECT_TRUE(std::isnan(sums.retailers.at(0).curtailed_by_price_mwh));
  EXPECT_EQ(sums.retailers.at(1).left_out_mwh, 6);
  EXPECT_EQ(sums.easings.at(0).days, 3);
  EXPECT_EQ(sums.easings.at(0).days_measured, 1);
  EXPECT_THAT(outcome.warnings, Contains(HasSubstr("an earlier release")));
  EXPECT_NEAR(run({.restart = true}).scenarios.at(0).retailers.at(0).curtailed_by_price_mwh, 18, 1e-4);
}

TEST_F(OldStudy, StaysAsItWasIfTheInputsChanged) {
  const auto files = folder_.contents();
  EXPECT_THAT(refusal([&] { return run({.clearing = {.gap = 0.01}}); }), HasSubstr("(changed: scenario 1)"));
  EXPECT_EQ(folder_.contents(), files);
}

}  // namespace
}  // namespace feedermarket::test
