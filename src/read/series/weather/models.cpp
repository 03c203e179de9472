#include "read/series/weather/models.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "read/angles.hpp"

namespace feedermarket::readers {
namespace {

// A panel's rating holds at this light and cell temperature, and its NOCT at this light and air temperature.
constexpr double kRatedIrradiance = 1000;
constexpr double kRatedCellC = 25;
constexpr double kNoctIrradiance = 800;
constexpr double kNoctAirC = 20;

// The cosine of the sun's angle to a plane's normal, from Spencer's series for declination and the equation of time.
double incidence(const Site& site, Seconds instant, double tilt, double azimuth) {
  const Date date = date_of(instant);
  const double hours = static_cast<double>(instant - date * kDay) / kHour;
  const double year = 2 * std::numbers::pi / 365.2422 * (static_cast<double>(date) + (hours - 12) / 24);
  const double declination = 0.006918 - 0.399912 * std::cos(year) + 0.070257 * std::sin(year) -
                             0.006758 * std::cos(2 * year) + 0.000907 * std::sin(2 * year);
  const double sundial = 0.000075 + 0.001868 * std::cos(year) - 0.032077 * std::sin(year) -
                         0.014615 * std::cos(2 * year) - 0.040849 * std::sin(2 * year);
  const double hour_angle = ((hours - 12) * 15 + site.longitude_deg) * kDegree + sundial;
  const double latitude = site.latitude_deg * kDegree;
  const double equatorial = std::cos(declination) * std::cos(hour_angle);
  const double up = std::sin(latitude) * std::sin(declination) + std::cos(latitude) * equatorial;
  const double north = std::cos(latitude) * std::sin(declination) - std::sin(latitude) * equatorial;
  const double east = -std::cos(declination) * std::sin(hour_angle);
  return up * std::cos(tilt) + (north * std::cos(azimuth) + east * std::sin(azimuth)) * std::sin(tilt);
}

}  // namespace

double irradiance_on_panels(const PvModel& model, const Site& site, Seconds instant, const Sunlight& light) {
  const double tilt = model.tilt_deg * kDegree;
  const double facing = incidence(site, instant, tilt, model.azimuth_deg * kDegree);
  return light.direct_normal * std::max(facing, 0.0) + light.diffuse_horizontal * (1 + std::cos(tilt)) / 2 +
         light.global_horizontal * model.albedo * (1 - std::cos(tilt)) / 2;
}

double pv_share(const PvModel& model, double irradiance_w_per_m2, double air_c) {
  const double cell_c = air_c + (model.noct_c - kNoctAirC) / kNoctIrradiance * irradiance_w_per_m2;
  const double share = irradiance_w_per_m2 / kRatedIrradiance * (1 + model.power_per_kelvin * (cell_c - kRatedCellC));
  return std::clamp(share * (1 - model.losses), 0.0, 1.0);
}

double wind_share(const WindModel& model, double hub_speed_m_per_s) {
  const double speed = hub_speed_m_per_s;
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

}  // namespace feedermarket::readers
