#include <numbers>

#include "read/network/opendss/capacitor.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

struct ReactorProperties {
  enum class Given { kvar, ohms, matrices, sequences };

  Wiring wiring;
  Given given = Given::kvar;
  double kvar = 100;
  Complex ohm;  // Of each phase.
  double parallel_ohm = 0;
  Matrix r_ohm;
  Matrix x_ohm;
  Complex z1_ohm;
  std::optional<Complex> z0_ohm;
};

class Reactor : public ObjectWith<ReactorProperties> {
 public:
  void set(const Value& value, Library& library) override {
    const std::string_view name = value.name();
    wiring.set(value);
    buses_.set(value);
    set_number(value, {{"kvar", &kvar}, {"rp", &parallel_ohm}});
    if (name == "r") ohm.real(value.number());
    if (name == "x") ohm.imag(value.number());
    if (name == "lmh") ohm.imag(2 * std::numbers::pi * library.frequency_hz * value.number() / kKilo);
    if (name == "z") ohm = value.complex();
    if (name == "rmatrix") r_ohm = value.matrix(wiring.phases);
    if (name == "xmatrix") x_ohm = value.matrix(wiring.phases);
    if (name == "z1") z1_ohm = value.complex();
    if (name == "z0") z0_ohm = value.complex();
    if (name == "kvar") given = Given::kvar;
    if (is_one_of(name, "x lmh z")) given = Given::ohms;
    if (is_one_of(name, "rmatrix xmatrix")) given = Given::matrices;
    if (name == "z1") given = Given::sequences;
    const bool is_unsupported = (name == "parallel" && value.flag()) || (name == "z2" && value.complex() != z1_ohm) ||
                                is_one_of(name, "rcurve lcurve") ||
                                (name == "basefreq" && value.number() != library.frequency_hz);
    if (is_unsupported) value.refuse_as_unsupported();
  }

  void add_to(Builder& builder) const override {
    Matrix siemens = builder.inverse(ohms(builder));
    for (int k = 0; k < wiring.phases && parallel_ohm != 0; ++k) siemens(k, k) += 1 / parallel_ohm;
    buses_.add(builder, CircuitElement::Kind::reactor, wiring, std::move(siemens));
  }

 private:
  [[nodiscard]] Matrix ohms(const Builder& builder) const {
    const int phases = wiring.phases;
    if (given == Given::ohms) return Matrix(phases, ohm);
    if (given == Given::kvar)
      return Matrix(phases, {ohm.real(), wiring.phase_volts() * wiring.phase_volts() * phases / (kKilo * kvar)});
    if (given == Given::sequences)
      return from_sequences(phases, z1_ohm, phases == 1 ? z1_ohm : z0_ohm.value_or(z1_ohm));
    if (r_ohm.size() != phases || x_ohm.size() != phases)
      builder.refuse("give both rmatrix and xmatrix, with a row for each phase");
    Matrix found(phases);
    for (int i = 0; i < phases; ++i) {
      for (int j = 0; j < phases; ++j) found(i, j) = {r_ohm(i, j).real(), x_ohm(i, j).real()};
    }
    return found;
  }

  ShuntBuses buses_;
};

}  // namespace

std::vector<Class> reactor_classes() {
  return {{"reactor",
           "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh normamps "
           "emergamps faultrate pctperm repair basefreq enabled like",
           make_object<Reactor>}};
}

}  // namespace feedermarket::readers::dss
