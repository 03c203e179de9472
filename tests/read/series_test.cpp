#include <cmath>
#include <numeric>

#include "read/days.hpp"
#include "read/files.hpp"
#include "read/time/stamp.hpp"
#include "targets.hpp"

namespace feedermarket::test {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

std::string utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : ascii) bytes.append({letter, '\0'});
  return bytes;
}

using SeriesTest = PriceTable;

TEST_F(SeriesTest, TablesAsPeopleSaveThemGiveTheSameValues) {
  const std::vector<std::string> tables{
      "time,price\n2025-06-18 00:00,1234.5\n2025-06-18 01:00,-2\n",
      "\xEF\xBB\xBF Time ; PRICE \r\n18.06.2025 00:00;1.234,5\r\n;\r\n\r\n18.06.2025 01:00;-2,0\r\n",
      utf16("time\tprice\n6/18/2025 12:00 AM\t1,234.50\n6/18/2025 1:00 AM\t(2)\n"),
      "Preise f\374r Juni, 2025\n\ntime;price\n18.6.25 0:00;1\240234,5 \200\n18 Jun 25 1:00;-2\n\nSource: us\n",
      "sep=|\nprice|date|hour\n-2|2025/06/18|1\n1234.5|2025/06/18|0\n",
      ",price,\n\"2025-06-18T00:00:00.000\",\"1,234.5\",\n,price\n# a note, too\n2025-06-18T01:00:00,\u22122e0,",
      "time,price\r45826,1234.5\r45826.041667,-2\r",
  };
  for (const std::string& table : tables) {
    const Case day = day_of(table);
    EXPECT_THAT(day.substation.price, ElementsAre(1234.5, -2)) << table;
    EXPECT_THAT(day.periods, ElementsAre("2025-06-18T00:00", "2025-06-18T01:00")) << table;
  }
  EXPECT_THAT(day_of("price\n28,5\n3\n").substation.price, ElementsAre(28.5, 3));
  EXPECT_THAT(day_of("period,price\n2,20\n1,10\n").substation.price, ElementsAre(10, 20));
}

TEST_F(SeriesTest, WhatIsAmbiguousIsSettledByEvidenceOrRefused) {
  EXPECT_THAT(day_of("hour;price\n1;1.234\n2;7,5\n").substation.price, ElementsAre(1234, 7.5));
  EXPECT_THAT(day_of("hour;price;load\n1;1.234;0.5\n").substation.price, ElementsAre(1.234));
  EXPECT_THAT(fault_of("hour;price\n1;1.234\n2;7\n"), HasSubstr("day.csv:2: price is \"1.234\", which is ambiguous"));
  const std::string table = "time,price\n03/04/2025 00:00,1\n";
  EXPECT_THAT(fault_of(table), HasSubstr("it may be 2025-04-03 or 2025-03-04; set date_order"));
  EXPECT_EQ(day_of(table, "date_order = 'mdy'").periods[0], "2025-03-04T00:00");
  EXPECT_THAT(fault_of("hour,price\n1,28,5\n"), HasSubstr("day.csv:2: price is unclear: the row has 3 cells"));
  EXPECT_THAT(fault_of("note,price\na,1\nTotal,1\n"), HasSubstr("day.csv:3: this is a row of totals"));
  EXPECT_THAT(fault_of("hour,price\n1,NaN\n"), HasSubstr("day.csv:2: price is \"NaN\""));
  EXPECT_THAT(fault_of("hour,price,price\n1,2,3\n"), HasSubstr("2 columns are named price"));
  EXPECT_THAT(fault_of("hour,price\n1,\"2\n"), HasSubstr("day.csv:2: a quote opens here"));
}

TEST(Stamps, ManySpellingsMeanOneTime) {
  for (const char* text :
       {"2025-06-18T13:30:00+02:00", "18.06.25 13.30 Uhr (MESZ)", "Wed, June 18th, 2025 1:30 pm UTC+2",
        "20250618T1330+0200", "18/06/2025 13:30 CEST - 18/06/2025 13:45 CEST"}) {
    const auto stamp = readers::parse_stamp(text);
    ASSERT_TRUE(stamp) << text;
    EXPECT_EQ(stamp->day_first, readers::to_date({2025, 6, 18})) << text;
    EXPECT_EQ(stamp->time_of_day, 13 * 3600 + 1800) << text;
    EXPECT_EQ(stamp->offset, 7200) << text;
  }
  for (const char* text : {"", "2025-02-30", "2025-06-18 25:00", "13:7", "12", "2025-06-18 13:00 XYZ", "total"}) {
    EXPECT_FALSE(readers::parse_stamp(text)) << text;
  }
}

TEST_F(SeriesTest, ClockChangesGiveDaysOf23And25Hours) {
  const auto autumn = [](int k) { return fmt("2025-10-26 {:02}:00,{}", k > 2 ? k - 1 : k, k); };
  const Case day = day_of("time,price\n" + rows(25, autumn), berlin_);
  EXPECT_EQ(day.substation.price, counting(25));
  EXPECT_EQ(day.periods[2], "2025-10-26T02:00+02:00");
  EXPECT_EQ(day.periods[3], "2025-10-26T02:00+01:00");
  EXPECT_EQ(day_of("time,price\n" + rows(25, [&](int k) { return autumn(24 - k); }), berlin_).substation.price,
            counting(25));
  EXPECT_THAT(fault_of("time,price\n" + rows(25, [&](int k) { return autumn(k * 7 % 25); }), berlin_),
              HasSubstr("02:00 comes twice"));
  EXPECT_THAT(fault_of("time,price\n" + rows(25, autumn)), HasSubstr("set [series] timezone"));
  const auto spring = [](int k) { return fmt("2025-03-30 {:02}:00,{}", k > 1 ? k + 1 : k, k); };
  EXPECT_EQ(day_of("time,price\n" + rows(23, spring), berlin_).substation.price, counting(23));
  EXPECT_THAT(fault_of("time,price\n2025-03-30 02:00,9\n" + rows(23, spring), berlin_),
              HasSubstr("the clocks skip 02:00"));
}

TEST_F(SeriesTest, StampsMayMarkTheEndInEitherConvention) {
  const auto ending = [](int h, int k) { return fmt("2025-03-30 {:02}:00,{}", h, k); };
  for (const int skipped : {2, 3}) {
    const std::string table = rows(23, [&](int k) { return ending(k + 1 < skipped ? k + 1 : k + 2, k); });
    EXPECT_EQ(day_of("time,price\n" + table, berlin_).substation.price, counting(23)) << skipped;
  }
  EXPECT_THAT(day_of("time,price\n2025-06-18 00:15,1\n2025-06-18 00:30,2\n", "stamps = 'end'").periods,
              ElementsAre("2025-06-18T00:00", "2025-06-18T00:15"));
}

TEST_F(SeriesTest, SeriesAreJoinedByTimeAndResampled) {
  write("utc.csv", "time,load\n" + rows(192, [](int k) {
                     return fmt("2025-06-{}T{:02}:{:02}Z,{}", 17 + k / 96, k % 96 / 4, k % 4 * 15, k);
                   }));
  const std::string load = "[load]\nscale = { file = 'utc.csv', column = 'load' }";
  const Case hourly = day_of("time,price\n" + hours_, berlin_ + load);
  EXPECT_EQ(hourly.load_scale[0], 89.5);  // 22:00 to 23:00 UTC the day before.
  EXPECT_THAT(hourly.warnings, Contains(HasSubstr("utc.csv: its steps of 15 minutes are averaged")));
  const Case quarters = day_of("time,price\n" + hours_, berlin_ + "step_minutes = 15\n" + load);
  EXPECT_EQ(quarters.load_scale, counting(96, 88));
  EXPECT_EQ(quarters.substation.price[7], 1);
  EXPECT_THAT(quarters.warnings, Contains(HasSubstr("day.csv: its steps of 60 minutes are held")));
}

TEST_F(SeriesTest, ADailyProfileFollowsTheWallClock) {
  write("shape.csv", "time,load\n" + rows(24, [](int h) { return fmt("{}:00,{}", h, h); }));
  const std::string autumn = rows(25, [](int k) { return fmt("2025-10-26 {:02}:00,1", k > 2 ? k - 1 : k); });
  const Series scale =
      day_of("time,price\n" + autumn, berlin_ + "[load]\nscale = { file = 'shape.csv', column = 'load' }").load_scale;
  EXPECT_THAT(Series(scale.begin(), scale.begin() + 5), ElementsAre(0, 1, 2, 2, 3));
}

TEST_F(SeriesTest, GapsAndDuplicatesAreNamedAndSpoilOnlyTheirDay) {
  const std::string next = rows(23, [](int h) { return fmt("2025-06-19 {:02}:00,1", h < 13 ? h : h + 1); });
  const std::string table = "time,price\n" + hours_ + next;
  EXPECT_THAT(fault_of(table), HasSubstr("pick a day with --date, or clear them all with `study`"));
  EXPECT_EQ(day_of(table, "", "2025-06-18").substation.price, counting(24));
  EXPECT_THAT(fault_of(table, berlin_, "2025-06-19"), HasSubstr("price has no row for 2025-06-19T13:00+02:00"));
  EXPECT_THAT(fault_of(table, "", "2025-07-01"), HasSubstr("the rows run from 2025-06-18T00:00"));
  EXPECT_THAT(fault_of("time,price\n" + hours_ + "2025-06-18 05:00,5\n"),
              HasSubstr("day.csv:26: price is given twice, here and on line 7"));
  EXPECT_THAT(fault_of("time,price\n" + hours_ + "2025-06-18 05:30,5\n"),
              HasSubstr("off the file's step of 60 minutes"));
  EXPECT_THAT(fault_of("time,price\n" + hours_.substr(0, hours_.rfind("2025"))),
              HasSubstr("no row for 2025-06-18T23:00"));
  EXPECT_THAT(fault_of("price\n" + rows(26, [](int) { return "1"; })), HasSubstr("set [series] step_minutes"));
}

TEST_F(SeriesTest, EachOperatorsExportIsRecognised) {
  struct Export {
    std::string table, node, currency, first_period;
  };
  const std::vector<Export> exports{
      {"MTU (CET/CEST),Day-ahead Price [EUR/MWh],Currency,BZN|FR\n05.06.2025 00:00 - 05.06.2025 01:00,7.5,EUR", "FR",
       "EUR", "+02:00"},
      {"MTU (UTC),Area,Sequence,Day-ahead Price (PLN/MWh)\n04/06/2025 22:00:00 - 04/06/2025 23:00:00,BZN|PL,Without "
       "sequence,7.5",
       "BZN|PL", "PLN", "+02:00"},
      {"Datum von;Datum bis;Polen [€/MWh] x;Belgien [€/MWh] x\n05.06.2025 00:00;05.06.2025 01:00;-;7,50", "belgien",
       "EUR", "+02:00"},
      {"Time Stamp,Name,LBMP ($/MWHr)\n06/05/2025 00:00,WEST,1\n06/05/2025 00:00,N.Y.C.,7.5", "N.Y.C.", "USD",
       "-04:00"},
      {"datetime_beginning_utc,pnode_name,total_lmp_da,row_is_current\n6/5/2025 4:00:00 AM,HUB,1,False\n6/5/2025 "
       "4:00:00 AM,HUB,7.5,True",
       "HUB", "USD", "-04:00"},
      {"INTERVALSTARTTIME_GMT,NODE,LMP_TYPE,MW\n2025-06-05T07:00:00-00:00,N1,MCC,1\n2025-06-05T07:00:00-00:00,N1,LMP,7."
       "5",
       "N1", "USD", "-07:00"},
      {"DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag\n06/05/2025,01:00,HB,7.5,N", "HB", "USD",
       "-05:00"},
      {"REGION,SETTLEMENTDATE,RRP\nSA1,2025/06/05 01:00:00,7.5", "SA1", "AUD", "+10:00"},
  };
  for (const Export& sample : exports) {
    const Case day = exported(sample.table, ", node = '" + sample.node + "'");
    EXPECT_THAT(day.substation.price, ElementsAre(7.5)) << sample.table;
    EXPECT_EQ(day.currency, sample.currency);
    EXPECT_THAT(day.periods, ElementsAre("2025-06-05T00:00" + sample.first_period));
  }
  EXPECT_THAT(refusal([&] { return exported(exports[3].table); }), HasSubstr("set node to one of N.Y.C., WEST"));
}

TEST_F(SeriesTest, RealExportsGiveTheirPrices) {
  if (!exists(kSamples)) GTEST_SKIP() << "no samples in " << kSamples;
  const auto check = [&](const char* file, const char* node, const char* date, std::size_t periods, double sum) {
    const Series price =
        load(fmt("price = {{ file = '{}', node = '{}' }}", (kSamples / "prices" / file).string(), node), {.date = date})
            .substation.price;
    EXPECT_EQ(price.size(), periods) << file;
    EXPECT_NEAR(std::accumulate(price.begin(), price.end(), 0.0), sum, 1e-3) << file;
  };
  check("entsoe_it_north_2025-03-29_31_15min.csv", "IT-North", "2025-03-30", 92, 8299.2);
  check("omie_2022-10-30.txt", "ES", "2022-10-30", 25, 3390.61);
  check("nyiso_20171105damlbmp_zone.csv", "N.Y.C.", "2017-11-05", 25, 550.9);
  check("caiso_prc_lmp_dam_2019-11-02_04.csv", "NP15SLAK_5_N001", "2019-11-03", 25, 946.1995);
}

class WeatherTest : public Inputs {
 protected:
  WeatherTest() {
    write("tmy3.csv",
          "1,STATION,XX,-5.0,36.0,-75.0,0\n"
          "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Wspd (m/s)\n" +
              rows(24, [](int h) {
                return fmt("02/28/1991,{:02}:00,{},20,{}", h + 1, h == 12 ? "800,900,100" : "0,0,0", h);
              }));
  }
  Series availability(const std::string& series, const std::string& date, const std::string& zone = "-05:00") {
    return load(fmt("price = 1\n[series]\ntimezone = '{}'\n[[retailer]]\nname = 'A'\nbus = 2\ncapacity_mw = 1\nbid_min "
                    "= 1\n"
                    "availability = {{ {} }}",
                    zone, series),
                {.date = date})
        .retailers[0]
        .availability;
  }
};

TEST_F(WeatherTest, PvFollowsIrradianceAndCellTemperature) {
  const Series flat = availability("file = 'tmy3.csv', model = 'pv'", "2028-02-29");
  EXPECT_NEAR(flat[12], 0.8 * (1 - 0.004 * 20) * 0.86, 1e-12);  // The cells reach 45 C.
  EXPECT_EQ(flat[11], 0);
  // Tilted by latitude less declination, the panel all but faces the noon sun.
  const Series tilted =
      availability("file = 'tmy3.csv', model = 'pv', tilt_deg = 44, power_per_kelvin = 0, losses = 0.5", "2025-02-28");
  EXPECT_NEAR(tilted[12], 0.5 * (0.9 + 0.1 * 0.8597 + 0.8 * 0.2 * 0.1403), 0.003);
  EXPECT_THAT(refusal([&] { return availability("file = 'tmy3.csv', model = 'pv'", ""); }),
              HasSubstr("pick one with --date"));
}

TEST_F(WeatherTest, WindFollowsHubHeightAndPowerCurve) {
  const Series usual = availability("file = 'tmy3.csv', model = 'wind'", "2025-02-28");
  EXPECT_EQ(usual[2], 0);
  EXPECT_NEAR(usual[5], (125 * std::pow(8, 3.0 / 7) - 27) / (1728 - 27), 1e-12);
  EXPECT_EQ(usual[18], 1);
  EXPECT_EQ(usual[19], 0);  // 25.6 m/s at the hub.
  const Series own = availability(
      "file = 'tmy3.csv', model = 'wind', hub_height_m = 10, power_curve = [[4, 0], [8, 1]]", "2025-02-28");
  EXPECT_THAT(Series(own.begin() + 4, own.begin() + 10), ElementsAre(0, 0.25, 0.5, 0.75, 1, 0));
}

TEST_F(WeatherTest, StandardTimeMeetsAMarketOnSummerTime) {
  write("nsrdb.csv",
        "Source,Latitude,Longitude,Time Zone\nNSRDB,40,-105,-7\nYear,Month,Day,Hour,Minute,GHI,Temperature,,\n" +
            rows(96, [](int k) { return fmt("2020,6,{},{},{},{},25,,", 1 + k / 48, k % 48 / 2, k % 2 * 30, k); }));
  const std::string series = "file = 'nsrdb.csv', model = 'pv', losses = 0, noct_c = 20";
  EXPECT_THAT(availability(series, "2020-06-02", "America/Denver")[0], DoubleNear(0.047, 1e-12));
  EXPECT_THAT(availability(series + ", typical_year = true", "2031-06-02", "America/Denver")[0],
              DoubleNear(0.047, 1e-12));
}

TEST_F(SeriesTest, WorkbooksGiveTheirStringsDatesAndNumbers) {
  const std::string seed = readers::read_file(FEEDERMARKET_SOURCE_DIR "/fuzz/seeds/xlsx/prices.txt");
  const Case day = day_of(fuzz::workbook_of(seed));
  EXPECT_THAT(day.substation.price, ElementsAre(2.125, 3.5));
  EXPECT_THAT(day.periods, ElementsAre("2025-06-18T00:00", "2025-06-18T01:00"));
  write("book.xlsx", fuzz::workbook_of(seed));
  EXPECT_EQ(load("price = { file = 'book.xlsx#day', column = 'price' }").substation.price, day.substation.price);
  EXPECT_THAT(load_fault("price = { file = 'book.xlsx#Night', column = 'price' }"), HasSubstr("use one of Old, Day"));
  EXPECT_THAT(fault_of(fuzz::workbook_of("<w><sheetData><row><c r='A1'><f>1+1</f></c></row></sheetData></w>")),
              HasSubstr("has a formula but no value"));
  EXPECT_THAT(fault_of(fuzz::workbook_of(seed).substr(0, 500)), HasSubstr("damaged"));
}

TEST_F(SeriesTest, LimitsAreRefusedByName) {
  std::string book = fuzz::zipped({{"xl/workbook.xml", "<w/>"}});
  book[book.find("PK\x01\x02") + 27] = 0x7F;  // The top byte of the unpacked size.
  EXPECT_THAT(fault_of(book), HasSubstr("more than 256 MB when unpacked"));
  EXPECT_THAT(fault_of("price" + std::string(20'000, ',') + "x\n"), HasSubstr("more than 20000 columns"));
  EXPECT_THAT(fault_of("price\n" + rows(2001, [](int) { return "1"; }), "step_minutes = 1"),
              HasSubstr("more than 2000 periods"));
  std::filesystem::resize_file(path("day.csv"), 300'000'000);
  EXPECT_THAT(load_fault("price = { file = 'day.csv' }"), HasSubstr("more than 256 MB in one file"));
}

// Each seed is sound. Every beginning of it must be read or refused, and nothing worse.
TEST(FuzzSeeds, Replay) {
  for (const auto& [name, target] : fuzz::targets()) {
    int seeds = 0;
    for (const auto& file : std::filesystem::directory_iterator(FEEDERMARKET_SOURCE_DIR "/fuzz/seeds/" + name)) {
      const std::string bytes = readers::read_file(file);
      EXPECT_NO_THROW(target(bytes)) << file;
      for (std::size_t size = 0; size < bytes.size(); size += 7) refusal([&] { target(bytes.substr(0, size)); });
      ++seeds;
    }
    EXPECT_GT(seeds, 0) << name;
  }
}

}  // namespace
}  // namespace feedermarket::test
