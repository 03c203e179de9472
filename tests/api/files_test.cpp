#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <random>

#include "feedermarket/feedermarket.hpp"
#include "present/day/statements.hpp"
#include "support/scratch.hpp"
#include "support/village.hpp"

namespace feedermarket {
namespace {

using test::Scratch;
using test::village;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::ThrowsMessage;

Result cleared(const Case& market_case) { return clear(market_case, {.bids = Bids::lowest, .threads = 1}); }

using Rows = std::vector<std::vector<std::string>>;

// Without the header. No cell read here holds a comma.
Rows rows_of(const std::string& csv) {
  Rows rows;
  std::istringstream lines(csv.substr(csv.find('\n') + 1));
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, ',');) rows.back().push_back(cell);
  }
  return rows;
}

long cents(const std::string& cell) { return std::lround(100 * std::stod(cell)); }

TEST(ResultFiles, ReadBackToTheSameBytes) {
  const Scratch first;
  const Scratch second;
  Result result = cleared(village());
  result.misdp = MisdpResult{.objective = 1.0 / 3, .bound = -kNoLimit};
  result.buses[0].position = Position{7.8, 48.4};
  write_result(result, first.path());
  write_result(read_result(first.path()), second.path());
  EXPECT_EQ(first.contents(), second.contents());
  EXPECT_EQ(read_result(first.path()).buses[2].dlmp, result.buses[2].dlmp);
}

// Every later release must open and audit this file. Never write it anew.
TEST(ResultFiles, AStoredResultOfFormat1StillOpens) {
  const Result result = read_result(FEEDERMARKET_SOURCE_DIR "/tests/api/format1");
  EXPECT_EQ(result.retailers.at(3).reason, Reason::out_of_the_money);
  EXPECT_NEAR(result.buses.at(2).dlmp.at(0), 80, 1e-6);
  EXPECT_TRUE(verify(village(), result).empty());
}

TEST(ResultFiles, AStoredFolderOfTheFirstReleaseIsStillAuditedWithItsTables) {
  const Scratch scratch;
  std::filesystem::copy(FEEDERMARKET_SOURCE_DIR "/tests/api/format1_folder", scratch.path(),
                        std::filesystem::copy_options::recursive);
  const auto audit = [&] { return verify(scratch.path() / "case.toml", scratch.path() / "result"); };
  EXPECT_TRUE(audit().empty());
  const Result result = read_result(scratch.path() / "result");
  EXPECT_EQ(result.settlement.uplift, 0);
  EXPECT_TRUE(result.lines.at(0).loading_percent.empty());

  std::string ledger = scratch.read("result/ledger.csv");
  scratch.write("result/ledger.csv", ledger.insert(ledger.find("parties/Gas,") + 12, "1"));
  EXPECT_THAT(audit(), ElementsAre(testing::Field(&Fault::message, HasSubstr("ledger.csv:3"))));
}

TEST(ResultFiles, AddedMembersGoLastInTheirTables) {
  const Scratch scratch;
  Result result = cleared(village());
  result.retailers[0].uplift = result.settlement.uplift = 7.5;
  result.lines[2].loading_percent = {100, 20, 30};
  write_result(result, scratch.path(), {.report = false});
  EXPECT_EQ(rows_of(scratch.read("retailer_totals.csv"))[0].back(), "7.5");
  EXPECT_THAT(scratch.read("totals.csv"), HasSubstr("\nuplift,7.5\nstorage_receives,0\n"));
  EXPECT_EQ(rows_of(scratch.read("line_periods.csv"))[5].back(), "20");
  EXPECT_THAT(scratch.read("line_periods.csv"), HasSubstr(",\npeak,2,3,"));
  EXPECT_EQ(read_result(scratch.path()).retailers[0].uplift, 7.5);
}

TEST(ResultFiles, ADamagedOneIsRefusedByPlace) {
  const Scratch scratch;
  write_result(cleared(village()), scratch.path(), {.report = false});
  const std::string sound = scratch.read("result.json");
  const auto expect_refusal = [&](const std::string& from, const std::string& to, const std::string& says) {
    scratch.write("result.json", std::string(sound).replace(sound.find(from), from.size(), to));
    EXPECT_THAT([&] { read_result(scratch.path()); }, ThrowsMessage<InputError>(HasSubstr(says)));
  };
  expect_refusal("\"format\": 1", "\"format\": 2", "has format 2");
  expect_refusal("\"dlmp\": [", "\"dlmp\": [null,", "buses[0].dlmp[0] is not a number");
  expect_refusal("\"dlmp\": [", "\"dlmp\": [1,", "buses[0].dlmp has 4 values for 3 periods");
  expect_refusal("\"surplus\"", "\"rest\"", "settlement.surplus is missing");
  expect_refusal("\"run\": {", "", "is not JSON");
}

TEST(Statements, BalanceToTheCent) {
  const Scratch scratch;
  const Result result = cleared(village());
  write_result(result, scratch.path(), {.report = false});
  std::map<std::string, long> by_role;
  for (const auto& entry : rows_of(scratch.read("ledger.csv"))) {
    by_role[entry[1]] += cents(entry[3]);
    if (entry[2].empty()) continue;
    const Rows statement = rows_of(scratch.read(entry[2] + "/statement.csv"));
    const auto amount = [&](const auto& row) { return entry[1] == "load" ? -cents(row[3]) : cents(row.back()); };
    ASSERT_EQ(statement.size(), 4);
    EXPECT_EQ(amount(statement[0]) + amount(statement[1]) + amount(statement[2]), cents(entry[3])) << entry[0];
    EXPECT_EQ(amount(statement[3]), cents(entry[3])) << entry[0];
  }
  const Rows totals = rows_of(scratch.read("public/totals.csv"));
  EXPECT_THAT((std::vector{-by_role["load"], by_role["retailer"], by_role["fixed_generation"], by_role["substation"],
                           by_role["surplus"]}),
              ElementsAre(cents(totals[0][2]), cents(totals[1][2]), cents(totals[2][2]), cents(totals[3][2]),
                          cents(totals[4][2])));
  EXPECT_EQ(
      by_role["load"] + by_role["retailer"] + by_role["fixed_generation"] + by_role["substation"] + by_role["surplus"],
      0);
  EXPECT_EQ(-by_role["load"], std::lround(100 * result.settlement.loads_pay));
}

TEST(Statements, EachAmountIsWithinACentAndZeroStaysZero) {
  std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed): the test must repeat
  for (int trial = 0; trial < 200; ++trial) {
    Series amounts(1 + trial);
    for (double& amount : amounts) amount = random() % 3 == 0 ? 0 : std::uniform_real_distribution(-0.5, 2.0)(random);
    const long total = std::lround(100 * std::accumulate(amounts.begin(), amounts.end(), 0.0));
    const std::vector<std::int64_t> rounded = apportion_cents(amounts, total);
    ASSERT_EQ(std::accumulate(rounded.begin(), rounded.end(), 0L), total);
    for (std::size_t k = 0; k < amounts.size(); ++k)
      ASSERT_LT(std::abs(static_cast<double>(rounded[k]) - 100 * amounts[k]), 1);
  }
  EXPECT_THAT(apportion_cents(Series{0.014, 0.016, 0.014}, 4), ElementsAre(1, 2, 1));
}

TEST(Statements, TellAPartyItsOwnStoryAndNothingOfARivals) {
  const Scratch scratch;
  Result result = cleared(village());
  result.retailers[2].bid_serves = {"", "Wind", ""};
  write_result(result, scratch.path());
  EXPECT_EQ(rows_of(scratch.read("parties/Gas/statement.csv"))[1][4], "Wind");
  EXPECT_THAT(scratch.read("parties/Greedy/outcome.csv"),
              testing::AllOf(HasSubstr("reason,out_of_the_money"), HasSubstr("condition_needs,987.65"),
                             HasSubstr("would_have_earned,")));
  EXPECT_THAT(scratch.read("report.html"), testing::AllOf(HasSubstr("93.125"), HasSubstr("987.65")));
  for (const auto& [name, text] : scratch.contents()) {
    if (!name.starts_with("public/") && !name.starts_with("parties/Wind/")) continue;
    for (const char* secret : {"93.125", "987.65", "Greedy", "Gas", "Breeze"})
      EXPECT_EQ(text.find(secret), std::string::npos) << name << secret;
  }
}

TEST(Statements, FoldersAreSafeAndDistinctWhateverWasTyped) {
  const auto folders = folder_names(
      {"WG 1.a", "../up", "/root", "..", "", "con.txt", "a", "A", "bus-1", "bus-1", std::string(300, 'x')});
  EXPECT_EQ(folders[0], "WG 1.a");
  for (std::size_t k = 1; k < folders.size(); ++k) {
    EXPECT_THAT(folders[k], testing::MatchesRegex("([_a-zA-Z][-_.a-zA-Z0-9]{0,59})?~[0-9a-f]+~?"));
    EXPECT_EQ(std::ranges::count(folders, folders[k]), 1);
  }
  EXPECT_THAT(folders[5], testing::StartsWith("con_txt~"));
}

TEST(Summary, SaysWhoIsOutWhatThatCostsAndWhyThePriceLeavesWholesale) {
  const std::string text = summary(cleared(village()));
  EXPECT_THAT(text, HasSubstr("left out: out of the money"));
  EXPECT_THAT(text, HasSubstr("The revenue conditions cost the loads"));
  EXPECT_THAT(text, HasSubstr("leaves the wholesale price in 1 period (night)"));
  EXPECT_THAT(text, HasSubstr("not exact in 1 period (glut)"));
}

TEST(Summary, StaysShortWithHundredsOfRetailers) {
  Result result = cleared(village());
  result.retailers.resize(400, result.retailers.back());
  const std::string text = summary(result);
  EXPECT_LE(std::ranges::count(text, '\n'), 36);
  EXPECT_THAT(text, HasSubstr("Admitted: 3 of 400 retailers"));
  EXPECT_THAT(text, Not(HasSubstr("nan")));
}

}  // namespace
}  // namespace feedermarket
