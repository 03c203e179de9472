#pragma once

#include <optional>
#include <variant>

#include "io/series/choice.hpp"
#include "io/series/track.hpp"
#include "io/series/weather/models.hpp"
#include "io/table/table.hpp"

namespace feedermarket::io {

struct WeatherChoice {
  std::variant<std::monostate, PvModel, WindModel> model;  ///< Without one, the series is a column as it stands.
  std::optional<bool> typical_year;
};

/// The series of a TMY3, NSRDB, EPW or PVGIS file, or nothing if the sheet is none of them.
std::optional<Track> read_weather(const SheetPointer& sheet, const SeriesChoice& choice, const WeatherChoice& weather);

}  // namespace feedermarket::io
