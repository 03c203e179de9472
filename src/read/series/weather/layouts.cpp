#include "read/series/weather/layouts.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "read/series/table_times.hpp"

namespace feedermarket::readers {
namespace {

constexpr int kMostRowsAboveWeather = 40;
constexpr double kMostOffsetHours = 14;
constexpr std::string_view kTimeOffsetLabel = "Irradiance Time Offset";

Seconds seconds_in(double hours) { return std::llround(hours * kHour); }

double station_value(const Sheet& sheet, int row, int column, std::string_view what, double most) {
  Number number = sheet.number(row, column);
  if (const auto plain = parse_plain_number(sheet.cell(row, column))) number = {*plain};
  if (!number.problem.empty() || std::abs(number.value) > most) {
    refuse(fmt("{}:{}", sheet.name(), sheet.line(row)),
           fmt("the station's {} is {}; keep the lines above the header as they were downloaded", what,
               in_quotes(sheet.cell(row, column))));
  }
  return number.value;
}

Site site_in(const Sheet& sheet, int row, int latitude_column, int longitude_column) {
  return {station_value(sheet, row, latitude_column, "latitude", 90),
          station_value(sheet, row, longitude_column, "longitude", 180)};
}

Seconds offset_in(const Sheet& sheet, int row, int column) {
  return seconds_in(station_value(sheet, row, column, "time zone", kMostOffsetHours));
}

// The nearest line above the header with a few numbers in it.
int station_row(const Table& table) {
  for (int row = table.header_row() - 1; row > 0; --row) {
    int numbers = 0;
    for (int k = 0; k < table.sheet().width(row); ++k) numbers += looks_like_number(table.sheet().cell(row, k)) ? 1 : 0;
    if (numbers >= 3) return row;
  }
  return 0;
}

// The number in a line such as "Latitude (decimal degrees): 45.000", near the top.
std::optional<double> labelled_number(const Sheet& sheet, std::string_view label) {
  for (int row = 0; row < std::min(sheet.rows(), kMostRowsAboveWeather); ++row) {
    for (int column = 0; column < sheet.width(row); ++column) {
      const std::string_view cell = sheet.cell(row, column);
      if (!key_of(cell).starts_with(key_of(label))) continue;
      const std::string_view own = trimmed(cell.substr(std::min(cell.find(':'), cell.size() - 1) + 1));
      std::string value(own.empty() ? sheet.cell(row, column + 1) : own);
      std::ranges::replace(value, ',', '.');
      return parse_plain_number(value);
    }
  }
  return std::nullopt;
}

bool has_all(const Table& table, const Words& names) {
  return std::ranges::all_of(names, [&](std::string_view name) { return table.find(name) != kNoColumn; });
}

Measure measure(const Table& table, const Words& names) { return {std::string(names[0]), table.find_any(names)}; }

void shift(Times& times, Seconds by) {
  for (RowTime& row : times.rows) row.time += by;
}

// A typical year takes each month from whichever year suits it.
bool is_patchwork(const Times& times) {
  std::set<int> years;
  std::set<std::pair<int, int>> months;
  for (const RowTime& row : times.rows) {
    const CivilDate date = to_civil(date_of(row.time));
    years.insert(date.year);
    months.emplace(date.year, date.month);
  }
  return years.size() > 2 && months.size() <= 12;
}

// If there is one row an hour, at some minutes past it, each stands for the hour that it falls in. Returns those
// minutes, in seconds.
Seconds move_to_whole_hours(Times& times) {
  const auto past_the_hour = [](const RowTime& row) { return (row.time % kHour + kHour) % kHour; };
  const Seconds past = times.rows.empty() ? 0 : past_the_hour(times.rows[0]);
  if (!std::ranges::all_of(times.rows, [&](const RowTime& row) { return past_the_hour(row) == past; })) return 0;
  shift(times, -past);
  return past;
}

// The file's own zone is applied later, so the stamps are taken as they stand.
Times stamps_in(const Table& table, const std::vector<int>& rows, const TimeColumns& columns) {
  return read_times(table, rows, columns, {.clock = Clock(), .marks = Marks::start, .order = DateOrder::month_first});
}

std::optional<WeatherFile> open_tmy3(const SheetPointer& sheet) {
  const Words time{"Date (MM/DD/YYYY)", "Time (HH:MM)"};
  const Table table(sheet, time);
  if (table.header_row() < 1 || !has_all(table, time)) return std::nullopt;
  const int station = station_row(table);
  WeatherFile file{.table = table,
                   .site = site_in(*sheet, station, 4, 5),
                   .offset = offset_in(*sheet, station, 3),
                   .times = stamps_in(table, table.rows_of_any_width(),
                                      {.date = {table.find(time[0])}, .clock = table.find(time[1])}),
                   .moment_in_step = kHour / 2,
                   .is_typical_year = true,
                   .global = measure(table, {"GHI (W/m^2)"}),
                   .direct = measure(table, {"DNI (W/m^2)"}),
                   .diffuse = measure(table, {"DHI (W/m^2)"}),
                   .temperature = measure(table, {"Dry-bulb (C)"}),
                   .wind = measure(table, {"Wspd (m/s)"})};
  file.local_offset = file.offset;
  shift(file.times, -kHour);  // A stamp ends its hour.
  return file;
}

// "Time Zone" is that of the stamps, which may be UTC, and "Local Time Zone" is the station's. Either may be empty.
void read_nsrdb_station(const Table& table, WeatherFile& file) {
  const Sheet& sheet = table.sheet();
  const int station = station_row(table);
  const int names = std::max(station - 1, 0);
  const auto column_of = [&](std::string_view name) {
    for (int k = 0; k < sheet.width(names); ++k) {
      if (key_of(sheet.cell(names, k)) == key_of(name) && !is_blank(sheet.cell(station, k))) return k;
    }
    return kNoColumn;
  };
  file.site = site_in(sheet, station, column_of("Latitude"), column_of("Longitude"));
  const int of_stamps = column_of("Time Zone");
  const int of_station = column_of("Local Time Zone");
  file.offset = offset_in(sheet, station, of_stamps != kNoColumn ? of_stamps : of_station);
  file.local_offset = offset_in(sheet, station, of_station != kNoColumn ? of_station : of_stamps);
}

std::optional<WeatherFile> open_nsrdb(const SheetPointer& sheet) {
  const Words time{"Year", "Month", "Day", "Hour", "Minute"};
  const Table table(sheet, time);
  if (table.header_row() < 2 || !has_all(table, time)) return std::nullopt;
  WeatherFile file{.table = table,
                   .global = measure(table, {"GHI"}),
                   .direct = measure(table, {"DNI"}),
                   .diffuse = measure(table, {"DHI"}),
                   .temperature = measure(table, {"Temperature", "Air Temperature"}),
                   .wind = measure(table, {"Wind Speed"}),
                   .wind_height_m = 2};
  // Any table may have its time in five columns, below a title.
  if (file.global.column == kNoColumn && file.direct.column == kNoColumn && file.wind.column == kNoColumn &&
      !key_of(sheet->cell(0, 0)).starts_with("source")) {
    return std::nullopt;
  }
  read_nsrdb_station(table, file);
  file.times = stamps_in(table, table.rows_of_any_width(),
                         {.date = {table.find("Year"), table.find("Month"), table.find("Day")},
                          .clock = table.find("Hour"),
                          .minute = table.find("Minute")});
  file.moment_in_step = move_to_whole_hours(file.times);
  file.rows_are_on_edges = file.moment_in_step == 0;
  file.is_typical_year = is_patchwork(file.times);
  return file;
}

// A typical year with light on the horizontal, or a run of real hours with light on a plane. Both are in UTC.
std::optional<WeatherFile> open_pvgis(const SheetPointer& sheet) {
  const auto latitude = labelled_number(*sheet, "Latitude (decimal degrees)");
  const auto longitude = labelled_number(*sheet, "Longitude (decimal degrees)");
  if (!latitude || !longitude) return std::nullopt;
  const Table table(sheet, {"time", "T2m", "WS10m"});
  if (!has_all(table, {"time", "T2m"})) return std::nullopt;
  const int time = table.find("time");
  std::vector<int> rows = table.rows_of_any_width();
  // A legend follows the rows.
  const auto is_legend = [&](int row) {
    return !sheet->cell(row, time).empty() && !is_digit(sheet->cell(row, time)[0]);
  };
  std::erase_if(rows, [&](int row) { return is_legend(row) || sheet->width(row) == 1; });
  WeatherFile file{.table = table,
                   .site = {*latitude, *longitude},
                   .times = stamps_in(table, rows, {.date = {time}}),
                   .global = measure(table, {"G(h)"}),
                   .direct = measure(table, {"Gb(n)"}),
                   .diffuse = measure(table, {"Gd(h)"}),
                   .temperature = measure(table, {"T2m"}),
                   .wind = measure(table, {"WS10m"})};
  for (const std::string_view part : has_all(table, {"G(i)"}) ? Words{"G(i)"} : Words{"Gb(i)", "Gd(i)", "Gr(i)"}) {
    if (file.global.column == kNoColumn) file.on_panels.push_back(measure(table, {part}));
  }
  file.moment_in_step =
      move_to_whole_hours(file.times) + seconds_in(labelled_number(*sheet, kTimeOffsetLabel).value_or(0));
  file.is_typical_year = file.on_panels.empty();
  return file;
}

Times epw_times(const Sheet& sheet, int first_row) {
  Times times{.timing = Timing::dated};
  for (int row = first_row; row < sheet.rows(); ++row) {
    const auto count = [&](int column) { return count_in(sheet.cell(row, column)).value_or(0); };
    const std::optional<Date> date = to_date({count(0), count(1), count(2)});
    if (date && count(3) >= 1 && count(3) <= 24) {
      times.rows.push_back({.row = row, .line = sheet.line(row), .time = *date * kDay + (count(3) - 1) * kHour});
    } else {
      times.unreadable_lines.push_back(sheet.line(row));
    }
  }
  return times;
}

// EnergyPlus's format has no header. Its columns have fixed places, and its hours end at 1 to 24.
std::optional<WeatherFile> open_epw(const SheetPointer& sheet) {
  const auto row_starting = [&](std::string_view key) {
    for (int row = 0; row < std::min(sheet->rows(), kMostRowsAboveWeather); ++row) {
      if (key_of(sheet->cell(row, 0)) == key) return row;
    }
    return -1;
  };
  const int location = row_starting("location");
  const int periods = row_starting("dataperiods");
  if (location < 0 || periods < 0) return std::nullopt;
  if (count_in(sheet->cell(periods, 2)) != 1) {
    refuse(fmt("{}:{}", sheet->name(), sheet->line(periods)),
           fmt("the file has {} rows an hour; give an hourly one", in_quotes(sheet->cell(periods, 2))));
  }
  WeatherFile file{.site = site_in(*sheet, location, 6, 7),
                   .offset = offset_in(*sheet, location, 8),
                   .times = epw_times(*sheet, periods + 1),
                   .moment_in_step = kHour / 2,
                   .is_typical_year = true,
                   .global = {"GHI", 13, 9999},
                   .direct = {"DNI", 14, 9999},
                   .diffuse = {"DHI", 15, 9999},
                   .temperature = {"Temperature", 6, 99.9},
                   .wind = {"Wind Speed", 21, 999}};
  file.local_offset = file.offset;
  // PVGIS writes its rows in UTC here too, whatever zone it gives the station.
  const std::optional<double> pvgis_hours = labelled_number(*sheet, kTimeOffsetLabel);
  if (pvgis_hours || (sheet->cell(location, 1) == "unknown" && sheet->cell(location, 4) == "ECMWF/ERA"))
    file.offset = 0;
  if (pvgis_hours) file.moment_in_step = kHour + seconds_in(*pvgis_hours);
  return file;
}

}  // namespace

std::optional<WeatherFile> open_weather_file(const SheetPointer& sheet) {
  for (const auto open : {open_epw, open_pvgis, open_tmy3, open_nsrdb}) {
    if (auto file = open(sheet)) return file;
  }
  return std::nullopt;
}

}  // namespace feedermarket::readers
