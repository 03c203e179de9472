#include <cmath>

#include "read/days.hpp"

namespace feedermarket::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Publishers = PriceTable;

TEST_F(Publishers, EntsoeIsKnownUnderAnyZoneAndSequence) {
  for (const auto& [zone, offset] : {std::pair("CET", "+02:00"), {"EET/EEST", "+03:00"}, {"WET", "+01:00"}}) {
    const Case day = exported(fmt("MTU ({}),Day-ahead Price [EUR/MWh]\n{}", zone, hours_));
    EXPECT_EQ(day.periods[0], fmt("2025-06-18T00:00{}", offset));
    EXPECT_THAT(day.warnings, IsEmpty());
  }
  const std::string table =
      "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh)\n" + rows(48, [](int k) {
        return fmt("18/06/2025 {:02}:00,BZN|AT,Sequence Sequence {},{}", k / 2, 1 + k % 2, k / 2 + 100 * (k % 2));
      });
  for (const char* first : {"", ", node = 'AT'", ", node = 'BZN|AT Sequence Sequence 1'"}) {
    EXPECT_EQ(exported(table, first).substation.price, counting(24)) << first;
  }
  EXPECT_EQ(exported(table, ", node = 'at sequence 2'").substation.price, counting(24, 100));
}

std::string time_series(const std::string& more, int minutes, const std::vector<std::pair<int, int>>& prices) {
  std::string points;
  for (const auto& [position, price] : prices) {
    points += fmt("<Point><position>{}</position><price.amount>{}</price.amount></Point>\n", position, price);
  }
  return fmt(
      "<TimeSeries><in_Domain.mRID>10Y-ZONE</in_Domain.mRID><currency_Unit.name>EUR</currency_Unit.name>{}<Period>"
      "<timeInterval><start>2025-10-25T22:00Z</start><end>2025-10-26T23:00Z</end></timeInterval>"
      "<resolution>PT{}M</resolution>\n{}</Period></TimeSeries>",
      more, minutes, points);
}

TEST_F(Publishers, EntsoesDocumentsHoldAPriceUntilItChanges) {
  const auto document = [&](const std::string& series, const std::string& more = "") {
    return exported("<?xml version='1.0'?>\n<Publication_MarketDocument>" + series + "</Publication_MarketDocument>",
                    more);
  };
  const std::string blocks = "<curveType>A03</curveType>";
  const std::string tag = "classificationSequence_AttributeInstanceComponent.position";
  const std::string hourly = time_series(blocks, 60, {{1, 10}, {4, -5}, {24, 30}});
  const std::string second = time_series(blocks + fmt("<{0}>2</{0}>", tag), 15, {{1, 7}});
  const std::string intraday =
      time_series(blocks + "<contract_MarketAgreement.type>A07</contract_MarketAgreement.type>", 60, {{1, 9}});
  Series expected(25, -5);
  expected[0] = expected[1] = expected[2] = 10;
  expected[23] = expected[24] = 30;
  const Case day = document(second + hourly + intraday + hourly);
  EXPECT_EQ(day.substation.price, expected);
  EXPECT_EQ(day.periods[3], "2025-10-26T02:00+01:00");
  EXPECT_EQ(day.currency, "EUR");
  EXPECT_EQ(document(second + hourly, ", node = '10Y-ZONE Sequence 2'").substation.price, Series(100, 7));
  const auto fault = [&](const std::string& series) { return refusal([&] { return document(series); }); };
  EXPECT_THAT(fault(time_series("<curveType>A01</curveType>", 60, {{1, 1}, {2, 1}, {24, 1}, {25, 1}})),
              HasSubstr("has no row for 2025-10-26T02:00+02:00"));
  EXPECT_THAT(fault(hourly + time_series(blocks, 15, {{1, 7}})), HasSubstr("10Y-ZONE PT15M, 10Y-ZONE PT60M"));
  EXPECT_THAT(fault(time_series(blocks, 60, {{26, 1}})), HasSubstr("export.csv:3: position \"26\""));
  EXPECT_THAT(fault("<Reason><text>No matching data</text></Reason>"), HasSubstr("No matching data"));
}

TEST_F(Publishers, NordPoolAndSppNameTheirZones) {
  const std::string nord_pool =
      "Delivery Start (CET);Delivery End (CET);SE3 Price (SEK);FI Price (SEK)\n" +
      rows(25, [](int k) { return fmt("26.10.2025 {:02}:00:00;x;1,5;{}", k > 2 ? k - 1 : k, k); });
  const Case day = exported(nord_pool, ", node = 'FI'");
  EXPECT_EQ(day.substation.price, counting(25));
  EXPECT_EQ(day.currency, "SEK");
  EXPECT_THAT(exported("Interval,GMTIntervalEnd,Settlement Location,LMP\n06/05/2025 01:00:00,06/05/2025 06:00:00,HUB,7")
                  .periods,
              ElementsAre("2025-06-05T00:00-05:00"));
}

TEST_F(Publishers, OmieCountsItsPeriodsAcrossOrDown) {
  const auto across = [](int count, const std::function<std::string(int)>& cell) {
    std::string row;
    for (int k = 0; k < count; ++k) row += ";" + cell(k);
    return row + ";\n";
  };
  const auto report = [&](const std::string& date, int count, const std::string& unit) {
    return fmt("OMIE - Mercado;Fecha :01/01/2025 - 13:00;;{};Precio;;\n\n", date) +
           across(count, [](int k) { return fmt("{}", k + 1); }) +
           fmt("Precio marginal en el sistema espa\xF1ol ({})", unit) +
           across(count, [](int k) { return fmt("  {},00", k); }) +
           fmt("Precio marginal en el sistema portugu\xE9s ({})", unit) +
           across(count, [](int k) { return fmt("  {},00", k + 200); });
  };
  const Case spring = exported(report("30/03/2025", 23, "EUR/MWh"), ", node = 'ES'");
  EXPECT_EQ(spring.substation.price, counting(23));
  EXPECT_EQ(spring.periods[2], "2025-03-30T03:00+02:00");
  EXPECT_EQ(exported(report("26/10/2025", 100, "EUR/MWh"), ", node = 'Portugal'").substation.price, counting(100, 200));
  const Case old = exported(report("05/06/2009", 24, "Cent/kWh"), ", node = 'ES'");
  EXPECT_EQ(old.substation.price[3], 30);
  EXPECT_EQ(old.periods[0], "2009-06-05T00:00+02:00");
  const std::string list =
      "MARGINALPDBC;\n" + rows(24, [](int k) { return fmt("2025;06;18;{};1.25;{};", k + 1, k); }) + "*\n";
  EXPECT_EQ(exported(list, ", node = 'ES'").substation.price, counting(24));
  EXPECT_THAT(refusal([&] { return exported(list); }), HasSubstr("set node to one of ES, PT"));
}

class WeatherFiles : public Inputs {
 protected:
  // Without losses, a flat panel's share is its irradiance in kW/m2.
  Case day_in(const std::string& text, const std::string& zone, const std::string& more = "") {
    write("weather", text);
    return load(
        fmt("price = 1\n{}[[retailer]]\nname = 'A'\nbus = 2\ncapacity_mw = 1\nbid_min = 1\navailability = {{ file = "
            "'weather', model = 'pv', losses = 0, power_per_kelvin = 0{} }}",
            zone.empty() ? "" : fmt("[series]\ntimezone = '{}'\n", zone), more),
        {.date = "2025-06-18"});
  }
  Series shares(const std::string& text, const std::string& zone, const std::string& more = "") {
    return day_in(text, zone, more).retailers[0].availability;
  }

  // From 17 to 19 June, light only in the hour that ends at 13.
  static std::string epw(const std::string& comment, int light = 800) {
    return "LOCATION,Town,-,DEU,Own,1,50.0,15.0,1.0,100\nDESIGN CONDITIONS,0\nCOMMENTS 2," + comment +
           "\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n" + rows(72, [&](int k) {
             const int global = k % 24 == 12 ? light : 0;
             return fmt("1999,6,{},{},60,?9,20.0,9,50,99000,0,0,300,{},{},0,0,0,0,0,180,4.0,5", 17 + k / 24, k % 24 + 1,
                        global, global);
           });
  }
};

TEST_F(WeatherFiles, NsrdbsRowsAreInstants) {
  const auto nsrdb = [](const std::string& zones, int minute) {
    return "Source,Latitude,Longitude,Elevation,Time Zone,Local Time Zone\nNSRDB,40,-105,9," + zones +
           "\nYear,Month,Day,Hour,Minute,GHI,Temperature\n" + rows(48, [&](int k) {
             return fmt("2025,6,{},{},{},{},25", 18 + k / 24, k % 24, minute, k == 12 ? 800 : 0);
           });
  };
  const Series on_the_hour = shares(nsrdb("-7,-7", 0), "");
  EXPECT_THAT(Series(on_the_hour.begin() + 10, on_the_hour.begin() + 14), ElementsAre(0, 0.4, 0.4, 0));
  EXPECT_EQ(shares(nsrdb(",-7", 30), "")[12], 0.8);
  const Case in_utc = day_in(nsrdb("0,-7", 30), "");
  EXPECT_EQ(in_utc.periods[5], "2025-06-18T05:00-07:00");
  EXPECT_EQ(in_utc.retailers[0].availability[5], 0.8);
}

TEST_F(WeatherFiles, EpwHoursEndInStandardTime) {
  EXPECT_EQ(shares(epw(""), "")[12], 0.8);
  EXPECT_EQ(shares(epw(""), "Europe/Berlin")[13], 0.8);
  EXPECT_EQ(shares(epw("Irradiance Time Offset (h):-0.83"), "Europe/Berlin")[14], 0.8);
  // Half an hour after noon the sun is 7 degrees off a panel that is tilted by latitude less declination.
  EXPECT_THAT(shares(epw(""), "", ", tilt_deg = 26.6, albedo = 0")[12], DoubleNear(0.8 * std::cos(0.12), 0.002));
  EXPECT_THAT(refusal([&] { return shares(epw("", 9999), ""); }), HasSubstr("GHI is marked as missing"));
}

TEST_F(WeatherFiles, PvgisIsInUtc) {
  const std::string site = "Latitude (decimal degrees):\t50.000\nLongitude (decimal degrees):\t15.000\n";
  const auto hours = [](int year, int minute, const std::string& light, const std::string& dark) {
    return rows(72,
                [&](int k) {
                  return fmt("{}06{}:{:02}{:02},20.5,{}", year, 17 + k / 24, k % 24, minute,
                             k % 24 == 11 ? light : dark);
                }) +
           "\nT2m: 2-m air temperature (degree Celsius)\nPVGIS (c) Someone, 2025\n";
  };
  const std::string typical =
      site + "month,year\n6,2011\ntime(UTC),T2m,G(h),WS10m\n" + hours(2011, 0, "800.0,3", "0.0,3");
  EXPECT_EQ(shares(typical, "Europe/Berlin")[13], 0.8);
  EXPECT_EQ(day_in(typical, "").periods[0], "2025-06-18T00:00+00:00");
  const std::string plane =
      site + "Slope: 30 deg.\ntime,T2m,Gb(i),Gd(i),Gr(i)\n" + hours(2025, 10, "400,90,10", "0,0,0");
  EXPECT_EQ(shares(plane, "Europe/Berlin")[13], 0.5);
  EXPECT_THAT(refusal([&] { return shares(plane, "", ", tilt_deg = 20"); }), HasSubstr("leave out tilt_deg"));
}

}  // namespace
}  // namespace feedermarket::test
