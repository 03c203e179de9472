#include "read/network/opendss/conductors.hpp"

#include <cmath>
#include <numbers>

namespace feedermarket::readers::dss {
namespace {

using std::numbers::pi;

constexpr double kMu0 = 4e-7 * pi;
constexpr double kEpsilon0 = 8.854e-12;

/// I0(a) / I1(a), of the modified Bessel functions. It tends to 1.
Complex bessel_ratio(Complex a) {
  constexpr double kLarge = 35;
  constexpr int kTerms = 100;
  if (std::abs(a) > kLarge) return 1;
  Complex zeroth = 0;
  Complex first = 0;
  Complex term = 1;
  for (int k = 1; k <= kTerms; ++k) {
    zeroth += term;
    first += term * a / (2.0 * k);
    term *= a * a / (4.0 * k * k);
  }
  return zeroth / first;
}

/// The first terms of Carson's series, P + jQ, for his parameters k and theta.
Complex carson_series(double k, double theta) {
  constexpr double kB1 = 1 / (3 * std::numbers::sqrt2);
  constexpr double kB2 = 1.0 / 16;
  constexpr double kB3 = kB1 / 15;
  constexpr double kB4 = kB2 / 24;
  constexpr double kC2 = 1.3659315;
  constexpr double kC4 = kC2 + 1.0 / 4 + 1.0 / 6;
  constexpr double kC0 = 0.6159315;
  const auto plain = [&](int n) { return std::pow(k, n) * std::cos(n * theta); };
  const auto with_log = [&](int n, double c) {
    return (c - std::log(k)) * plain(n) + std::pow(k, n) * theta * std::sin(n * theta);
  };
  return {pi / 8 - kB1 * plain(1) + kB2 * with_log(2, kC2) + kB3 * plain(3) - kB4 * pi / 4 * plain(4),
          (kC0 - std::log(k)) / 2 + kB1 * plain(1) - kB2 * pi / 4 * plain(2) + kB3 * plain(3) - kB4 * with_log(4, kC4)};
}

double distance(const Conductor& a, const Conductor& b) { return std::hypot(a.x - b.x, a.height - b.height); }

class Impedances {
 public:
  Impedances(Earth earth, double hz) : earth_(earth), hz_(hz), per_log_(0, hz * kMu0) {}

  /// Of two currents, at the places of `a` and `b`, whose geometric mean distance is `metres`.
  [[nodiscard]] Complex between(const Conductor& a, const Conductor& b, double metres) const {
    return earth_return(a, b) - per_log_ * std::log(metres);
  }

  [[nodiscard]] double resistance(const Conductor& wire) const {
    if (earth_.model != EarthModel::deri) return wire.ac_ohms;
    const Complex a = Complex(1, 1) * std::sqrt(hz_ * kMu0 / wire.dc_ohms);
    return (wire.dc_ohms * a / 2.0 * bessel_ratio(a)).real();
  }

 private:
  [[nodiscard]] Complex earth_return(const Conductor& a, const Conductor& b) const {
    const double omega_mu = 2 * pi * hz_ * kMu0;
    const double across = a.x - b.x;
    const double down = std::abs(a.height) + std::abs(b.height);
    if (earth_.model == EarthModel::carson)
      return omega_mu / 8 + per_log_ * std::log(carson_depth_metres(earth_.ohm_metres, hz_));
    if (earth_.model == EarthModel::deri) {
      const Complex to_image = down + 2.0 * std::sqrt(earth_.ohm_metres / Complex(0, omega_mu));
      return per_log_ * std::log(std::sqrt(to_image * to_image + across * across));
    }
    const double to_image = std::hypot(across, down);
    return per_log_ * std::log(to_image) +
           omega_mu / pi *
               carson_series(to_image * std::sqrt(omega_mu / earth_.ohm_metres), std::acos(down / to_image));
  }

  Earth earth_;
  double hz_;
  Complex per_log_;  // j omega mu / 2 pi
};

/// From a cable's screen to the centre of another conductor.
double mean_distance(const Conductor::Screen& screen, double between_centres) {
  if (screen.strands == 0) return between_centres;
  return between_centres *
         std::pow(1 - std::pow(screen.radius / between_centres, screen.strands), 1.0 / screen.strands);
}

/// The conductors come first, and then their screens.
Matrix ohms_of(const std::vector<Conductor>& conductors, const Impedances& impedances) {
  const int count = static_cast<int>(conductors.size());
  std::vector<const Conductor*> places;
  places.reserve(2 * conductors.size());
  for (const Conductor& conductor : conductors) places.push_back(&conductor);
  for (const Conductor& conductor : conductors) {
    if (conductor.screen) places.push_back(&conductor);
  }
  Matrix ohms(static_cast<int>(places.size()));
  for (int i = 0; i < ohms.size(); ++i) {
    const Conductor& a = *places[i];
    const std::optional<Conductor::Screen> screen = i < count ? std::nullopt : a.screen;
    ohms(i, i) = screen ? screen->ohms + impedances.between(a, a, screen->mean_radius)
                        : impedances.resistance(a) + impedances.between(a, a, a.mean_radius);
    for (int j = 0; j < i; ++j) {
      const Conductor& b = *places[j];
      double metres = distance(a, b);
      if (screen && j < count) metres = &a == &b ? screen->radius : mean_distance(*screen, metres);
      ohms(i, j) = impedances.between(a, b, metres);
      ohms(j, i) = ohms(i, j);
    }
  }
  return ohms;
}

// A screen keeps a cable's field to itself. Bare wires see each other, and their images in the surface.
Matrix farads_of(const std::vector<Conductor>& conductors) {
  const int count = static_cast<int>(conductors.size());
  Matrix coefficients(count);
  const bool are_cables = conductors.front().screen.has_value();
  for (int i = 0; i < count; ++i) {
    const Conductor& a = conductors[i];
    if (are_cables) coefficients(i, i) = a.screen ? a.screen->farads : 0;
    for (int j = 0; j < count && !are_cables; ++j) {
      const Conductor& b = conductors[j];
      coefficients(i, j) = std::log(std::hypot(a.x - b.x, a.height + b.height) / (i == j ? a.radius : distance(a, b))) /
                           (2 * pi * kEpsilon0);
    }
  }
  return are_cables ? coefficients : coefficients.inverse().value_or(Matrix(count));
}

}  // namespace

LineConstants constants_of(const std::vector<Conductor>& conductors, int kept, Earth earth, double hz) {
  LineConstants constants{ohms_of(conductors, Impedances(earth, hz)), farads_of(conductors)};
  while (constants.ohms.size() > kept) constants.ohms = constants.ohms.with_grounded(constants.ohms.size() - 1);
  while (constants.farads.size() > kept) constants.farads = constants.farads.without(kept);
  return constants;
}

double coaxial_farads(double relative_permittivity, double outer_radius, double inner_radius) {
  return 2 * pi * kEpsilon0 * relative_permittivity / std::log(outer_radius / inner_radius);
}

double carson_depth_metres(double ohm_metres, double hz) {
  constexpr double kFactor = 658.5;
  return kFactor * std::sqrt(ohm_metres / hz);
}

}  // namespace feedermarket::readers::dss
