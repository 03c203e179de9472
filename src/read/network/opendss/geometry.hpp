#pragma once

#include <optional>
#include <vector>

#include "read/network/opendss/builder.hpp"
#include "read/network/opendss/conductors.hpp"

namespace feedermarket::readers::dss {

/// The conductors on a pole or in a trench, from a LineGeometry, or from a line's own spacing and wires.
struct Geometry {
  struct Place {
    std::optional<Conductor> conductor;
    double x = 0;  ///< In units of `unit_metres`, as is the height.
    double height = 0;
    double unit_metres = 0;
  };

  std::vector<Place> places = std::vector<Place>(kMostPhases);
  int phases = kMostPhases;
  bool reduces = false;
  double normal_amperes = 0;
  /// OpenDSS works a geometry out only once, so all lines that share it get the first one's earth model.
  mutable std::optional<EarthModel> earth_model;

  /// Takes `spacing`, `wires`, `cncables` and `tscables`.
  void set_all(const Value& value, const Library& library);
  /// Its own, or else its first conductor's. 0 if neither has one.
  [[nodiscard]] double rating_amperes() const {
    return normal_amperes > 0 ? normal_amperes : places[0].conductor.value_or(Conductor()).normal_amperes;
  }
  [[nodiscard]] int kept() const { return reduces ? phases : static_cast<int>(places.size()); }
  [[nodiscard]] LineConstants constants(Earth earth, const Builder& builder) const;
};

/// Takes `earthmodel`.
EarthModel earth_model_of(const Value& value);

}  // namespace feedermarket::readers::dss
