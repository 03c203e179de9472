#include "read/network/opendss/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

constexpr double kFootMetres = 0.3048;

double or_one(double unit_metres) { return unit_metres > 0 ? unit_metres : 1; }

// In the file's units. What is 0 has not been given.
struct WireProperties {
  double dc_ohms = 0;
  double ac_ohms = 0;
  double mean_radius = 0;
  double radius = 0;
  double capacitive_radius = 0;
  double ohms_unit_metres = 0;
  double mean_radius_unit_metres = 0;
  double radius_unit_metres = 0;
  double normal_amperes = 0;
  // Of a cable.
  double permittivity = 2.3;
  double insulation_layer = 0;
  double insulation_diameter = 0;
  double cable_diameter = 0;
  int strands = 2;
  double strand_diameter = 0;
  double strand_mean_radius = 0;
  double strand_ohms = 0;
  double tape_diameter = 0;
  double tape_layer = 0;
  double tape_lap_percent = 20;
};

class Wire : public ObjectWith<WireProperties> {
 public:
  void set(const Value& value, Library& /*library*/) override {
    constexpr int kMostStrands = 1000;
    const std::string_view name = value.name();
    set_number(value, {{"rdc", &dc_ohms},
                       {"rac", &ac_ohms},
                       {"gmrac", &mean_radius},
                       {"radius", &radius},
                       {"capradius", &capacitive_radius},
                       {"normamps", &normal_amperes},
                       {"epsr", &permittivity},
                       {"inslayer", &insulation_layer},
                       {"diains", &insulation_diameter},
                       {"diacable", &cable_diameter},
                       {"diastrand", &strand_diameter},
                       {"gmrstrand", &strand_mean_radius},
                       {"rstrand", &strand_ohms},
                       {"diashield", &tape_diameter},
                       {"tapelayer", &tape_layer},
                       {"tapelap", &tape_lap_percent}});
    if (name == "diam") radius = value.number() / 2;
    if (name == "k") strands = value.whole(1, kMostStrands);
    if (name == "runits") ohms_unit_metres = value.unit_metres();
    if (name == "gmrunits") mean_radius_unit_metres = value.unit_metres();
    if (name == "radunits") radius_unit_metres = value.unit_metres();
  }

  [[nodiscard]] Conductor conductor(std::string_view class_name) const {
    constexpr double kAcOverDc = 1.02;
    Conductor found{.dc_ohms = (dc_ohms > 0 ? dc_ohms : ac_ohms / kAcOverDc) / or_one(ohms_unit_metres),
                    .ac_ohms = (ac_ohms > 0 ? ac_ohms : dc_ohms * kAcOverDc) / or_one(ohms_unit_metres),
                    .radius = radius_unit() * (radius > 0 ? radius : mean_radius / kMeanRadiusShare),
                    .mean_radius = mean_radius_unit() * (mean_radius > 0 ? mean_radius : radius * kMeanRadiusShare)};
    found.normal_amperes = normal_amperes;
    if (capacitive_radius > 0) found.radius = radius_unit() * capacitive_radius;
    if (class_name == "cndata") found.screen = strand_screen();
    if (class_name == "tsdata") found.screen = tape_screen();
    if (found.screen)
      found.screen->farads =
          coaxial_farads(permittivity, insulation_diameter / 2, insulation_diameter / 2 - insulation_layer);
    return found;
  }

 private:
  static constexpr double kMeanRadiusShare = 0.7788;  // Of a solid round wire.

  [[nodiscard]] double radius_unit() const {
    return or_one(radius_unit_metres > 0 ? radius_unit_metres : mean_radius_unit_metres);
  }
  [[nodiscard]] double mean_radius_unit() const {
    return mean_radius_unit_metres > 0 ? mean_radius_unit_metres : radius_unit();
  }

  [[nodiscard]] Conductor::Screen strand_screen() const {
    const double circle = radius_unit() * (cable_diameter - strand_diameter) / 2;
    const double own =
        mean_radius_unit() * (strand_mean_radius > 0 ? strand_mean_radius : kMeanRadiusShare * strand_diameter / 2);
    return {.strands = strands,
            .ohms = strand_ohms / or_one(ohms_unit_metres) / strands,
            .radius = circle,
            .mean_radius = circle * std::pow(own * strands / circle, 1.0 / strands)};
  }

  [[nodiscard]] Conductor::Screen tape_screen() const {
    constexpr double kCopperOhmMetres = 2.3718e-8;
    const double area = std::numbers::pi * tape_diameter * tape_layer * radius_unit() * radius_unit() *
                        std::sqrt(50 / (100 - tape_lap_percent));
    const double circle = radius_unit() * (tape_diameter - tape_layer) / 2;
    return {.ohms = kCopperOhmMetres / area, .radius = circle, .mean_radius = circle};
  }
};

/// The property is "wire", "cncable" or "tscable", or the plural.
Conductor conductor_named(const Value& value, const Library& library) {
  const std::string_view class_name = value.name().starts_with("cn")   ? "cndata"
                                      : value.name().starts_with("ts") ? "tsdata"
                                                                       : "wiredata";
  return library.object<Wire>(class_name, value).conductor(class_name);
}

class Spacing : public ObjectWith<Geometry> {
 public:
  Spacing() { set_unit(kFootMetres); }

  void set(const Value& value, Library& /*library*/) override {
    const std::string_view name = value.name();
    if (name == "nconds") places.resize(value.whole(1, kMostConductors), Place(places[0]));
    if (name == "nphases") phases = value.whole(1, kMostConductors);
    if (name == "units") set_unit(or_one(value.unit_metres()));
    if (!is_one_of(name, "x h")) return;
    const std::vector<double> numbers = value.numbers();
    if (numbers.size() != places.size()) value.refuse("give one number for each of its nconds conductors");
    for (std::size_t k = 0; k < places.size(); ++k) (name == "x" ? places[k].x : places[k].height) = numbers[k];
  }

 private:
  void set_unit(double metres) {
    for (Place& place : places) place.unit_metres = metres;
  }
};

class LineGeometry : public ObjectWith<Geometry> {
 public:
  void set(const Value& value, Library& library) override {
    const std::string_view name = value.name();
    if (name == "nconds") places.assign(value.whole(1, kMostConductors), {});
    if (name == "nphases") phases = value.whole(1, kMostConductors);
    if (name == "reduce") reduces = value.flag();
    if (name == "cond") chosen_ = value.whole(1, static_cast<int>(places.size())) - 1;
    if (is_one_of(name, "spacing wires cncables tscables")) set_all(value, library);
    Place& place = places[std::min(chosen_, places.size() - 1)];
    set_number(value, {{"x", &place.x}, {"h", &place.height}, {"normamps", &normal_amperes}});
    if (is_one_of(name, "wire cncable tscable")) place.conductor = conductor_named(value, library);
    if (name == "units") last_unit_metres_ = or_one(value.unit_metres());
    if (name == "units" || (is_one_of(name, "cond x h") && place.unit_metres == 0))
      place.unit_metres = last_unit_metres_;
  }

 private:
  std::size_t chosen_ = 0;
  double last_unit_metres_ = kFootMetres;
};

}  // namespace

void Geometry::set_all(const Value& value, const Library& library) {
  if (value.name() == "spacing") {
    const Geometry& spacing = library.object<Spacing>("linespacing", value);
    places.resize(spacing.places.size());
    for (std::size_t k = 0; k < places.size(); ++k)
      places[k] = {places[k].conductor, spacing.places[k].x, spacing.places[k].height, spacing.places[k].unit_metres};
    phases = spacing.phases;
    return;
  }
  // After cables, `wires` gives the bare neutrals alone.
  const bool follows_cables = value.name() == "wires" && places[0].conductor.value_or(Conductor()).screen;
  const std::vector<Value> names = value.items();
  const std::size_t first = follows_cables ? phases : 0;
  if (first + names.size() > places.size())
    value.refuse("give no more than there are conductors, and give the spacing or nconds first");
  for (std::size_t k = 0; k < names.size(); ++k) places[first + k].conductor = conductor_named(names[k], library);
}

LineConstants Geometry::constants(Earth earth, const Builder& builder) const {
  if (phases > std::ssize(places)) builder.refuse("its geometry has more phases than conductors; raise nconds");
  std::vector<Conductor> conductors;
  for (const Place& place : places) {
    if (!place.conductor)
      builder.refuse(fmt("conductor {} of its geometry has no wire; give it one", conductors.size() + 1));
    Conductor conductor = *place.conductor;
    conductor.x = place.x * place.unit_metres;
    conductor.height = place.height * place.unit_metres;
    const auto is_at_same_place = [&](const Conductor& other) {
      return other.x == conductor.x && other.height == conductor.height;
    };
    const bool is_overhead = !(conductors.empty() ? conductor : conductors.front()).screen;
    if (std::ranges::any_of(conductors, is_at_same_place) || (is_overhead && conductor.height <= 0))
      builder.refuse(fmt("conductor {} of its geometry lies in the ground, or where another does; check its x and h",
                         conductors.size() + 1));
    conductors.push_back(conductor);
  }
  earth.model = earth_model.value_or(earth.model);
  earth_model = earth.model;
  return constants_of(conductors, kept(), earth, builder.library().frequency_hz);
}

EarthModel earth_model_of(const Value& value) {
  const std::string_view name = value.choice("carson fullcarson deri");
  return name == "carson" ? EarthModel::carson : name == "deri" ? EarthModel::deri : EarthModel::full_carson;
}

std::vector<Class> geometry_classes() {
  return {{"wiredata",
           "rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons ratings capradius like",
           make_object<Wire>},
          {"cndata",
           "k diastrand gmrstrand rstrand epsr inslayer diains diacable rdc rac runits gmrac gmrunits radius radunits "
           "normamps emergamps diam seasons ratings capradius like",
           make_object<Wire>},
          {"tsdata",
           "diashield tapelayer tapelap epsr inslayer diains diacable rdc rac runits gmrac gmrunits radius radunits "
           "normamps emergamps diam seasons ratings capradius like",
           make_object<Wire>},
          {"linespacing", "nconds nphases x h units like", make_object<Spacing>},
          {"linegeometry",
           "nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable tscable cncables "
           "tscables seasons ratings linetype like",
           make_object<LineGeometry>}};
}

}  // namespace feedermarket::readers::dss
