#include "service/market/clearing.hpp"

#include <gmock/gmock.h>

#include <cstdlib>

#include "service/demo.hpp"
#include "service/limits.hpp"
#include "service/market/days.hpp"
#include "service/market/gate.hpp"
#include "service/market/offers.hpp"
#include "service/market/users.hpp"
#include "support/scratch.hpp"

namespace feedermarket::service {
namespace {

using testing::HasSubstr;

constexpr int kKilled = 9;

// Each step opens the market anew, as a start of the service does.
class ClosedDay : public testing::Test {
 protected:
  ClosedDay() {
    Market market = open();
    prepare_demo(market, "", "");
    date = date_text(market.today() + std::chrono::days(1));
    // It is left out for its condition, which the audit must clear the day again to check.
    Call offer{.market = market,
               .date = date,
               .asset = "Wind",
               .body = R"({"availability": 1, "bid_min": 9, "min_revenue": 1e5})"};
    market.read([&](Connection& db) { offer.caller = require_participant(db, "Ridge Wind"); });
    submit_offer(offer);
    close_gate_now({.market = market, .caller = the_operator, .date = date});
  }

  Market open() const { return {folder.path(), demo_case(), true}; }

  void set_terms(const std::string& body) const {
    Market market = open();
    set_day({.market = market, .caller = the_operator, .date = date, .body = body});
  }

  StoredDay after_clearing(const Clear& clear_case, const std::stop_token& stop = {}) const {
    Market market = open();
    clear_day(market, date, settings, [](std::string_view, const std::string&) {}, stop, clear_case);
    StoredDay day;
    market.read([&](Connection& db) { day = require_day(db, date, now()); });
    return day;
  }

  void die_while_clearing(int times) const {
    const auto die = [](const Case&, const ClearOptions&) -> Result { std::_Exit(kKilled); };
    for (int k = 0; k < times; ++k) EXPECT_EXIT(after_clearing(die), testing::ExitedWithCode(kKilled), "");
  }

  test::Scratch folder;
  std::string date;
  Caller the_operator{Role::market_operator, kOperatorId, kOperatorName};
  Settings settings{.threads = 1};
};

TEST_F(ClosedDay, FailsIfItsAuditFindsAFault) {
  const StoredDay day = after_clearing([](const Case& market_case, const ClearOptions& options) {
    Result result = clear(market_case, options);
    result.buses.back().dlmp.back() += 1;
    return result;
  });
  EXPECT_EQ(day.state, kFailed);
  EXPECT_THAT(day.reason, HasSubstr("failed its audit"));
  EXPECT_FALSE(std::filesystem::exists(open().results_of(date)));
}

TEST_F(ClosedDay, FailsIfThereIsNoTimeToAuditIt) {
  settings.time_limit_seconds = 1e-12;
  const StoredDay day = after_clearing([&](const Case& market_case, const ClearOptions& options) {
    EXPECT_EQ(options.time_limit_seconds, settings.time_limit_seconds);
    return clear(market_case);
  });
  EXPECT_EQ(day.state, kFailed);
  EXPECT_THAT(day.reason, HasSubstr("--time-limit"));
}

TEST_F(ClosedDay, IsPublishedAtItsLastTry) {
  die_while_clearing(kMostClearingTries - 1);
  EXPECT_EQ(after_clearing(clear).state, kPublished);
}

TEST_F(ClosedDay, FailsAfterEndingTheProcessTooOftenUntilItIsMended) {
  die_while_clearing(kMostClearingTries);
  const StoredDay day = after_clearing(clear);
  EXPECT_EQ(day.state, kFailed);
  EXPECT_THAT(day.reason, HasSubstr("while it was clearing this day"));
  set_terms("{}");
  EXPECT_EQ(after_clearing(clear).state, kPublished);
}

TEST_F(ClosedDay, LosesNoTryToAStopOrAFullDisk) {
  std::stop_source stopped;
  stopped.request_stop();
  for (int k = 0; k < kMostClearingTries; ++k) EXPECT_EQ(after_clearing(clear, stopped.get_token()).state, kClosed);
  const auto fill_disk = [](const Case&, const ClearOptions&) -> Result { throw WriteError("no room"); };
  for (int k = 0; k < kMostClearingTries; ++k) EXPECT_THROW(after_clearing(fill_disk), WriteError);
  EXPECT_EQ(after_clearing(clear).state, kPublished);
}

}  // namespace
}  // namespace feedermarket::service
