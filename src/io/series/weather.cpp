#include "io/series/weather.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

namespace feedermarket::io {
namespace {

constexpr double kDegree = std::numbers::pi / 180;
constexpr double kStandardIrradiance = 1000;
constexpr double kMissingBelow = -900;  // The files mark a gap with -9900 or -9999.

struct Layout {
  Words time;
  Words global;
  Words direct;
  Words diffuse;
  Words temperature;
  Words wind;
  double wind_height_m;
};

const Layout kTmy3{{"Date (MM/DD/YYYY)", "Time (HH:MM)"},
                   {"GHI (W/m^2)"},
                   {"DNI (W/m^2)"},
                   {"DHI (W/m^2)"},
                   {"Dry-bulb (C)"},
                   {"Wspd (m/s)"},
                   10};
const Layout kNsrdb{{"Year", "Month", "Day", "Hour", "Minute"}, {"GHI"},        {"DNI"}, {"DHI"},
                    {"Temperature", "Air Temperature"},         {"Wind Speed"}, 2};

struct Station {
  double latitude_deg = 0;
  double longitude_deg = 0;
  Seconds offset = 0;        // Of the stamps.
  Seconds local_offset = 0;  // Of its standard time.
};

// The cosine of the sun's angle to a plane's normal, from Spencer's series for declination and the equation of time.
double incidence(const Station& station, Seconds instant, double tilt, double azimuth) {
  const Date date = date_of(instant);
  const double hours = static_cast<double>(instant - date * kDay) / kHour;
  const double year = 2 * std::numbers::pi / 365.2422 * (static_cast<double>(date) + (hours - 12) / 24);
  const double declination = 0.006918 - 0.399912 * std::cos(year) + 0.070257 * std::sin(year) -
                             0.006758 * std::cos(2 * year) + 0.000907 * std::sin(2 * year);
  const double sundial = 0.000075 + 0.001868 * std::cos(year) - 0.032077 * std::sin(year) -
                         0.014615 * std::cos(2 * year) - 0.040849 * std::sin(2 * year);
  const double hour_angle = ((hours - 12) * 15 + station.longitude_deg) * kDegree + sundial;
  const double latitude = station.latitude_deg * kDegree;
  const double equatorial = std::cos(declination) * std::cos(hour_angle);
  const double up = std::sin(latitude) * std::sin(declination) + std::cos(latitude) * equatorial;
  const double north = std::cos(latitude) * std::sin(declination) - std::sin(latitude) * equatorial;
  const double east = -std::cos(declination) * std::sin(hour_angle);
  return up * std::cos(tilt) + (north * std::cos(azimuth) + east * std::sin(azimuth)) * std::sin(tilt);
}

double wind_share(const WindModel& model, double speed) {
  const auto& curve = model.power_curve;
  if (curve.empty()) {
    if (speed < model.cut_in_m_per_s || speed > model.cut_out_m_per_s) return 0;
    const double idle = std::pow(model.cut_in_m_per_s, 3);
    return std::min((std::pow(speed, 3) - idle) / (std::pow(model.rated_m_per_s, 3) - idle), 1.0);
  }
  if (speed < curve.front().first || speed > curve.back().first) return 0;
  const auto above =
      std::ranges::lower_bound(curve.begin() + 1, curve.end(), speed, {}, &std::pair<double, double>::first);
  const auto below = above - 1;
  return std::lerp(below->second, above->second, (speed - below->first) / (above->first - below->first));
}

class WeatherReader {
 public:
  WeatherReader(const SheetPointer& sheet, const Layout& layout) : layout_(layout), table_(sheet, layout.time) {}

  [[nodiscard]] bool fits() const {
    const auto has = [&](std::string_view name) { return table_.find(name) != kNoColumn; };
    return table_.header_row() >= (is_tmy3() ? 1 : 2) && std::ranges::all_of(layout_.time, has);
  }

  Track read(const SeriesChoice& choice, const WeatherChoice& weather) {
    read_station();
    Times times = is_tmy3() ? tmy3_times() : nsrdb_times();
    std::vector<Number> values;
    for (const RowTime& row : times.rows) {
      problem_.clear();
      double value = 0;
      if (const auto* pv = std::get_if<PvModel>(&weather.model)) {
        value = pv_share(*pv, row);
      } else if (const auto* wind = std::get_if<WindModel>(&weather.model)) {
        const double rise = wind->hub_height_m / wind->measured_height_m.value_or(layout_.wind_height_m);
        value = wind_share(*wind, measured(row, layout_.wind) * std::pow(rise, wind->shear_exponent));
      } else if (choice.column.empty()) {
        refuse(table_.sheet().name(), R"(this is a weather file; give model = "pv" or "wind", or a column)");
      } else {
        value = measured(row, {choice.column});
      }
      values.push_back({value, problem_});
    }
    centre_on_steps(times);
    times.timing =
        weather.typical_year.value_or(is_tmy3() || is_patchwork(times)) ? Timing::typical_year : Timing::dated;
    times.clock = choice.time.clock.value_or(Clock::fixed(station_.offset));
    Track track(table_, "the weather", std::move(times), values);
    track.market_clock = choice.time.clock.value_or(Clock::fixed(station_.local_offset));
    track.is_weather = true;
    return track;
  }

 private:
  [[nodiscard]] bool is_tmy3() const { return &layout_ == &kTmy3; }

  // The nearest line above the header with a few numbers in it.
  [[nodiscard]] int station_row() const {
    for (int row = table_.header_row() - 1; row > 0; --row) {
      int numbers = 0;
      for (int k = 0; k < table_.sheet().width(row); ++k)
        numbers += looks_like_number(table_.sheet().cell(row, k)) ? 1 : 0;
      if (numbers >= 3) return row;
    }
    return 0;
  }

  [[nodiscard]] double station_value(int column, std::string_view what, double most) const {
    const int row = station_row();
    Number number = table_.sheet().number(row, column);
    if (const auto plain = parse_plain_number(table_.sheet().cell(row, column))) number = {*plain};
    if (!number.problem.empty() || std::abs(number.value) > most) {
      refuse(table_.place(row), fmt("the station's {} is {}; keep the lines above the header as they were downloaded",
                                    what, in_quotes(table_.sheet().cell(row, column))));
    }
    return number.value;
  }

  void read_station() {
    const auto column = [&](std::string_view name, int in_tmy3) {
      if (is_tmy3()) return in_tmy3;
      const int names = std::max(station_row() - 1, 0);
      for (int k = 0; k < table_.sheet().width(names); ++k) {
        if (key_of(table_.sheet().cell(names, k)) == key_of(name)) return k;
      }
      return kNoColumn;
    };
    const auto offset = [&](int at) { return std::llround(station_value(at, "time zone", 14) * kHour); };
    station_.latitude_deg = station_value(column("Latitude", 4), "latitude", 90);
    station_.longitude_deg = station_value(column("Longitude", 5), "longitude", 180);
    station_.offset = offset(column("Time Zone", 3));
    const int local = column("Local Time Zone", 3);
    station_.local_offset = local == kNoColumn ? station_.offset : offset(local);
  }

  [[nodiscard]] Times tmy3_times() const {
    Times times = read_stamps(table_, table_.data_rows(), {table_.find(layout_.time[0]), table_.find(layout_.time[1])},
                              {.marks = Marks::start, .order = DateOrder::month_first});
    for (RowTime& row : times.rows) row.time -= kHour / 2;  // The middle of the hour that ends at the stamp.
    return times;
  }

  [[nodiscard]] Times nsrdb_times() const {
    Faults faults;
    Times times;
    for (const int row : table_.data_rows()) {
      const auto part = [&](std::string_view name) {
        const double value = Record{table_, row, faults}.number(name);
        return value >= 0 && value < 10'000 ? static_cast<int>(value) : 0;
      };
      const auto date = to_date({part("Year"), part("Month"), part("Day")});
      if (!date) faults.add(table_.place(row), "Year, Month and Day make no date; correct them");
      times.rows.push_back(
          {.row = row, .time = date.value_or(0) * kDay + part("Hour") * kHour + part("Minute") * kMinute});
    }
    faults.throw_if_any();
    return times;
  }

  // Hourly rows are stamped at half past. Each stands for the hour that it falls in.
  static void centre_on_steps(Times& times) {
    const auto at_half_past = [](const RowTime& row) { return std::abs(row.time % kHour) == kHour / 2; };
    if (!std::ranges::all_of(times.rows, at_half_past)) return;
    for (RowTime& row : times.rows) row.time -= kHour / 2;
  }

  // A typical year takes each month from whichever year suits it.
  static bool is_patchwork(const Times& times) {
    std::set<int> years;
    std::set<std::pair<int, int>> months;
    for (const RowTime& row : times.rows) {
      const CivilDate date = to_civil(date_of(row.time));
      years.insert(date.year);
      months.emplace(date.year, date.month);
    }
    return years.size() > 2 && months.size() <= 12;
  }

  double measured(const RowTime& row, const Words& names) {
    auto [entry, fresh] = columns_.try_emplace(names[0]);
    if (fresh) entry->second = table_.find_any(names) == kNoColumn ? table_.require(names[0]) : table_.find_any(names);
    const Number number = table_.sheet().number(row.row, entry->second);
    if (!number.problem.empty()) problem_ = fmt("has no value, as {} {}", names[0], number.problem);
    if (number.value < kMissingBelow) problem_ = fmt("has no value, as {} is marked as missing; fill it in", names[0]);
    return number.value;
  }

  double pv_share(const PvModel& model, const RowTime& row) {
    double irradiance = measured(row, layout_.global);
    if (const double tilt = model.tilt_deg * kDegree; tilt != 0) {
      const double facing = incidence(station_, row.time - station_.offset, tilt, model.azimuth_deg * kDegree);
      irradiance = measured(row, layout_.direct) * std::max(facing, 0.0) +
                   measured(row, layout_.diffuse) * (1 + std::cos(tilt)) / 2 +
                   irradiance * model.albedo * (1 - std::cos(tilt)) / 2;
    }
    const double cell_c = measured(row, layout_.temperature) + (model.noct_c - 20) / 800 * irradiance;
    const double share = irradiance / kStandardIrradiance * (1 + model.power_per_kelvin * (cell_c - 25));
    return std::clamp(share * (1 - model.losses), 0.0, 1.0);
  }

  const Layout& layout_;
  Table table_;
  Station station_;
  std::map<std::string_view, int> columns_;
  std::string problem_;  // Of the row being read.
};

}  // namespace

std::optional<Track> read_weather(const SheetPointer& sheet, const SeriesChoice& choice, const WeatherChoice& weather) {
  for (const Layout* layout : {&kTmy3, &kNsrdb}) {
    if (WeatherReader reader(sheet, *layout); reader.fits()) return reader.read(choice, weather);
  }
  return std::nullopt;
}

}  // namespace feedermarket::io
