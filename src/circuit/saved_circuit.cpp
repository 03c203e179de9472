#include "circuit/saved_circuit.hpp"
#include <algorithm>
#include <array>
#include <cmath>
#include "base/faults.hpp"
#include "circuit/description.hpp"

namespace feedermarket {
namespace {

constexpr std::array<std::string_view, 5> kKindNames{"source", "line", "transformer", "capacitor", "reactor"};

auto numbers_of(auto& response) {
  std::vector numbers{&response.v_low_pu, &response.v_min_pu, &response.v_max_pu, &response.p_exponent,
                      &response.q_exponent};
  for (auto& share : response.zip) numbers.push_back(&share);
  return numbers;
}

void append(Complex value, std::vector<double>& parts) { parts.insert(parts.end(), {value.real(), value.imag()}); }

SavedAdmittance saved_form(const Admittance& part) {
  SavedAdmittance saved{.is_stray = part.is_stray};
  for (const Coil& coil : part.coils) {
    if (coil.is_tapped) saved.tapped_coils.push_back(static_cast<int>(saved.from.size()));
    saved.from.push_back(coil.from);
    saved.to.push_back(coil.to);
    saved.row.push_back(coil.row);
    saved.weight.push_back(coil.weight);
  }
  for (int i = 0; i < part.siemens.size(); ++i) {
    for (int j = 0; j < part.siemens.size(); ++j) append(part.siemens(i, j), saved.siemens);
  }
  for (const Complex volts : part.emf_volts) append(volts, saved.emf_volts);
  return saved;
}

class Restorer {
 public:
  Restorer(const SavedCircuit& saved, const std::string& place) : saved_(saved), place_(place) {}

  Circuit restore() {
    Circuit circuit;
    for (const SavedBus& bus : saved_.buses) {
      require(!bus.name.empty() && bus_of_terminal(bus.name) == bus.name && std::isfinite(bus.base_kv), "a bus");
      circuit.buses.push_back({bus.name, place_, bus.base_kv});
    }
    require(saved_.node_buses.size() == saved_.node_numbers.size(), "its nodes");
    for (std::size_t k = 0; k < saved_.node_buses.size(); ++k) {
      const CircuitNode node = circuit.nodes.emplace_back(saved_.node_buses[k], saved_.node_numbers[k]);
      require(node.bus >= kNoBus && node.bus < std::ssize(saved_.buses) && node.number >= (node.bus == kNoBus ? 0 : 1),
              "its nodes");
    }
    for (const SavedElement& saved : saved_.elements) circuit.elements.push_back(element(saved));
    for (const SavedLoad& saved : saved_.loads) circuit.loads.push_back(load(saved));
    return circuit;
  }

 private:
  void require(bool holds, std::string_view what) const {
    if (!holds) refuse(place_, fmt("the circuit is damaged in {}; use the file as it was written", what));
  }
  [[nodiscard]] bool is_node(int node) const { return node >= kGround && node < std::ssize(saved_.node_buses); }
  static bool are_finite(const std::vector<double>& values) {
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
  }

  [[nodiscard]] Admittance admittance(const SavedAdmittance& saved, bool is_source, const std::string& name) const {
    const std::size_t coils = saved.from.size();
    const auto rows = static_cast<std::size_t>(std::sqrt(static_cast<double>(saved.siemens.size()) / 2));
    require(saved.to.size() == coils && saved.row.size() == coils && saved.weight.size() == coils, name);
    require(rows > 0 && rows <= kMostElementRows && saved.siemens.size() == 2 * rows * rows, name);
    require(saved.emf_volts.size() == (is_source ? 2 * rows : 0), name);
    require(are_finite(saved.weight) && are_finite(saved.siemens) && are_finite(saved.emf_volts), name);
    Admittance part{.siemens = Matrix(static_cast<int>(rows)), .is_stray = saved.is_stray};
    for (int k = 0; k < std::ssize(saved.from); ++k) {
      require(is_node(saved.from[k]) && is_node(saved.to[k]) && saved.row[k] >= 0 && saved.row[k] < part.siemens.size(),
              name);
      part.coils.push_back(
          {{saved.from[k], saved.to[k]}, saved.row[k], saved.weight[k], std::ranges::count(saved.tapped_coils, k) > 0});
    }
    for (std::size_t k = 0; k < rows * rows; ++k)
      part.siemens(static_cast<int>(k / rows), static_cast<int>(k % rows)) = {saved.siemens[2 * k],
                                                                              saved.siemens[2 * k + 1]};
    for (std::size_t k = 0; k < saved.emf_volts.size(); k += 2)
      part.emf_volts.emplace_back(saved.emf_volts[k], saved.emf_volts[k + 1]);
    return part;
  }

  [[nodiscard]] CircuitElement element(const SavedElement& saved) const {
    const auto* kind = std::ranges::find(kKindNames, saved.kind);
    require(kind != kKindNames.end() && !saved.parts.empty() && saved.tap > 0, saved.name);
    for (const std::vector<int>& end : saved.ends)
      require(std::ranges::all_of(end, [this](int node) { return is_node(node); }), saved.name);
    CircuitElement found{static_cast<CircuitElement::Kind>(kind - kKindNames.begin()), saved.name, place_, saved.ends};
    found.tap.value = saved.tap;
    for (const SavedAdmittance& part : saved.parts)
      found.parts.push_back(admittance(part, found.kind == CircuitElement::Kind::source, saved.name));
    return found;
  }

  [[nodiscard]] CircuitLoad load(const SavedLoad& saved) const {
    CircuitLoad found{{saved.from, saved.to}, saved.name, saved.rated_volts, {saved.rated_watts, saved.rated_vars}};
    const std::vector<double*> numbers = numbers_of(found.response);
    require(is_node(saved.from) && is_node(saved.to) && saved.rated_volts > 0, saved.name);
    require(saved.model >= 1 && saved.model <= static_cast<int>(LoadResponse::Model::generator), saved.name);
    require(saved.response.size() == numbers.size() && are_finite({saved.rated_watts, saved.rated_vars}), saved.name);
    found.is_generator = saved.is_generator;
    found.response.model = static_cast<LoadResponse::Model>(saved.model);
    for (std::size_t k = 0; k < numbers.size(); ++k) *numbers[k] = saved.response[k];
    return found;
  }

  const SavedCircuit& saved_;
  const std::string& place_;
};

}  // namespace

SavedCircuit saved_form(const Circuit& circuit) {
  SavedCircuit saved;
  for (const CircuitBus& bus : circuit.buses) saved.buses.push_back({bus.name, bus.base_kv});
  for (const CircuitNode node : circuit.nodes) {
    saved.node_buses.push_back(node.bus);
    saved.node_numbers.push_back(node.number);
  }
  for (const CircuitElement& element : circuit.elements) {
    saved.elements.push_back(
        {std::string(kKindNames[static_cast<int>(element.kind)]), element.name, element.ends, {}, element.tap.value});
    for (const Admittance& part : element.parts) saved.elements.back().parts.push_back(saved_form(part));
  }
  for (const CircuitLoad& load : circuit.loads) {
    saved.loads.push_back({load.name, load.from, load.to, load.rated_volts, load.rated_va.real(), load.rated_va.imag(),
                           load.is_generator, static_cast<int>(load.response.model)});
    for (const double* number : numbers_of(load.response)) saved.loads.back().response.push_back(*number);
  }
  return saved;
}

std::shared_ptr<const Circuit> circuit_from(const SavedCircuit& saved, const std::string& place) {
  return completed(Restorer(saved, place).restore(), place);
}

}  // namespace feedermarket
