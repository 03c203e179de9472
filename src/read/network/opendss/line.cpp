// Line and LineCode.
#include <cmath>
#include <numbers>

#include "read/network/opendss/geometry.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

constexpr double kNano = 1e-9;
constexpr double kMicro = 1e-6;
constexpr double kKftMetres = 304.8;
constexpr double kTwoPi = 2 * std::numbers::pi;

/// What lines and line codes have in common, for each unit of length.
struct Impedance {
  int phases = kMostPhases;
  Complex z1_ohm{0.058, 0.1206};
  Complex z0_ohm{0.1784, 0.4047};
  double c1_nf = 3.4;
  double c0_nf = 1.6;
  std::optional<LineConstants> matrices;  // They take the place of the sequence values.
  bool has_own_capacitance = false;
  double base_hz = 0;
  Complex earth_ohm{0.01805, 0.155081};  // The part of each entry that is the earth's, at the base frequency.
  double earth_ohm_metres = 100;
  double normal_amperes = 400;

  [[nodiscard]] LineConstants as_matrices() const {
    return matrices.value_or(
        LineConstants{from_sequences(phases, z1_ohm, z0_ohm), from_sequences(phases, kNano * c1_nf, kNano * c0_nf)});
  }

  /// Returns whether the value is an impedance or a capacitance.
  bool take(const Value& value) {
    const std::string_view name = value.name();
    set_number(value, {{"c1", &c1_nf}, {"c0", &c0_nf}, {"normamps", &normal_amperes}});
    if (name == "basefreq") base_hz = value.positive();
    if (name == "rho") earth_ohm_metres = value.positive();
    if (name == "rg") earth_ohm.real(value.number());
    if (name == "xg") earth_ohm.imag(value.number());
    Complex& sequence_ohm = name.ends_with('1') ? z1_ohm : z0_ohm;
    if (is_one_of(name, "r1 r0")) sequence_ohm.real(value.number());
    if (is_one_of(name, "x1 x0")) sequence_ohm.imag(value.number());
    if (is_one_of(name, "b1 b0")) (name == "b1" ? c1_nf : c0_nf) = value.number() * kMicro / (kTwoPi * base_hz) / kNano;
    has_own_capacitance = has_own_capacitance || is_one_of(name, "c1 c0 b1 b0 cmatrix");
    const bool is_sequence = is_one_of(name, "r1 x1 r0 x0 c1 c0 b1 b0");
    const bool is_matrix = is_one_of(name, "rmatrix xmatrix cmatrix");
    if (is_sequence) matrices.reset();
    if (is_matrix) matrices = with_matrix(value);
    return is_sequence || is_matrix;
  }

  [[nodiscard]] LineConstants with_matrix(const Value& value) const {
    LineConstants all = as_matrices();
    const Matrix given = value.matrix(phases);
    if (value.name() == "cmatrix") all.farads = given.times(kNano);
    for (int i = 0; i < phases; ++i) {
      for (int j = 0; j < phases; ++j) {
        if (value.name() == "rmatrix") all.ohms(i, j).real(given(i, j).real());
        if (value.name() == "xmatrix") all.ohms(i, j).imag(given(i, j).real());
      }
    }
    return all;
  }

  // The earth's resistance grows with frequency, and its return path gets shallower.
  [[nodiscard]] LineConstants at_frequency(double hz) const {
    const bool is_single = phases == 1 && !matrices;
    LineConstants all = is_single ? LineConstants{Matrix(1, z1_ohm), Matrix(1, kNano * c1_nf)} : as_matrices();
    const double ratio = hz / base_hz;
    const double lost_x_ohm =
        earth_ohm.imag() * std::log(ratio) / 2 / std::log(carson_depth_metres(earth_ohm_metres, base_hz));
    for (int i = 0; i < phases && ratio != 1; ++i) {
      for (int j = 0; j < phases; ++j)
        all.ohms(i, j) = {all.ohms(i, j).real() + earth_ohm.real() * (ratio - 1),
                          (all.ohms(i, j).imag() - lost_x_ohm) * ratio};
    }
    return all;
  }
};

struct CodeProperties : Impedance {
  double unit_metres = 0;
  int neutral = kMostPhases;
};

class LineCode : public ObjectWith<CodeProperties> {
 public:
  explicit LineCode(const Library& library) { base_hz = library.frequency_hz; }

  void set(const Value& value, Library& /*library*/) override {
    const std::string_view name = value.name();
    take(value);
    if (name == "units") unit_metres = value.unit_metres();
    if (name == "neutral") neutral = value.whole(0, phases);
    if (name == "nphases" && value.whole(1, kMostConductors) != phases) {
      phases = value.whole(1, kMostConductors);
      neutral = phases;
      matrices.reset();
    }
    if (name != "kron" || !value.flag() || !matrices || neutral == 0 || phases == 1) return;
    matrices = LineConstants{matrices->ohms.with_grounded(neutral - 1), matrices->farads.without(neutral - 1)};
    --phases;
    neutral = 0;
  }
};

struct LineProperties : Impedance {
  double length = 1;
  EarthModel earth_model = EarthModel::deri;
  const Geometry* shared_geometry = nullptr;
  std::optional<Geometry> own_geometry;
};

class Line : public ObjectWith<LineProperties> {
 public:
  explicit Line(const Library& library) {
    base_hz = library.frequency_hz;
    earth_model = library.earth_model;
  }

  void set(const Value& value, Library& library) override {
    const std::string_view name = value.name();
    if (take(value)) forget_units_and_geometry();
    if (name == "bus1") from_ = connection_of(value);
    if (name == "bus2") to_ = connection_of(value);
    if (name == "length") length = value.number();
    if (name == "units") set_unit(value.unit_metres());
    if (name == "phases") set_phases(value);
    if (name == "earthmodel") earth_model = earth_model_of(value);
    if (name == "switch" && value.flag()) make_a_switch();
    if (name == "linecode") take_code(library.object<LineCode>("linecode", value));
    if (name == "geometry") {
      shared_geometry = &library.object<Geometry>("linegeometry", value);
      own_geometry.reset();
      normal_amperes = shared_geometry->rating_amperes();
    }
    if (!is_one_of(name, "spacing wires cncables tscables")) return;
    if (!own_geometry) own_geometry = Geometry{.reduces = true};
    own_geometry->set_all(value, library);
    if (name != "spacing") normal_amperes = own_geometry->rating_amperes();
  }

  void add_to(Builder& builder) const override {
    const Geometry* geometry = own_geometry ? &*own_geometry : shared_geometry;
    const double hz = builder.library().frequency_hz;
    const LineConstants constants =
        geometry != nullptr ? geometry->constants({earth_model, earth_ohm_metres}, builder) : at_frequency(hz);
    const double units = length * ratio_of(unit_metres_, geometry != nullptr ? 1 : impedance_unit_metres_);
    const bool is_per_kft = geometry == nullptr && !has_own_capacitance;
    const double charged_units = is_per_kft ? length * ratio_of(unit_metres_, kKftMetres) : units;

    const int count = constants.ohms.size();
    std::vector<std::vector<int>> ends{builder.connect(0, from_, count, count), builder.connect(1, to_, count, count)};
    std::vector parts{
        admittance_between(conductors_between(ends[0], ends[1]), builder.inverse(constants.ohms.times(units)))};
    for (const std::vector<int>& end : ends) {
      parts.push_back(admittance_between(conductors_between(end, {}),
                                         constants.farads.times({0, kTwoPi * hz * charged_units / 2})));
      parts.back().is_stray = true;
    }
    builder.add_element(CircuitElement::Kind::line, std::move(ends), std::move(parts)).normal_amperes =
        normal_amperes > 0 ? normal_amperes : kNoLimit;
  }

 private:
  /// A length is converted only between two units that are both known.
  static double ratio_of(double unit_metres, double other_metres) {
    return unit_metres > 0 && other_metres > 0 ? unit_metres / other_metres : 1;
  }

  void forget_units_and_geometry() {
    unit_metres_ = 0;
    impedance_unit_metres_ = 0;
    has_code_ = false;
    shared_geometry = nullptr;
    own_geometry.reset();
  }

  // A line's own impedances are in the first unit that it is given.
  void set_unit(double metres) {
    unit_metres_ = metres;
    if (!has_code_ && impedance_unit_metres_ == 0) impedance_unit_metres_ = metres;
  }

  void set_phases(const Value& value) {
    const int count = value.whole(1, kMostConductors);
    if (count != phases && matrices)
      value.refuse(fmt("its matrices have {} rows, so give phases before them, or another line code", phases));
    phases = count;
  }

  void make_a_switch() {
    constexpr double kSwitchC1Nf = 1.1;
    constexpr double kSwitchLength = 0.001;
    forget_units_and_geometry();
    matrices.reset();
    z1_ohm = {1, 1};
    z0_ohm = {1, 1};
    c1_nf = kSwitchC1Nf;
    c0_nf = 1;
    has_own_capacitance = true;
    length = kSwitchLength;
  }

  void take_code(const LineCode& code) {
    static_cast<Impedance&>(*this) = code;  // NOLINT(cppcoreguidelines-slicing): its unit is taken below
    has_own_capacitance = true;
    has_code_ = true;
    impedance_unit_metres_ = code.unit_metres;
    shared_geometry = nullptr;
    own_geometry.reset();
  }

  Connection from_;
  Connection to_;
  double unit_metres_ = 0;  // Of its length.
  double impedance_unit_metres_ = 0;
  bool has_code_ = false;
};

}  // namespace

std::vector<Class> line_classes() {
  return {{"linecode",
           "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps faultrate pctperm "
           "repair kron rg xg rho neutral b1 b0 seasons ratings linetype like",
           make_object<LineCode>},
          {"line",
           "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho geometry units "
           "spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype normamps emergamps faultrate "
           "pctperm repair basefreq enabled like",
           make_object<Line>}};
}

}  // namespace feedermarket::readers::dss
