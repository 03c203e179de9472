#include "read/series/weather/weather.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "read/series/weather/layouts.hpp"

namespace feedermarket::readers {
namespace {

constexpr double kMissingBelow = -900;  // NREL's files mark a gap with -9900 or -9999.

// Works out one series, row by row.
class WeatherReader {
 public:
  WeatherReader(const Sheet& sheet, const WeatherFile& file, const SeriesChoice& choice, const WeatherChoice& weather)
      : sheet_(sheet), file_(file), choice_(choice), weather_(weather) {}

  Number value_of(const RowTime& row) {
    problem_.clear();
    double value = 0;
    if (const auto* pv = std::get_if<PvModel>(&weather_.model)) {
      const double irradiance = irradiance_of(*pv, row);
      value = pv_share(*pv, irradiance, measured(row, file_.temperature));
    } else if (const auto* wind = std::get_if<WindModel>(&weather_.model)) {
      const double rise = wind->hub_height_m / wind->measured_height_m.value_or(file_.wind_height_m);
      value = wind_share(*wind, measured(row, file_.wind) * std::pow(rise, wind->shear_exponent));
    } else {
      value = measured(row, chosen_column());
    }
    return {value, problem_};
  }

 private:
  [[nodiscard]] Measure chosen_column() const {
    if (choice_.column.empty())
      refuse(sheet_.name(), R"(this is a weather file; give model = "pv" or "wind", or a column)");
    if (file_.table) return {choice_.column, file_.table->require(choice_.column)};
    Words names;
    for (const Measure* known : {&file_.global, &file_.direct, &file_.diffuse, &file_.temperature, &file_.wind}) {
      if (key_of(known->name) == key_of(choice_.column)) return *known;
      names.push_back(known->name);
    }
    refuse(sheet_.name(), fmt("there is no column {}; {}", choice_.column, suggestion(choice_.column, names)));
  }

  double measured(const RowTime& row, const Measure& measure) {
    const int column = measure.column != kNoColumn ? measure.column : file_.table->require(measure.name);
    const Number number = file_.table ? file_.table->number(row.row, column) : sheet_.number(row.row, column);
    if (!number.problem.empty()) problem_ = fmt("has no value, as {} {}", measure.name, number.problem);
    if (number.value < kMissingBelow || number.value >= measure.missing_from) {
      problem_ = fmt("has no value, as {} is marked as missing; fill it in", measure.name);
    }
    return number.value;
  }

  double irradiance_of(const PvModel& model, const RowTime& row) {
    if (file_.on_panels.empty()) {
      const double global = measured(row, file_.global);
      if (model.tilt_deg == 0) return global;
      const Seconds instant = row.time + file_.moment_in_step - file_.offset;
      return irradiance_on_panels(model, file_.site, instant,
                                  {global, measured(row, file_.direct), measured(row, file_.diffuse)});
    }
    if (model.tilt_deg != 0) {
      refuse(sheet_.name(), "its irradiance is already that on the plane chosen in PVGIS; leave out tilt_deg");
    }
    double irradiance = 0;
    for (const Measure& part : file_.on_panels) irradiance += measured(row, part);
    return irradiance;
  }

  const Sheet& sheet_;
  const WeatherFile& file_;
  const SeriesChoice& choice_;
  const WeatherChoice& weather_;
  std::string problem_;  // Of the row being read.
};

// Between two readings, the mean is half way. Where the later one is missing, as after the last, the earlier holds.
void average_between_readings(const std::vector<RowTime>& rows, std::map<int, Number>& by_row) {
  std::map<Seconds, Number> by_time;
  for (const RowTime& row : rows) by_time[row.time] = by_row[row.row];
  for (const RowTime& row : rows) {
    const auto next = by_time.upper_bound(row.time);
    if (next == by_time.end() || next->first - row.time > kHour || !next->second.problem.empty()) continue;
    by_row[row.row].value = (by_row[row.row].value + next->second.value) / 2;
  }
}

}  // namespace

std::optional<TimedColumn> read_weather(const SheetPointer& sheet, const SeriesChoice& choice,
                                        const WeatherChoice& weather) {
  std::optional<WeatherFile> file = open_weather_file(sheet);
  if (!file) return std::nullopt;
  WeatherReader reader(*sheet, *file, choice, weather);
  std::map<int, Number> by_row;
  for (const RowTime& row : file->times.rows) by_row[row.row] = reader.value_of(row);
  if (file->rows_are_on_edges) average_between_readings(file->times.rows, by_row);
  Times times = std::move(file->times);
  times.timing = weather.typical_year.value_or(file->is_typical_year) ? Timing::typical_year : Timing::dated;
  times.clock = choice.time.clock.value_or(Clock::fixed(file->offset));
  TimedColumn timed_column(sheet->name(), "the weather", std::move(times),
                           [&](const RowTime& row) { return by_row[row.row]; });
  timed_column.market_clock = choice.time.clock;
  if (!timed_column.market_clock && file->local_offset) timed_column.market_clock = Clock::fixed(*file->local_offset);
  timed_column.is_weather = true;
  return timed_column;
}

}  // namespace feedermarket::readers
