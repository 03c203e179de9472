#include <gmock/gmock.h>

#include <functional>

#include "feedermarket/clear.hpp"
#include "feedermarket/verify.hpp"
#include "support/flexible_cases.hpp"

namespace feedermarket::test {
namespace {

using ::testing::HasSubstr;

std::string audit(const Case& day, const Result& result) {
  std::string lines;
  for (const Fault& fault : verify(day, result)) lines += fault.message + '\n';
  return lines;
}

std::string audit_after(const Case& day, const std::function<void(Result&)>& tamper) {
  Result result = clear(day, {.threads = 1});
  tamper(result);
  return audit(day, result);
}

/// The audit of a result that is sound for a changed case.
std::string audit_of_other(const Case& day, const std::function<void(Case&)>& change) {
  Case other = day;
  change(other);
  Result result = clear(other, {.threads = 1});
  result.cleared_case = nullptr;  // It would give the change away.
  return audit(day, result);
}

TEST(VerifySchedules, PassesAnHonestResult) { EXPECT_EQ(audit(flexible_town(), clear(flexible_town())), ""); }

TEST(VerifySchedules, FindsEnergyFromNowhere) {
  EXPECT_THAT(audit_after(flexible_town(), [](Result& result) { result.storage[0].energy_mwh[0] += 0.01; }),
              HasSubstr("storage Battery, hour 1: energy_mwh is 1.01, but its balance gives 1"));
}

TEST(VerifySchedules, FindsAStoreThatGoesBothWays) {
  const auto both_ways = [](Result& result) {
    result.storage[0].charge_mw[2] += 0.1;
    result.storage[0].discharge_mw[2] += 0.1;
  };
  EXPECT_THAT(audit_after(flexible_town(), both_ways), HasSubstr("hour 3: charge_mw is 0.1 and discharge_mw 0.1"));
}

TEST(VerifySchedules, FindsAStoreThatEndsDrained) {
  Case day = flexible_town();
  day.storage[0].final_mwh = 0.5;
  EXPECT_THAT(audit_of_other(day, [](Case& other) { other.storage[0].final_mwh = 0; }),
              HasSubstr("hour 3: energy_mwh is 0, outside 0.5 to 2"));
}

TEST(VerifySchedules, FindsAScheduleThatItsOwnerWouldNotChoose) {
  EXPECT_THAT(
      audit_of_other(flexible_town(), [](Case& other) { other.storage[0].charge_mw = {0.5}; }),
      HasSubstr("storage Battery: its schedule earns 20 after wear, but at these prices another would earn 40"));
  EXPECT_THAT(audit_of_other(flexible_town(), [](Case& other) { other.flexible_loads[0].max_mw = {0.75}; }),
              HasSubstr("flexible_load Depot: at these prices another schedule would save it 2.5"));
}

TEST(VerifySchedules, FindsALoadThatLacksItsEnergy) {
  EXPECT_THAT(audit_of_other(flexible_town(), [](Case& other) { other.flexible_loads[0].energy_mwh = 1; }),
              HasSubstr("flexible_load Depot: the energy that it takes is 1"));
}

TEST(VerifySchedules, FindsWrongMoney) {
  EXPECT_THAT(audit_after(flexible_town(), [](Result& result) { result.storage[0].revenue += 0.01; }),
              HasSubstr("storage Battery: what it receives is 40.01"));
  EXPECT_THAT(audit_after(flexible_town(), [](Result& result) { result.flexible_loads[0].pays += 0.01; }),
              HasSubstr("flexible_load Depot: what it receives is -20.01"));
  EXPECT_THAT(audit_after(flexible_town(), [](Result& result) { result.objective.flexibility += 0.01; }),
              HasSubstr("objective.flexibility"));
}

TEST(VerifySchedules, FindsLoadThatWasCutAtTooLowAPrice) {
  Case day = town_at({100});
  day.market.lost_load_price = 1000;
  EXPECT_THAT(audit_of_other(day, [](Case& other) { other.market.lost_load_price = 50; }),
              HasSubstr("bus town, hour 1"));
}

TEST(VerifySchedules, FindsATapThatIsNoPositionOrNotTheBest) {
  EXPECT_THAT(audit_after(tapped_town(), [](Result& result) { result.lines[0].tap[1] += 0.001; }),
              HasSubstr("the nearest position of its changer"));
  EXPECT_THAT(audit_of_other(tapped_town(), [](Case& other) { other.network.lines[0].tap_min = 0.975; }),
              HasSubstr("a tap of 0.9625 in the place of 0.975 would save"));
}

}  // namespace
}  // namespace feedermarket::test
