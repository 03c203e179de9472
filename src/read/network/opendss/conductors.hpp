#pragma once

#include <vector>

#include "circuit/matrix.hpp"
#include "read/network/opendss/object.hpp"

namespace feedermarket::readers::dss {

/// A bare wire, or the core of a cable. Lengths are in metres, and resistances in ohms for each metre.
struct Conductor {
  /// The concentric strands or the tape around a cable's core, which are grounded.
  struct Screen {
    int strands = 0;  ///< 0 for a tape.
    double ohms = 0;
    double radius = 0;
    double mean_radius = 0;  ///< Geometric.
    double farads = 0;       ///< From the core, for each metre.
  };

  double x = 0;
  double height = 0;
  double dc_ohms = 0;
  double ac_ohms = 0;
  double radius = 0;       ///< For its capacitance.
  double mean_radius = 0;  ///< Geometric.
  std::optional<Screen> screen;
  double normal_amperes = 0;
};

struct Earth {
  EarthModel model = EarthModel::deri;
  double ohm_metres = 100;
};

/// For each unit of length.
struct LineConstants {
  Matrix ohms;
  Matrix farads;
};

/// For each metre. All conductors after the first `kept` are grounded, and left out.
LineConstants constants_of(const std::vector<Conductor>& conductors, int kept, Earth earth, double hz);

/// For each metre of a cable's insulation.
double coaxial_farads(double relative_permittivity, double outer_radius, double inner_radius);

/// How deep the earth's return current flows, in Carson's model.
double carson_depth_metres(double ohm_metres, double hz);

}  // namespace feedermarket::readers::dss
