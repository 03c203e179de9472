#include "feedermarket/study_parts.hpp"

#include <gmock/gmock.h>

#include "analysis/study/study_fixture.hpp"

namespace feedermarket::test {
namespace {

using StudyParts = StudyTest;

TEST_F(StudyParts, RunsClearedElsewhereInAnyOrderGiveTheSameTables) {
  run();
  const StudyPlan plan(case_file(), {});
  const StudyPlan workers_copy(plan.files(), plan.case_name(), {});
  ASSERT_EQ(workers_copy.fingerprint(), plan.fingerprint());
  ASSERT_EQ(plan.runs(), 4);

  const Scratch spread;
  StudyJournal journal(plan, spread.path());
  for (const std::int64_t run : {3, 0, 2}) journal.add(run, workers_copy.clear(run));
  EXPECT_FALSE(journal.has(1));
  EXPECT_THROW(static_cast<void>(journal.conclude()), SolveError);
  journal.clear_the_rest();
  EXPECT_EQ(journal.conclude().scenarios.at(0).cleared, 4);
  EXPECT_EQ(spread.read("days.csv"), out_.read("days.csv"));
}

TEST_F(StudyParts, RefuseARunOrARecordThatIsNone) {
  const StudyPlan plan(case_file(), {});
  StudyJournal journal(plan, {});
  EXPECT_THAT(refusal([&] { return plan.clear(4); }), testing::HasSubstr("from 0 to 3"));
  EXPECT_THROW(journal.add(-1, plan.clear(0)), InputError);
  EXPECT_THROW(journal.add(0, "no record"), InputError);
  EXPECT_FALSE(journal.has(0));
}

}  // namespace
}  // namespace feedermarket::test
