#include "read/days.hpp"

namespace feedermarket::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

using TableTimes = PriceTable;

// Hours 0 to 71 from 17 June 2025, each priced at its own number.
std::string three_days(const std::string& after_stamp = "") {
  return rows(72, [&](int k) { return fmt("2025-06-{} {:02}:00{},{}", 17 + k / 24, k % 24, after_stamp, k); });
}

std::string counted(const std::string& date, int count, int first = 1) {
  return rows(count, [&](int k) { return fmt("{},{},{}", date, first + k, k); });
}

TEST_F(TableTimes, AHeaderStatesTheZoneAndTheEndInAnyWords) {
  // Berlin's 18 June starts at 22:00 UTC, which is row 22 of a file in UTC.
  const std::vector<std::pair<std::string, int>> headers{{"utc_timestamp", 22},
                                                         {"HourUTC", 22},
                                                         {"TIMESTAMPGMT", 22},
                                                         {"Valid for [UTC]", 22},
                                                         {"GMTIntervalEnd", 23},
                                                         {"INTERVALENDTIME_GMT", 23},
                                                         {"time (UTC+1)", 23},
                                                         {"Time (GMT/BST)", 23},
                                                         {"Time \uFF08UTC\u22125\uFF09", 17},
                                                         {"time_utc_plus_3", 25},
                                                         {"Delivery Start (CET)", 24},
                                                         {"Time (Central European Time)", 24},
                                                         {"time (Europe/Helsinki)", 25},
                                                         {"Period ending", 25},
                                                         {"datetime_beginning_ept", 18},
                                                         {"Hour Ending (CST)", 17},
                                                         {"Weekend", 24}};
  for (const auto& [header, first] : headers) {
    EXPECT_EQ(prices_of(header + ",price\n" + three_days(), berlin_, "2025-06-18"), counting(24, first)) << header;
  }
}

TEST_F(TableTimes, ACommentOrACellStatesThemToo) {
  const auto first_price = [&](const std::string& table) { return prices_of(table, berlin_, "2025-06-18").at(0); };
  const std::vector<std::pair<std::string, int>> comments{{"# Units: time in UTC, power in kW", 22},
                                                          {"All times are in Europe/London", 23},
                                                          {"Time zone,UTC", 22},
                                                          {"# Prices in EUR/MWh, UTC", 22},
                                                          {"latitude,utc_offset_seconds,timezone\n52.5,0,GMT", 22},
                                                          {"Stamps mark the end of each hour", 25},
                                                          {"Generated 2025-06-20 08:00 UTC", 24},
                                                          {"Bidding zone: EST", 24},
                                                          {"Cet horaire est une heure locale", 24},
                                                          {"Period end,2025-06-19", 24}};
  for (const auto& [comment, first] : comments) {
    EXPECT_EQ(first_price(comment + "\ntime,price\n" + three_days()), first) << comment;
  }
  EXPECT_EQ(first_price("# time in UTC, local_time in Asia/Tokyo\nlocal_time,price\n" + three_days()), 31);
  EXPECT_EQ(first_price("time,price\n" + three_days(" Europe/Lisbon")), 23);
  EXPECT_EQ(first_price("time,time_zone,price\n" + three_days(",EDT")), 18);
  const std::string intervals = rows(72, [](int k) {
    return fmt("{0}.06.2025 {1:02}:00 - {0}.06.2025 {2:02}:00 (UTC),{3}", 17 + k / 24, k % 24, k % 24 + 1, k);
  });
  EXPECT_EQ(first_price("MTU,price\n" + intervals), 22);
  EXPECT_THAT(day_of("time,price\n2025-06-18T05:00Z/2025-06-18T06:00Z,1").periods,
              ElementsAre("2025-06-18T05:00+00:00"));
}

TEST_F(TableTimes, TheCaseOverridesTheFile) {
  const Case day = exported("interval_end_utc,price\n" + three_days(),
                            ", column = 'price', timezone = 'Europe/Berlin', stamps = 'start'", "2025-06-18");
  EXPECT_EQ(day.substation.price, counting(24, 24));
  EXPECT_EQ(day.periods[0], "2025-06-18T00:00+02:00");
}

TEST_F(TableTimes, WithoutAMarketZoneTheFilesOwnIsTaken) {
  EXPECT_EQ(day_of("time_utc,price\n" + hours_).periods[0], "2025-06-18T00:00+00:00");
  const std::string both = rows(24, [](int h) {
    return fmt("2025-06-18 {:02}:00,2025-06-{} {:02}:00,{}", h, h < 2 ? 17 : 18, (h + 22) % 24, h);
  });
  const Case local = day_of("time,time_utc,price\n" + both);
  EXPECT_EQ(local.periods[0], "2025-06-18T00:00+02:00");
  EXPECT_EQ(local.substation.price, counting(24));
}

TEST_F(TableTimes, ADateGoesWithTheFirstHourBesideIt) {
  const std::string table =
      rows(72, [](int k) { return fmt("2025-06-{},{},{},{}", 17 + k / 24, k % 24, (k + 22) % 24, k); });
  EXPECT_EQ(prices_of("date,hour,hour_utc,price\n" + table, berlin_, "2025-06-18"), counting(24, 24));
}

TEST_F(TableTimes, AnAssumedZoneDrawsANote) {
  write("load.csv", "time,load\n" + hours_);
  write("export.csv", "MTU (CET/CEST),Day-ahead Price [EUR/MWh]\n" + hours_);
  EXPECT_THAT(load("price = { file = 'export.csv' }\n[load]\nscale = { file = 'load.csv', column = 'load' }").warnings,
              ElementsAre(HasSubstr("load.csv: its stamps name no zone")));
  EXPECT_THAT(day_of("Time (IST),price\n" + hours_, berlin_).warnings,
              ElementsAre(HasSubstr("IST is no zone with one")));
  EXPECT_THAT(day_of("Time (CST),price\n" + hours_).warnings, ElementsAre(HasSubstr("CST is read as one offset")));
  EXPECT_THAT(day_of("time,price\n" + hours_, berlin_).warnings, IsEmpty());
}

TEST_F(TableTimes, AClockChangeShowsWhatAZonesNameMeans) {
  const std::string fixed = rows(72, [](int k) { return fmt("2025-03-{} {:02}:00,{}", 29 + k / 24, k % 24, k); });
  const Case one_offset = day_of("Time (CET),price\n" + fixed, berlin_, "2025-03-31");
  EXPECT_EQ(one_offset.substation.price, counting(24, 47));
  EXPECT_THAT(one_offset.warnings, IsEmpty());
  const std::string wall = counted("2025-03-09", 23) + counted("2025-03-10", 24);
  EXPECT_EQ(day_of("Date,Hour Ending (CST),price\n" + wall, "", "2025-03-10").periods[0], "2025-03-10T00:00-05:00");
}

TEST_F(TableTimes, ADateWithACountIsAStamp) {
  const std::string header = "date,hour,price\n";
  EXPECT_EQ(prices_of(header + counted("2025-06-18", 24)), counting(24));
  EXPECT_EQ(prices_of(header + counted("2025-06-18", 24, 0)), counting(24));
  EXPECT_EQ(prices_of("Datum,Lieferstunde,price\n" + counted("2025-06-18", 24)), counting(24));
  for (const int first : {0, 1}) {
    EXPECT_EQ(prices_of(header + counted("2025-03-30", 23, first), berlin_), counting(23));
    EXPECT_EQ(prices_of(header + counted("2025-10-26", 25, first), berlin_), counting(25));
  }
  for (const auto& [date, periods] :
       {std::pair("2025-06-18", 48), {"2025-06-18", 96}, {"2025-03-30", 46}, {"2025-10-26", 100}}) {
    const Case day = day_of("Trading Date,Settlement Period,price\n" + counted(date, periods), berlin_);
    EXPECT_EQ(day.substation.price, counting(periods)) << date;
    EXPECT_THAT(day.warnings, IsEmpty());
  }
  const std::string parts = rows(24, [](int h) { return fmt("2025,6,18,{},{}", h + 1, h); });
  EXPECT_EQ(day_of("Year,Month,Day,Hour,price\n" + parts).periods[0], "2025-06-18T00:00");
  const std::string quarters = rows(96, [](int k) { return fmt("2025-06-18,{},{},{}", k / 4 + 1, k % 4 + 1, k); });
  EXPECT_EQ(prices_of("Delivery Date,Delivery Hour,Delivery Interval,price\n" + quarters), counting(96));
  const std::string minutes = rows(96, [](int k) { return fmt("2025,6,18,{},{},{}", k / 4, k % 4 * 15, k); });
  EXPECT_EQ(prices_of("A title\nOver two lines\nyear,month,day,hour,minute,price\n" + minutes), counting(96));
  const std::string ranges = rows(24, [](int h) { return fmt("2025-06-18,{:02}:00-{:02}:00,{}", h, h + 1, h); });
  EXPECT_EQ(prices_of(header + ranges, berlin_), counting(24));
}

TEST_F(TableTimes, CountsMayFollowTheWallClockOnTheDaysThatItChanges) {
  const auto numbered = [&](const std::string& date, int count, const std::function<std::string(int)>& number) {
    return prices_of("date,hour,price\n" + rows(count, [&](int k) { return fmt("{},{},{}", date, number(k), k); }),
                     berlin_);
  };
  EXPECT_EQ(numbered("2025-03-30", 23, [](int k) { return fmt("{}", k < 2 ? k + 1 : k + 2); }), counting(23));
  EXPECT_EQ(numbered("2025-10-26", 25, [](int k) { return k == 3 ? "3B" : fmt("{}", k < 3 ? k + 1 : k); }),
            counting(25));
  EXPECT_EQ(numbered("2025-10-26", 25, [](int k) { return fmt("{}", k == 3 ? 25 : k < 3 ? k + 1 : k); }), counting(25));
}

TEST_F(TableTimes, MidnightEndsTheDayWhicheverDateItHas) {
  for (const std::string minutes : {":00", ""}) {
    for (const int next_day : {0, 1}) {
      const std::string table = rows(
          72, [&](int k) { return fmt("2025-06-{},{}{},{}", 17 + (k + next_day) / 24, (k + 1) % 24, minutes, k); });
      EXPECT_EQ(prices_of("date,hour ending,price\n" + table, "", "2025-06-18"), counting(24, 24))
          << minutes << next_day;
    }
  }
}

TEST_F(TableTimes, ADayThatIsCutShortIsNotTakenForLongerPeriods) {
  const std::string table = "date,period,price\n" + counted("2025-06-18", 48) + counted("2025-06-19", 24);
  EXPECT_THAT(fault_of(table, "", "2025-06-19"), HasSubstr("has no row for 2025-06-19T12:00"));
}

TEST_F(TableTimes, OneBadDayLeavesTheOthers) {
  const std::string counts =
      "date,hour,price\n" + counted("2025-10-25", 24) + counted("2025-10-26", 25) + counted("2025-10-27", 24);
  EXPECT_EQ(prices_of(counts, "", "2025-10-27"), counting(24));
  EXPECT_THAT(fault_of(counts, "", "2025-10-26"), AllOf(HasSubstr("day.csv:50"), HasSubstr("set [series] timezone")));
  for (const std::string spoilt :
       {"2025-06-17 5:OO,5", "2025-06-17 05:00,5,5", "2025-06-17 04:00,5", "2025-06-17 05:20,5"}) {
    std::string table = "time,price\n" + three_days();
    table.replace(table.find("2025-06-17 05:00,5"), 18, spoilt);
    EXPECT_EQ(prices_of(table, "", "2025-06-18"), counting(24, 24)) << spoilt;
    EXPECT_THAT(fault_of(table, "", "2025-06-17"), AllOf(HasSubstr("day.csv"), Not(HasSubstr("remove")))) << spoilt;
  }
  write("loads.csv", "time,bus,p_mw,q_mvar\n" + rows(48, [](int k) {
                       return fmt("2025-06-{} {:02}:00,2,{},0", 17 + k / 24, k % 24, k == 3 ? "#REF!" : "1");
                     }));
  const std::string loads = "price = 1\n[load]\nfile = 'loads.csv'";
  EXPECT_EQ(load(loads, {.date = "2025-06-18"}).loads.at(0).p_mw, Series(24, 1));
  EXPECT_THAT(load_fault(loads, {.date = "2025-06-17"}), HasSubstr("loads.csv:5"));
}

TEST_F(TableTimes, AColumnCalledTheTimeIsNeverPassedOver) {
  EXPECT_THAT(fault_of("time,price\nnoon,1\ndusk,2\n"), HasSubstr("day.csv:2: \"noon\" is not a date and time"));
}

}  // namespace
}  // namespace feedermarket::test
