#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "read/time/clock.hpp"

// From weather to a plant's output, as a share of its capacity.
namespace feedermarket::readers {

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

struct Site {
  double latitude_deg = 0;
  double longitude_deg = 0;
};

/// In W/m2.
struct Sunlight {
  double global_horizontal = 0;
  double direct_normal = 0;
  double diffuse_horizontal = 0;
};

/// The beam at the sun's angle, an even sky's diffuse light and what the ground reflects, in W/m2.
double irradiance_on_panels(const PvModel& model, const Site& site, Seconds instant, const Sunlight& light);
double pv_share(const PvModel& model, double irradiance_w_per_m2, double air_c);
double wind_share(const WindModel& model, double hub_speed_m_per_s);

}  // namespace feedermarket::readers
