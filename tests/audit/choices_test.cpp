// Results that are true clearings, and whose money adds up, but whose choices were unfair.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "feedermarket/feedermarket.hpp"
#include "support/small_cases.hpp"

namespace feedermarket {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Not;
using testing::seller;

// Without losses every price is a bid or the wholesale price, so each figure below can be worked out by hand.
Case market(std::vector<Retailer> retailers, int periods = 1) {
  Case day = testing::two_buses(0, 0);
  day.substation.export_max_mw = {0};
  day.retailers = std::move(retailers);
  if (periods == 2) day.periods = {"noon", "dusk"};
  return day;
}

/// The clearing at these bids, passed off as the operator's choice with a bound this far below its total.
Result passed_off(const Case& day, const std::vector<GivenBid>& given, double claimed_gap = 0) {
  Result result = clear(day, {.bids = Bids::given, .given = given, .threads = 1});
  result.inputs.bids = Bids::interval;
  Objective& objective = result.objective;
  objective.bound = objective.total - claimed_gap * std::max(1.0, std::abs(objective.total));
  objective.gap = claimed_gap;
  result.status = claimed_gap > 0 ? Status::feasible : Status::optimal;
  return result;
}

std::string faults_of(const Case& day, const Result& result, bool rerun = false) {
  std::string lines;
  for (const Fault& fault : audit_result(day, result, {.rerun = rerun, .threads = 1}).faults)
    lines += fault.message + '\n';
  return lines;
}

TEST(Choices, EveryoneInDisprovesABound) {
  const Case day = market({seller("A", 0.3, 10, 10, 1), seller("B", 0.3, 20, 20, 1)});
  EXPECT_THAT(faults_of(day, passed_off(day, {{"A", false, {10}}, {"B", false, {20}}})),
              AllOf(HasSubstr("is false: with everyone in at the lowest bids"), HasSubstr("at a total of 29")));
}

TEST(Choices, OneReadmissionDisprovesABound) {
  const Case day = market({seller("A", 0.3, 10, 10, 1), seller("Greedy", 0.3, 5, 5, 999)});
  EXPECT_THAT(faults_of(day, passed_off(day, {{"A", false, {10}}, {"Greedy", false, {5}}})),
              HasSubstr("with retailer A admitted too"));
  EXPECT_EQ(faults_of(day, clear(day), true), "");
}

TEST(Choices, AReadmissionIsAlsoTriedAtThePublishedBids) {
  // A is paid only at a lifted bid, and still is with B in.
  const Case day = market({seller("A", 2, 20, 40, 24), seller("B", 0.1, 1, 1, 0.5)});
  EXPECT_THAT(faults_of(day, passed_off(day, {{"A", true, {30}}, {"B", false, {1}}})),
              HasSubstr("with retailer B admitted too at the published bids"));
}

TEST(Choices, BidsLiftedForNobodyAreFoundWhateverTheBound) {
  constexpr double kWeakGap = 0.9;
  const Case unconditional = market({seller("A", 2, 10, 40)});
  EXPECT_THAT(faults_of(unconditional, passed_off(unconditional, {{"A", true, {11}}}, kWeakGap)),
              HasSubstr("lifted for nobody: with the same retailers in at the lowest bids"));

  const Case two_periods = market({seller("A", 2, 10, 40, 35)}, 2);
  EXPECT_THAT(faults_of(two_periods, passed_off(two_periods, {{"A", true, {30, 12}}}, kWeakGap)),
              HasSubstr("lifted for nobody: with the lowest bids in period dusk"));

  const Case with_a_rider = market({seller("A", 2, 20, 40, 14), seller("Rider", 0.5, 5, 15)});
  EXPECT_THAT(faults_of(with_a_rider, passed_off(with_a_rider, {{"A", true, {28.1}}, {"Rider", true, {15}}}, kWeakGap)),
              HasSubstr("lifted for nobody: with the lowest bids for those who sell all they have"));
  for (const Case& day : {unconditional, two_periods, with_a_rider}) EXPECT_EQ(faults_of(day, clear(day), true), "");
}

TEST(Choices, WhatTheLoadsWouldPayWithoutConditionsIsChecked) {
  const Case day = market({seller("A", 2, 10, 40, 25)});
  Result result = clear(day);
  result.settlement.loads_pay_without_conditions += 0.001;
  EXPECT_THAT(faults_of(day, result), HasSubstr("settlement.loads_pay_without_conditions is 10.00"));
}

TEST(Choices, OnlyARerunSeesALiftThatIsTooHigh) {
  const Case day = market({seller("A", 2, 10, 40, 20)});
  const Result overpaid = passed_off(day, {{"A", true, {25}}});
  const AuditReport report = audit_result(day, overpaid);
  EXPECT_TRUE(report.faults.empty());
  EXPECT_THAT(report.trusted, Contains(HasSubstr("The proof of the bound")));
  EXPECT_THAT(faults_of(day, overpaid, true), HasSubstr("is false: the search, run again, finds a total of 30"));
  EXPECT_THAT(faults_of(day, passed_off(day, {{"A", true, {25}}}, 0.5), true), HasSubstr("run again, finds 30"));
  EXPECT_THAT(audit_result(day, clear(day), {.rerun = true}).trusted, Not(Contains(HasSubstr("bound"))));
}

// A must stay and earns 25 of the 100 that it needs. B falls short too, but can be spared.
Case unpayable(double uplift_max) {
  Case day = market({seller("A", 0.5, 10, 20, 100), seller("B", 0.1, 10, 20, 30), seller("Free", 0.1, 10, 20)});
  day.retailers[0].admission = Admission::always;
  day.market.uplift_max = uplift_max;
  return day;
}

TEST(Uplift, AmountsCapAndStatusAreChecked) {
  for (const double cap : {kNoLimit, 60.0, 0.0}) EXPECT_EQ(faults_of(unpayable(cap), clear(unpayable(cap)), true), "");
  const auto tampered = [](double cap, const std::function<void(Result&)>& tamper) {
    Result result = clear(unpayable(cap));
    tamper(result);
    return faults_of(unpayable(cap), result);
  };
  EXPECT_THAT(tampered(kNoLimit, [](Result& r) { r.retailers[0].uplift = r.settlement.uplift = 75.001; }),
              HasSubstr("retailer A: uplift is 75.001"));
  EXPECT_THAT(tampered(60, [](Result& r) { r.retailers[0].uplift = r.settlement.uplift = 75; }), HasSubstr("gives 60"));
  EXPECT_THAT(tampered(kNoLimit, [](Result& r) { r.retailers[2].uplift = 1; }),
              HasSubstr("retailer Free: uplift is 1"));
  EXPECT_THAT(tampered(kNoLimit, [](Result& r) { r.settlement.uplift = 0.5; }), HasSubstr("settlement.uplift is 0.5"));
  EXPECT_THAT(tampered(60, [](Result& r) { r.status = Status::made_whole; }), HasSubstr("condition needs 100"));
  EXPECT_THAT(tampered(kNoLimit, [](Result& r) { r.status = Status::conditions_unmet; }),
              HasSubstr("every condition is met"));
  EXPECT_THAT(tampered(kNoLimit, [](Result& r) { r.status = Status::feasible; }), HasSubstr("a day without uplift"));
}

TEST(Uplift, MustBeALastResort) {
  const Case day = unpayable(kNoLimit);
  EXPECT_THAT(faults_of(day,
                        [&] {
                          Result kept =
                              clear(day, {.bids = Bids::given,
                                          .given = {{"A", true, {10}}, {"B", true, {10}}, {"Free", true, {10}}}});
                          kept.inputs.bids = Bids::interval;
                          return kept;
                        }()),
              HasSubstr("retailer B falls short and is kept in, but the day clears without it"));

  Case payable = market({seller("A", 2, 10, 40, 20)});
  payable.retailers[0].admission = Admission::always;
  payable.market.uplift_max = kNoLimit;
  Result hasty = clear(payable, {.bids = Bids::lowest});
  ASSERT_EQ(hasty.status, Status::made_whole);
  EXPECT_EQ(faults_of(payable, hasty), "");
  hasty.inputs.bids = Bids::interval;
  EXPECT_THAT(audit_result(payable, hasty).trusted, Contains(HasSubstr("One exists")));
  EXPECT_THAT(faults_of(payable, hasty, true), HasSubstr("the search, run again, finds 30"));

  // With B in, A sells nothing. Its condition asks only for a price on what it sells.
  Case crowded = market({seller("A", 2, 10, 10), seller("B", 2, 5, 5, 1)});
  crowded.retailers[0].min_unit_revenue = {12};
  crowded.retailers[0].admission = Admission::always;
  crowded.market.uplift_max = kNoLimit;
  Result without_b = clear(crowded, {.bids = Bids::given, .given = {{"A", true, {10}}, {"B", false, {5}}}});
  without_b.inputs.bids = Bids::interval;
  EXPECT_THAT(faults_of(crowded, without_b), HasSubstr("uplift was no last resort: with everyone in"));

  Result lifted = clear(payable, {.bids = Bids::given, .given = {{"A", true, {15}}}});
  lifted.inputs.bids = Bids::interval;
  EXPECT_THAT(faults_of(payable, lifted), HasSubstr("the bid is 15, but a day with uplift gives 10"));
}

TEST(Choices, AnAuditThatIsStoppedIsNotPassed) {
  const Case day = market({seller("A", 2, 10, 40, 20)});
  EXPECT_THROW(audit_result(day, clear(day), {.on_progress = [](const Progress&) { return false; }}), SolveError);
}

}  // namespace
}  // namespace feedermarket
