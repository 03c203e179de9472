#include "read/days.hpp"
#include "targets.hpp"

namespace feedermarket::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Headers : public PriceTable {
 protected:
  Case offer_with(const std::string& header, const std::string& top = "") {
    write("offers.csv", "Name,Bus,Capacity (MW),Bid min," + header + "\nA,2,1,0,1\n");
    return load("price = 1\n[offers]\nfile = 'offers.csv'", {.overrides = {"currency=" + top}});
  }
  std::string fault_with(const std::string& header) {
    return refusal([&] { return offer_with(header); });
  }
};

TEST_F(Headers, AUnitNeverDropsTheColumn) {
  for (const char* header : {"Bid max (EUR/MWh)", "bid_max [€/MWh]", "Bid max in EUR per MWh", "bid_max_eur_mwh",
                             "BidMax $/MWh", "Bid max (EUR)", "Bid max \uFF08EUR/MWh\uFF09", "Bid (max EUR/MWh)"}) {
    const Case day = offer_with(header);
    EXPECT_THAT(day.retailers.at(0).bid_max, ElementsAre(1)) << header;
    EXPECT_THAT(day.warnings, IsEmpty()) << header;
  }
  EXPECT_EQ(offer_with("Min revenue (EUR/day)").retailers.at(0).min_revenue, 1);
  EXPECT_THAT(prices_of("hour,Price (EUR/MWh)\n1,7\n"), ElementsAre(7));
}

TEST_F(Headers, AUnitThatIsNotOursIsNamed) {
  for (const char* header :
       {"Bid max (ct/kWh)", "bid_max_eur_kwh", "Q max (kvar)", "Min revenue (kEUR)", "Min revenue (EUR/MWh)"}) {
    EXPECT_THAT(fault_with(header), HasSubstr(fmt("the unit of column \"{}\" is not that of", header)));
  }
  EXPECT_THAT(offer_with("Bid max (DKK/MWh)", "EUR").warnings,
              ElementsAre(HasSubstr("is in DKK, but other money is in EUR")));
  EXPECT_THAT(offer_with("Bid max ($/MWh)", "AUD").warnings, IsEmpty());
  EXPECT_THAT(offer_with("Availability (%)").warnings, ElementsAre(HasSubstr("a share of capacity")));
  const std::string per_kwh = "hour,spot_eur_per_kwh\n1,0.05\n";
  EXPECT_THAT(exported(per_kwh, ", column = 'spot_eur_per_kwh'").warnings, ElementsAre(HasSubstr("price is per MWh")));
  EXPECT_THAT(exported(per_kwh, ", column = 'spot_eur_per_kwh', times = 1000").warnings, IsEmpty());
  write("net/lines.csv", "from,to,R (ohm/km),x_ohm\n1,2,1,2\n2,3,1,1\n");
  EXPECT_THAT(load_fault("price = 1"), HasSubstr("\"R (ohm/km)\" is not that of r_ohm"));
}

TEST_F(Headers, AColumnMeantForATermIsAnError) {
  const std::vector<std::pair<std::string, std::string>> headers{{"Minimum revenue", "min_revenue"},
                                                                 {"Required income (EUR)", "min_revenue"},
                                                                 {"Highest price", "bid_max"},
                                                                 {"max_bid_eur_mwh", "bid_max"},
                                                                 {"Maximum reactive power", "q_max_mvar"},
                                                                 {"Minimum revenue per unit", "min_unit_revenue"},
                                                                 {"Available", "availability"},
                                                                 {"Qmin", "q_min_mvar"},
                                                                 {"Bid mx (EUR/MWh)", "bid_max"}};
  for (const auto& [header, term] : headers) EXPECT_THAT(fault_with(header), HasSubstr(fmt("did you mean {}?", term)));
  for (const char* header : {"Owner's address", "Revenue last year", "Notes"}) {
    EXPECT_THAT(offer_with(header).warnings, ElementsAre(HasSubstr("not used"))) << header;
  }
  write("periods.csv", "time,name,bid_min,min_unit_revenue\n1,A,1,5\n");
  EXPECT_THAT(load_fault("price = 1\n[offers]\nperiods_file = 'periods.csv'"),
              HasSubstr("give min_unit_revenue with the offer"));
}

TEST_F(Headers, TheCauseOfAMissingColumnIsNamed) {
  EXPECT_THAT(fault_of(hours_), HasSubstr("the table has no header"));
  write("offers.csv", "Ridge,Farm,wind,gusts,1,20\n");
  EXPECT_THAT(load_fault("price = 1\n[offers]\nfile = 'offers.csv'"), HasSubstr("the table has no header"));
  EXPECT_THAT(fault_of("time,1,2\n12:00,5,6\n"), HasSubstr("there is no column price"));
  const auto cell = [](const std::string& text) {
    return fmt("<w><sheetData><row><c t='inlineStr'><is><t>{}</t></is></c></row></sheetData></w>", text);
  };
  write("book.xlsx",
        fuzz::zipped(
            {{"xl/workbook.xml", "<w><sheets><sheet name='Cover' id='a'/><sheet name='Bids' id='b'/></sheets></w>"},
             {"xl/_rels/workbook.xml.rels", "<r><l Id='a' Target='a.xml'/><l Id='b' Target='b.xml'/></r>"},
             {"xl/a.xml", cell("Offers for Tuesday")},
             {"xl/b.xml", cell("name")}}));
  EXPECT_THAT(load_fault("price = 1\n[offers]\nfile = 'book.xlsx'"), HasSubstr("as in \"book.xlsx#Bids\""));
}

TEST_F(Headers, SeveralAreasAreNamedAndOneCanBePicked) {
  const std::string table =
      "time,volume,Area,price\n" + rows(48, [](int k) {
        return fmt("2025-06-18 {:02}:00,{},{},{}", k / 2, 7 * k, k % 2 == 0 ? "North" : "South", k / 2 + 100 * (k % 2));
      });
  EXPECT_THAT(fault_of(table), HasSubstr("column Area tells apart: set node to one of North, South"));
  EXPECT_EQ(exported(table, ", column = 'price', node = 'south'").substation.price, counting(24, 100));
  EXPECT_THAT(refusal([&] { return exported(table, ", column = 'price', node = 'East'"); }),
              HasSubstr("no row has \"East\""));
}

TEST_F(Headers, RowsSavedAsOneCellAreSplit) {
  EXPECT_THAT(prices_of("\"hour,\"\"price\"\"\"\n\"1,\"\"7.5\"\"\"\n\"2,\"\"8\"\"\"\n"), ElementsAre(7.5, 8));
  EXPECT_THAT(exported("\"price, net\"\n\"1,5\"\n\"2,5\"\n", ", column = 'price, net'").substation.price,
              ElementsAre(1.5, 2.5));
}

TEST_F(Headers, BackslashesAndNightDrawAreExplained) {
  EXPECT_THAT(load_fault("price = { file = \"data\\feed.csv\" }"), HasSubstr("write / for \\"));
  const std::string offer =
      "price = 1\n[[retailer]]\nname = 'A'\nbus = 2\ncapacity_mw = 1\nbid_min = 1\navailability = ";
  EXPECT_THAT(load(offer + "[-0.001, 0.5]").retailers[0].availability, ElementsAre(0, 0.5));
  EXPECT_THAT(load_fault(offer + "[-0.5, 0.5]"), HasSubstr("availability is -0.5"));
}

TEST(Decoding, EachEncodingGivesTheSameText) {
  using namespace std::string_literals;
  for (const std::string& bytes : {"S\xC3\xBC\r\n\xE2\x82\xAC"s, "\xEF\xBB\xBFS\xC3\xBC\n\xE2\x82\xAC"s, "S\xFC\r\x80"s,
                                   "S\xC3\xBC\n\x80"s, "\xFF\xFES\0\xFC\0\n\0\xAC\x20"s, "\0S\0\xFC\0\n\x20\xAC"s}) {
    EXPECT_EQ(readers::decode_text(bytes, "f"), "Sü\n€");
  }
  EXPECT_EQ(readers::decode_text("\xFF\xFE\x3D\xD8\x00\xDE\x3D\xD8"s + "a\0"s, "f"), "\U0001F600\uFFFDa");
  EXPECT_EQ(readers::decode_text(std::string(10'000, '\xE9') + "\x81", "f").size(), 20'003);
  EXPECT_THAT(refusal([] { return readers::decode_text("ab\0c"s, "f"); }), HasSubstr("not a text file"));
}

TEST_F(Headers, WhatWouldFillTheMemoryIsRefusedBeforeItIsParsed) {
  std::string list = "price = [1";
  for (int k = 0; k < 2001; ++k) list += ",1";
  EXPECT_THAT(load_fault(list), HasSubstr("case.toml:4: a list has more than 2000 periods"));
  EXPECT_THAT(fault_of(fuzz::workbook_of(std::string(36'000'002, '<'))), HasSubstr("empty cells count too"));
}

}  // namespace
}  // namespace feedermarket::test
