#pragma once

#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "io/series/exports.hpp"

namespace feedermarket::io {

struct PvModel {
  double tilt_deg = 0;
  double azimuth_deg = 180;  ///< Clockwise from north.
  double albedo = 0.2;
  double noct_c = 45;
  double power_per_kelvin = -0.004;
  double losses = 0.14;
};

struct WindModel {
  double hub_height_m = 80;
  std::optional<double> measured_height_m;  ///< The file's usual one if not set.
  double shear_exponent = 1.0 / 7;
  double cut_in_m_per_s = 3;
  double rated_m_per_s = 12;
  double cut_out_m_per_s = 25;
  std::vector<std::pair<double, double>> power_curve;  ///< Rising speeds and their shares. Replaces the three speeds.
};

struct WeatherChoice {
  std::variant<std::monostate, PvModel, WindModel> model;  ///< Without one, the series is a column as it stands.
  std::optional<bool> typical_year;
};

/// The series of a TMY3 or NSRDB file, or nothing if the sheet is neither.
std::optional<Track> read_weather(const SheetPointer& sheet, const SeriesChoice& choice, const WeatherChoice& weather);

}  // namespace feedermarket::io
