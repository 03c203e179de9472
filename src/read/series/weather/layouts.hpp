#pragma once

#include <optional>

#include "read/series/times.hpp"
#include "read/series/weather/models.hpp"
#include "read/table/table.hpp"

namespace feedermarket::readers {

/// A quantity in a weather file.
struct Measure {
  std::string name;
  int column = kNoColumn;          ///< kNoColumn if the file lacks it.
  double missing_from = kNoLimit;  ///< EPW marks a gap with a run of nines.
};

/// A weather file of any publisher, in one form.
struct WeatherFile {
  std::optional<Table> table;  ///< Unless its columns have no header.
  Site site;
  Seconds offset = 0;                   ///< Of the stamps, from UTC.
  std::optional<Seconds> local_offset;  ///< Of the station's standard time.
  /// The start of the step that each row stands for.
  Times times;
  /// From there to the moment that the row's values are for.
  Seconds moment_in_step = 0;
  /// Whether each row is a reading at the instant that its step starts, and so says as much of the step before.
  bool rows_are_on_edges = false;
  bool is_typical_year = false;
  Measure global;
  Measure direct;
  Measure diffuse;
  std::vector<Measure> on_panels;  ///< Parts that add up to the irradiance on a plane that the file has chosen.
  Measure temperature;
  Measure wind;
  double wind_height_m = 10;
};

/// Nothing if the sheet is not a TMY3, NSRDB, EPW or PVGIS file.
std::optional<WeatherFile> open_weather_file(const SheetPointer& sheet);

}  // namespace feedermarket::readers
