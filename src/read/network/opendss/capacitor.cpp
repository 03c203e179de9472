#include "read/network/opendss/capacitor.hpp"

#include <algorithm>
#include <numbers>

#include "read/text.hpp"

namespace feedermarket::readers::dss {

void ShuntBuses::set(const Value& value) {
  if (value.name() == "bus1") from = connection_of(value);
  if (value.name() == "bus2") to = connection_of(value);
}

void ShuntBuses::add(Builder& builder, CircuitElement::Kind kind, const Wiring& wiring, Matrix siemens) const {
  std::vector<std::vector<int>> ends{
      builder.connect(0, from, wiring.phases, wiring.is_delta ? wiring.conductors() : wiring.phases), {}};
  if (!to.bus.empty() && !wiring.is_delta) ends[1] = builder.connect(1, to, wiring.phases, wiring.phases);
  Admittance part = admittance_between(wiring.is_delta ? wiring.pairs(ends[0]) : conductors_between(ends[0], ends[1]),
                                       std::move(siemens));
  part.is_stray = part.siemens(0, 0) == 0.0 || wiring.is_delta;
  builder.add_element(kind, std::move(ends), {std::move(part)});
}

// A bank of one step is split into equal ones.
void Capacitor::set_step_count(int count) {
  if (steps.size() == 1) {
    steps[0].kvar /= count;
    steps[0].series_ohm *= count;
  }
  steps.resize(count, Step(steps.back()));
}

void Capacitor::set(const Value& value, Library& library) {
  const std::string_view name = value.name();
  wiring.set(value);
  buses_.set(value);
  if (name == "numsteps") set_step_count(value.whole(1, kMostConductors));
  if (name == "cmatrix") microfarads = value.matrix(wiring.phases);
  const bool is_tuned =
      name == "harm" && std::ranges::any_of(value.numbers(), [](double harmonic) { return harmonic != 0; });
  if (is_tuned || (name == "basefreq" && value.number() != library.frequency_hz)) value.refuse_as_unsupported();
  if (!is_one_of(name, "kvar cuf r xl states")) return;
  const bool is_one_value = steps.size() == 1 && name != "states";
  const std::vector<double> numbers = is_one_value ? std::vector{value.number()} : value.numbers();
  if (numbers.size() > steps.size()) value.refuse("give no more than there are steps, and set numsteps first");
  if (is_one_of(name, "kvar cuf")) microfarads.reset();
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    if (name == "kvar") steps[k] = {numbers[k], std::nullopt, steps[k].series_ohm, steps[k].is_on};
    if (name == "cuf") steps[k].microfarads = numbers[k];
    if (name == "r") steps[k].series_ohm.real(numbers[k]);
    if (name == "xl") steps[k].series_ohm.imag(numbers[k]);
    if (name == "states") steps[k].is_on = numbers[k] != 0;
  }
}

void Capacitor::add_to(Builder& builder) const {
  const Complex siemens_per_microfarad(0, 2 * std::numbers::pi * builder.library().frequency_hz / kMega);
  Complex siemens = 0;
  for (const Step& step : steps) {
    const Complex own =
        step.microfarads
            ? *step.microfarads * siemens_per_microfarad
            : Complex(0, kKilo * step.kvar / wiring.phases / (wiring.phase_volts() * wiring.phase_volts()));
    if (step.is_on) siemens += own / (1.0 + own * step.series_ohm);
  }
  if (microfarads && microfarads->size() != wiring.phases)
    builder.refuse("its cmatrix does not have a row for each phase; set phases first");
  buses_.add(
      builder, CircuitElement::Kind::capacitor, wiring,
      microfarads ? microfarads->times(steps[0].is_on ? siemens_per_microfarad : 0) : Matrix(wiring.phases, siemens));
}

std::vector<Class> capacitor_classes() {
  return {{"capacitor",
           "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states normamps emergamps faultrate pctperm "
           "repair basefreq enabled like",
           make_object<Capacitor>}};
}

}  // namespace feedermarket::readers::dss
