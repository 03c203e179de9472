// A market that is checked, cleared and published without a file system.
#include <gmock/gmock.h>

#include "feedermarket/feedermarket.hpp"
#include "support/scratch.hpp"
#include "support/village.hpp"

namespace feedermarket {
namespace {

using test::Scratch;
using test::village;
using testing::_;
using testing::AllOf;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

Result cleared() { return clear(village(), {.bids = Bids::lowest, .threads = 1}); }

TEST(CheckOffer, GivesEachFaultWithItsKeyAndPeriod) {
  Case market = village();
  market.market.bid_cap = 100;
  Retailer offer = market.retailers[0];
  EXPECT_THAT(check_offer(market, offer), IsEmpty());
  offer.source = "offers.csv:7";
  offer.bus = "9";
  offer.availability = {1, 1, 80};
  offer.bid_min = {10, 31, 10};
  offer.bid_max = {24, 24, 101};
  EXPECT_THAT(check_offer(market, offer),
              ElementsAre(FieldsAre("offers.csv:7", "bus", std::nullopt, HasSubstr("bus 9")),
                          FieldsAre(_, "availability", 2, HasSubstr("80")),
                          FieldsAre(_, "bid_min", 1, AllOf(HasSubstr("31"), HasSubstr("night"))),
                          FieldsAre(_, "bid_max", 2, HasSubstr("bid_cap"))));
}

TEST(CheckOffer, IgnoresOtherOffersButNotABadCase) {
  Case market = village();
  const Retailer offer = market.retailers[0];
  market.retailers[1].capacity_mw = -1;
  EXPECT_THAT(check_offer(market, offer), IsEmpty());
  market.step_minutes = 0;
  EXPECT_THROW(check_offer(market, offer), InputError);
}

TEST(Documents, AreTheFilesOfTheFolder) {
  const Scratch scratch;
  const Result result = cleared();
  write_result(result, scratch.path());
  auto files = scratch.contents();
  std::erase_if(files, [](const auto& file) { return file.second == "/" || file.first.starts_with('.'); });
  std::map<std::string, std::string> documents;
  for_each_document(result, [&](Document document) { documents[document.name] = std::move(document.bytes); });
  EXPECT_EQ(documents, files);
}

TEST(Documents, SayWhoMaySeeThem) {
  std::map<std::string, std::pair<Audience, std::string>> readers;
  for_each_document(cleared(), [&](const Document& document) {
    readers[document.name] = {document.audience, document.recipient};
    EXPECT_EQ(document.audience == Audience::everyone, document.name.starts_with("public/")) << document.name;
    const bool may_see_offer = document.audience == Audience::operator_only || document.recipient == "Greedy";
    EXPECT_TRUE(may_see_offer || document.bytes.find("987.65") == std::string::npos) << document.name;
  });
  EXPECT_THAT(readers.at("case.json"), FieldsAre(Audience::operator_only, ""));
  EXPECT_THAT(readers.at("parties/Gas/statement.csv"), FieldsAre(Audience::retailer, "Gas"));
  EXPECT_THAT(readers.at("parties/bus-3/statement.csv"), FieldsAre(Audience::bus, "3"));
}

TEST(SavedCaseText, ReadsBackToTheSameMarket) {
  const std::string text = to_json(village());
  EXPECT_EQ(to_json(parse_case(text)), text);
  EXPECT_EQ(clear(parse_case(text), {.bids = Bids::lowest, .threads = 1}).buses[2].dlmp, cleared().buses[2].dlmp);
  EXPECT_THAT([&] { parse_case(text.substr(1)); }, ThrowsMessage<InputError>(HasSubstr("is not JSON")));
}

TEST(WriteErrors, AreToldFromBadInputButCaughtWithIt) {
  static_assert(std::is_base_of_v<InputError, WriteError>);
  const Scratch scratch;
  scratch.write("file", "in the way");
  const std::filesystem::path blocked = scratch.path() / "file" / "out";
  Result result = cleared();
  EXPECT_THROW(check_output_folder(blocked), WriteError);
  EXPECT_THROW(write_result(result, blocked), WriteError);
  EXPECT_THROW(write_case(village(), blocked / "case.json"), WriteError);
  EXPECT_THROW(write_example("base", blocked), WriteError);
  EXPECT_THROW(study(village(), blocked), WriteError);
  EXPECT_THROW(export_model(village(), ModelForm::misdp, {}, blocked / "day.cbf"), WriteError);

  result.buses[0].dlmp.clear();
  EXPECT_THAT([&] { write_result(result, scratch.path() / "out"); },
              testing::Throws<InputError>(testing::Truly(
                  [](const InputError& error) { return dynamic_cast<const WriteError*>(&error) == nullptr; })));
}

TEST(ExportModel, WritesTheModelAndItsNames) {
  const Scratch scratch;
  EXPECT_THAT(export_model(village(), ModelForm::misdp, {}, scratch.path() / "day.cbf"), HasSubstr("day.cbf"));
  EXPECT_THAT(scratch.read("day.cbf"), HasSubstr("\nINT\n"));
  EXPECT_THAT(scratch.read("day.names.csv"), HasSubstr("Greedy"));
  EXPECT_THAT([&] { export_model(village(), ModelForm::misdp, {}, scratch.path() / "day.lp"); },
              ThrowsMessage<InputError>(HasSubstr(".cbf")));
}

}  // namespace
}  // namespace feedermarket
