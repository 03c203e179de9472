#include <gmock/gmock.h>

#include <map>

#include "feedermarket/clear.hpp"
#include "feedermarket/write.hpp"
#include "support/flexible_cases.hpp"

namespace feedermarket::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

std::map<std::string, Document> documents_of(const Case& day) {
  std::map<std::string, Document> all;
  for_each_document(clear(day), [&](const Document& document) { all[document.name] = document; });
  return all;
}

TEST(FlexibleParties, AreInTheLedgerAndHaveStatementsOfTheirOwn) {
  const auto documents = documents_of(flexible_town());
  EXPECT_THAT(documents.at("ledger.csv").bytes,
              AllOf(HasSubstr("Battery,storage,parties/Battery,40.00\n"),
                    HasSubstr("Depot,flexible_load,parties/Depot,-20.00\n"), HasSubstr("operator,surplus,,0.00\n")));
  const Document& statement = documents.at("parties/Battery/statement.csv");
  EXPECT_EQ(statement.audience, Audience::storage);
  EXPECT_EQ(statement.recipient, "Battery");
  for (const auto& [name, document] : documents) {
    if (document.audience != Audience::everyone) continue;
    EXPECT_THAT(document.bytes, AllOf(Not(HasSubstr("Battery")), Not(HasSubstr("Depot")))) << name;
  }
}

TEST(FlexibleParties, TheirNamesStayTextInThePageAndTheTables) {
  Case day = flexible_town();
  day.storage[0].name = "=<img src=x>";
  const auto documents = documents_of(day);
  EXPECT_THAT(documents.at("report.html").bytes,
              AllOf(HasSubstr("=&#60;img src=x&#62;"), Not(HasSubstr("<img src=x>"))));
  EXPECT_THAT(documents.at("storage_periods.csv").bytes, HasSubstr("'=<img src=x>"));
}

}  // namespace
}  // namespace feedermarket::test
