#include "present/day/statements.hpp"

#include <gmock/gmock.h>

#include <map>

#include "present/small_result.hpp"

namespace feedermarket::test {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

std::map<std::string, std::string> files_of(const Result& result) {
  std::map<std::string, std::string> files;
  DocumentsInMemory out([&](const Document& document) { files[document.name] = document.bytes; });
  write_statements(out, result);
  write_tables(out, result);
  return files;
}

TEST(Uplift, IsChargedToTheLoadsByEnergyAndTheLedgerBalances) {
  const auto files = files_of(result_with_uplift());
  EXPECT_EQ(files.at("ledger.csv"), R"(party,role,folder,receives
a,load,parties/bus-a,-10.00
b,load,parties/bus-b,-20.00
c,load,parties/bus-c,-40.00
X,retailer,parties/X,10.01
Y,retailer,parties/Y,10.00
Z,retailer,parties/Z,10.00
substation,substation,parties/substation,39.99
operator,surplus,,0.00
Y,uplift,parties/Y,10.00
a,uplift_charge,parties/bus-a,-1.43
b,uplift_charge,parties/bus-b,-2.86
c,uplift_charge,parties/bus-c,-5.71
)");
  EXPECT_THAT(files.at("parties/bus-b/statement.csv"), EndsWith("\nuplift,,,2.86,,0.00\ntotal,,2,22.86,0,0.00\n"));
  EXPECT_THAT(files.at("parties/Y/statement.csv"), EndsWith("\nuplift,,,,,,,,10.00\ntotal,,,,,,1.0004,1.0004,20.00\n"));
  EXPECT_THAT(files.at("parties/Y/outcome.csv"), EndsWith("receives,20.00\ncondition_needs,20.00\nuplift,10.00\n"));
  EXPECT_THAT(files.at("parties/X/statement.csv"), Not(HasSubstr("uplift")));
  EXPECT_THAT(files.at("public/totals.csv"), AllOf(HasSubstr("loads_pay,7,70.00"), EndsWith("uplift,,10.00,EUR\n")));
  EXPECT_THAT(files.at("retailer_totals.csv"), AllOf(HasSubstr(",uplift\n"), HasSubstr(",20.004,0,10\n")));
}

TEST(Uplift, IsNotPaidOutToALoadThatGivesEnergyBack) {
  Result result = result_with_uplift();
  result.buses[0].load_mw = {-1, 0.5};
  const Ledger ledger(result);
  EXPECT_EQ(ledger.loads[0].uplift.count, 0);
  EXPECT_EQ(ledger.loads[1].uplift.count, 333);
  EXPECT_EQ(ledger.loads[2].uplift.count, 667);
}

TEST(Uplift, FallsOnTheOperatorIfThereIsNoLoad) {
  Result result = result_with_uplift();
  for (BusResult& bus : result.buses) bus.load_mw = {0, 0};
  EXPECT_THAT(files_of(result).at("ledger.csv"),
              EndsWith("Y,uplift,parties/Y,10.00\noperator,uplift_charge,,-10.00\n"));
}

TEST(Owners, GetOneStatementOfAllTheirRetailersAndNoOthers) {
  Result result = result_with_uplift();
  result.retailers[1].owner = "X";
  const auto files = files_of(result);
  EXPECT_EQ(files.at("owners/X/statement.csv"),
            R"(time,name,bid_min,bid_max,bid,lifted_for,dlmp,available_mwh,energy_mwh,receives
2025-06-18T12:00+02:00,X,5,8,5,,10,0.5002,0.5002,5.01
2025-06-18T13:00+02:00,X,5,8,5,,10,0.5002,0.5002,5.00
2025-06-18T12:00+02:00,Y,5,8,5,,10,0.5002,0.5002,5.00
2025-06-18T13:00+02:00,Y,5,8,5,,10,0.5002,0.5002,5.00
uplift,Y,,,,,,,,10.00
total,,,,,,,2.0008,2.0008,30.01
)");
  EXPECT_THAT(files.at("owners/X/retailers.csv"), EndsWith("\nY,a,true,1.0004,20.00,10.00,20.00,EUR,,\n"));
  EXPECT_TRUE(files.contains("parties/X/statement.csv"));
  EXPECT_FALSE(files.contains("owners/Z/statement.csv"));
}

TEST(FolderNames, KeepTheLettersOfAnyScript) {
  EXPECT_THAT(folder_names({"Mühle", "Möhle", "风电 1", "पवन ऊर्जा"}),
              ElementsAre("Mühle", "Möhle", "风电 1", "पवन ऊर्जा"));
}

TEST(FolderNames, CanBeThoseOfTheFirstRelease) {
  EXPECT_THAT(folder_names({"Mühle", "Wind"}, FolderLetters::ascii), ElementsAre("M__hle~d8f9b952", "Wind"));
}

TEST(FolderNames, TellApartWhatAFileSystemWouldConfuse) {
  EXPECT_THAT(folder_names({"Mühle", "MÜHLE"}), ElementsAre(StartsWith("Mühle~"), StartsWith("MÜHLE~")));
  EXPECT_THAT(folder_names({"Mühle", "Mu\u0308hle"}), ElementsAre(StartsWith("Mühle~"), StartsWith("Mu\u0308hle~")));
}

TEST(FolderNames, DropWhatIsInvisibleBrokenOrTooLong) {
  EXPECT_THAT(folder_names({"a\u200Bb", "c\u2215d", "S\xFC!"}),
              ElementsAre(StartsWith("a_b~"), StartsWith("c_d~"), StartsWith("S__~")));
  std::string sixty;
  for (int k = 0; k < 60; ++k) sixty += "ü";
  EXPECT_THAT(folder_names({sixty + sixty}), ElementsAre(StartsWith(sixty + "~")));
}

}  // namespace
}  // namespace feedermarket::test
