// Vsource: a balanced voltage behind an impedance.
#include <cmath>
#include <numbers>

#include "read/network/opendss/builder.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

using std::numbers::sqrt3;

struct SourceProperties {
  enum class Given { mva, amperes, ohms };

  int phases = kMostPhases;
  double kv = 115;
  double pu = 1;
  double degrees = 0;
  Given given = Given::mva;  // The kind that was given last decides. The others follow it.
  double three_phase_mva = 2000;
  double one_phase_mva = 2100;
  double three_phase_amperes = 0;
  double one_phase_amperes = 0;
  double x1_per_r1 = 4;
  double x0_per_r0 = 3;
  double base_mva = 100;
  Complex z1_ohm;
  Complex z0_ohm;
  bool has_own_z0 = false;
  std::optional<Complex> z1_pu;
  std::optional<Complex> z0_pu;
};

class Source : public ObjectWith<SourceProperties> {
 public:
  Source() { Source::finish_command(); }

  void set(const Value& value, Library& library) override {
    const std::string_view name = value.name();
    set_number(value, {{"pu", &pu},
                       {"angle", &degrees},
                       {"x1r1", &x1_per_r1},
                       {"x0r0", &x0_per_r0},
                       {"basemva", &base_mva},
                       {"mvasc3", &three_phase_mva},
                       {"mvasc1", &one_phase_mva},
                       {"isc3", &three_phase_amperes},
                       {"isc1", &one_phase_amperes}});
    if (name == "bus1") from_ = connection_of(value);
    if (name == "bus2") to_ = connection_of(value);
    if (name == "basekv") kv = value.positive();
    if (name == "phases") phases = value.whole(1, kMostPhases);
    if (is_one_of(name, "mvasc3 mvasc1")) given = Given::mva;
    if (is_one_of(name, "isc3 isc1")) given = Given::amperes;
    if (is_one_of(name, "r1 x1 r0 x0 z1 z0 puz1 puz0")) set_impedance(value);
    const bool is_unsupported =
        (is_one_of(name, "frequency basefreq") && value.number() != library.frequency_hz) ||
        (name == "sequence" && !value.word().starts_with('p')) || (name == "model" && !value.word().starts_with('t')) ||
        (name == "z2" && value.complex() != z1_ohm) || (name == "puz2" && value.complex() != z1_pu);
    if (is_unsupported) value.refuse_as_unsupported();
  }

  void finish_command() override {
    const double one_phase_factor = phases == 1 ? 1 : sqrt3;
    if (given == Given::amperes) {
      three_phase_mva = sqrt3 * kv * three_phase_amperes / kKilo;
      one_phase_mva = one_phase_factor * kv * one_phase_amperes / kKilo;
    }
    if (given == Given::ohms) {
      if (z1_pu) z1_ohm = *z1_pu * kv * kv / base_mva;
      if (z0_pu) z0_ohm = *z0_pu * kv * kv / base_mva;
      if (phases == 1 || !has_own_z0) z0_ohm = z1_ohm;
      three_phase_mva = kv * kv / std::abs(z1_ohm);
      one_phase_mva = 3 * kv * kv / std::abs(2.0 * z1_ohm + z0_ohm);
    } else {
      find_impedances();
    }
    three_phase_amperes = kKilo * three_phase_mva / (sqrt3 * kv);
    one_phase_amperes = kKilo * one_phase_mva / (one_phase_factor * kv);
  }

  void add_to(Builder& builder) const override {
    std::vector<std::vector<int>> ends{builder.connect(0, from_, phases, phases), {}};
    if (!to_.bus.empty()) ends[1] = builder.connect(1, to_, phases, phases);
    if (!std::isfinite(std::abs(z0_ohm)))
      builder.refuse("no impedance gives both of its short-circuit levels; lower mvasc1 or isc1");
    Admittance part = admittance_between(conductors_between(ends[0], ends[1]),
                                         builder.inverse(from_sequences(phases, z1_ohm, z0_ohm)));
    const double half_step = std::numbers::pi / phases;
    const double volts = kKilo * kv * pu / (phases == 1 ? 1 : 2 * std::sin(half_step));
    for (int k = 0; k < phases; ++k)
      part.emf_volts.push_back(volts * std::polar(1.0, degrees * std::numbers::pi / 180 - 2 * k * half_step));
    builder.add_element(CircuitElement::Kind::source, std::move(ends), {std::move(part)});
  }

 private:
  void set_impedance(const Value& value) {
    const std::string_view name = value.name();
    const bool is_zero_sequence = name.ends_with('0');
    Complex& ohms = is_zero_sequence ? z0_ohm : z1_ohm;
    std::optional<Complex>& in_pu = is_zero_sequence ? z0_pu : z1_pu;
    given = Given::ohms;
    has_own_z0 = has_own_z0 || is_zero_sequence || is_one_of(name, "r1 x1");
    in_pu.reset();
    if (name.starts_with('r')) ohms.real(value.number());
    if (name.starts_with('x')) ohms.imag(value.number());
    if (name.starts_with('z')) ohms = value.complex();
    if (name.starts_with('p')) in_pu = value.complex();
  }

  // From |Z1| = kV^2 / mvasc3 and |2 Z1 + Z0| = 3 kV^2 / mvasc1.
  void find_impedances() {
    z1_ohm = kv * kv / three_phase_mva * Complex(1, x1_per_r1) / std::hypot(1, x1_per_r1);
    const Complex direction(1, x0_per_r0);
    const double loop_ohm = 3 * kv * kv / one_phase_mva;
    const double half_b = (2.0 * z1_ohm * std::conj(direction)).real();
    const double c = std::norm(2.0 * z1_ohm) - loop_ohm * loop_ohm;
    z0_ohm = direction * (std::sqrt(half_b * half_b - std::norm(direction) * c) - half_b) / std::norm(direction);
  }

  Connection from_{.bus = "sourcebus"};
  Connection to_;
};

}  // namespace

std::vector<Class> source_classes() {
  return {{"vsource",
           "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype sequence bus2 "
           "z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal spectrum basefreq enabled like",
           make_object<Source>}};
}

}  // namespace feedermarket::readers::dss
