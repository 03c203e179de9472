#pragma once

#include <optional>
#include <variant>

#include "read/series/choice.hpp"
#include "read/series/timed_column.hpp"
#include "read/series/weather/models.hpp"
#include "read/table/table.hpp"

namespace feedermarket::readers {

struct WeatherChoice {
  std::variant<std::monostate, PvModel, WindModel> model;  ///< Without one, the series is a column as it stands.
  std::optional<bool> typical_year;
};

/// The series of a TMY3, NSRDB, EPW or PVGIS file, or nothing if the sheet is none of them.
std::optional<TimedColumn> read_weather(const SheetPointer& sheet, const SeriesChoice& choice,
                                        const WeatherChoice& weather);

}  // namespace feedermarket::readers
