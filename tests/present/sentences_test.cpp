#include "present/day/sentences.hpp"

#include <gmock/gmock.h>

#include "model/period_names.hpp"
#include "present/day/summary.hpp"
#include "present/small_result.hpp"

namespace feedermarket::test {
namespace {

using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

TEST(PrintedSummary, ShowsTheLedgersCents) {
  Result result = small_result();
  result.objective = {.total = 3.012, .generation = 1.004, .carbon = 1.004, .deviation = 1.004};
  const std::string text = summary_text(result);
  EXPECT_THAT(text, ContainsRegex("\nX [^\n]* 10\\.01 "));
  EXPECT_THAT(text, ContainsRegex("\nY [^\n]* 10\\.00 "));
  EXPECT_THAT(text, HasSubstr("Total 3.01 EUR = generation 1.01 + carbon 1.00 + deviation 1.00."));
}

TEST(PrintedSummary, CountsUpliftAsPayAndAsACostToTheLoads) {
  Result result = result_with_uplift();
  const std::string text = summary_text(result);
  EXPECT_THAT(text, ContainsRegex("Uplift to retailers +10.00\nUplift from loads +-10.00\n"));
  EXPECT_THAT(text, HasSubstr("admitted, made whole"));
  EXPECT_THAT(text, HasSubstr("cost the loads 10.00 EUR, uplift included"));
  EXPECT_THAT(text, Not(HasSubstr("Short of")));
  result.retailers[1].required_revenue = 25;
  EXPECT_THAT(summary_text(result), AllOf(HasSubstr("short despite uplift"), HasSubstr("Short of their condition: Y")));
  EXPECT_THAT(uplift_note(result, Audience::operator_only), HasSubstr("Y 10.00"));
  EXPECT_THAT(uplift_note(result, Audience::everyone), Not(HasSubstr("Y")));
}

TEST(RunNotes, SayWhatWasChangedButShowThePublicNoOffer) {
  Result result = small_result();
  EXPECT_THAT(run_notes(result, Audience::operator_only), IsEmpty());
  result.inputs = {.origin = {.overrides = {"retailer.X.bid_min=7"}}, .bids = Bids::highest, .conditions = false};
  EXPECT_THAT(
      run_notes(result, Audience::operator_only),
      ElementsAre(HasSubstr("--bids highest"), HasSubstr("--no-conditions"), HasSubstr("--set retailer.X.bid_min=7")));
  EXPECT_THAT(run_notes(result, Audience::everyone).at(2), AllOf(HasSubstr("1 setting"), Not(HasSubstr("bid_min"))));
}

TEST(WhyLeftOut, NamesTheRuleThatWasUsed) {
  Result result = small_result();
  const RetailerResult rejected{.reason = Reason::paradoxically_rejected, .required_revenue = 8, .forgone_revenue = 9};
  EXPECT_THAT(why_left_out(result, rejected),
              AllOf(HasSubstr("covers its lowest bid would earn 9.00 EUR"), HasSubstr("no clearing with it in")));
  EXPECT_THAT(why_left_out(result_with_uplift(), rejected), HasSubstr("clears at the lowest bids"));
  result.inputs.bids = Bids::given;
  EXPECT_THAT(why_left_out(result, rejected), AllOf(HasSubstr("given table"), Not(HasSubstr("no clearing"))));
}

TEST(PeriodNames, ARunEndsWhenItsLastPeriodDoes) {
  const PeriodNames names({"00:00", "06:00", "12:00", "18:00"}, 360);
  EXPECT_EQ(names.when({0, 2, 3}), "from 00:00 to 06:00 and 12:00 to 24:00");
  EXPECT_EQ(names.when({0, 1, 2, 3}), "all day");
  EXPECT_EQ(PeriodNames({"1", "2", "3", "4"}, 60).when({0, 2, 3}), "in periods 1 and 3 to 4");
}

TEST(PeriodNames, TheHourThatAutumnRepeatsKeepsItsOffsets) {
  const PeriodNames names({"2025-10-26T01:00+02:00", "2025-10-26T02:00+02:00", "2025-10-26T02:00+01:00"}, 60);
  EXPECT_THAT(names.labels(), ElementsAre("01:00", "02:00+02:00", "02:00+01:00"));
  EXPECT_EQ(names.date(), "2025-10-26");
  EXPECT_EQ(names.zone(), "UTC+02:00, then UTC+01:00");
  EXPECT_EQ(names.when({0, 1, 2}), "from 01:00 to 03:00");
}

TEST(PeriodNames, StampsOfSeveralDaysStayWhole) {
  const std::vector<std::string> stamps{"2025-06-18T23:00", "2025-06-19T00:00"};
  EXPECT_EQ(PeriodNames(stamps, 60).labels(), stamps);
}

}  // namespace
}  // namespace feedermarket::test
