#include "read/network/opendss/builder.hpp"

#include <cmath>
#include <numbers>

#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {

Connection connection_of(const Value& value) {
  constexpr int kMostNodeNumber = 999;
  const std::string text = value.word();
  const Words parts = split(text, '.');
  if (parts.empty() || parts[0].empty()) value.refuse("give a bus");
  Connection connection{.bus = std::string(parts[0])};
  for (std::size_t k = 1; k < parts.size(); ++k) {
    const double number = parse_plain_number(parts[k]).value_or(-1);
    if (number < 0 || number > kMostNodeNumber || number != std::round(number))
      value.refuse("give a bus and its nodes, as in 675.1.2");
    connection.nodes.push_back(static_cast<int>(number));
  }
  return connection;
}

void Wiring::set(const Value& value) {
  if (value.name() == "phases") phases = value.whole(1, kMostConductors);
  if (value.name() == "conn") is_delta = value.is_delta();
  if (value.name() == "kv") kv = value.positive();
}

double Wiring::phase_volts() const {
  return kKilo * kv / (!is_delta && phases > 1 && phases <= kMostPhases ? std::numbers::sqrt3 : 1);
}

std::vector<NodePair> Wiring::pairs(const std::vector<int>& nodes) const {
  std::vector<NodePair> found(phases);
  for (int k = 0; k < phases; ++k) found[k] = {nodes[k], nodes[is_delta ? (k + 1) % conductors() : phases]};
  return found;
}

Admittance admittance_between(const std::vector<NodePair>& pairs, Matrix siemens) {
  Admittance part{.siemens = std::move(siemens)};
  for (int row = 0; row < std::ssize(pairs); ++row) part.coils.push_back({pairs[row], row});
  return part;
}

std::vector<NodePair> conductors_between(const std::vector<int>& from, const std::vector<int>& to) {
  std::vector<NodePair> pairs(from.size());
  for (std::size_t k = 0; k < from.size(); ++k) pairs[k] = {from[k], to.empty() ? kGround : to[k]};
  return pairs;
}

std::vector<Admittance> neutral_grounding(int node, Complex ohms) {
  constexpr double kSolidSiemens = 1e6;
  if (node == kGround || ohms.real() < 0) return {};
  return {admittance_between({{.from = node}}, Matrix(1, ohms == 0.0 ? kSolidSiemens : 1.0 / ohms))};
}

Builder::Builder(const Library& library) : library_(library) {
  for (const auto& entry : library.entries()) {
    entry_ = entry.get();
    if (entry->is_enabled) entry->object->add_to(*this);
  }
}

int Builder::node_at(const std::string& bus, int number) {
  if (number == 0) return kGround;
  const auto [known_bus, is_new_bus] = bus_of_.emplace(bus, circuit.buses.size());
  if (is_new_bus) circuit.buses.push_back({bus, entry_->source});
  check_limit(entry_->source, circuit.buses.size(), kMostBuses, "buses");
  const auto [known, is_new] = node_of_.emplace(std::pair(known_bus->second, number), circuit.nodes.size());
  if (is_new) circuit.nodes.push_back({known_bus->second, number});
  return known->second;
}

std::vector<int> Builder::connect(int end, const Connection& connection, int phases, int conductors) {
  if (connection.bus.empty()) refuse(fmt("its bus {} is missing; give it", end + 1));
  std::vector<int> nodes;
  for (int k = 0; k < conductors; ++k) {
    const int unlisted = k < phases ? k + 1 : 0;
    const int number = k < std::ssize(connection.nodes) ? connection.nodes[k] : unlisted;
    const bool is_open = k < phases && entry_->opened.contains({end, k});
    nodes.push_back(is_open ? static_cast<int>(circuit.nodes.size()) : node_at(connection.bus, number));
    if (is_open) circuit.nodes.push_back({kNoBus, number});
  }
  return nodes;
}

CircuitElement& Builder::add_element(CircuitElement::Kind kind, std::vector<std::vector<int>> ends,
                                     std::vector<Admittance> parts) {
  circuit.elements.push_back({kind, entry_->name, entry_->source, std::move(ends), std::move(parts)});
  return circuit.elements.back();
}

std::vector<int> Builder::add_load(const Connection& connection, const Wiring& wiring, CircuitLoad total) {
  std::vector<int> nodes = connect(0, connection, wiring.phases, wiring.conductors());
  total.name = entry_->name;
  total.rated_volts = wiring.phase_volts();
  total.rated_va /= wiring.phases;
  if (!std::isfinite(std::abs(total.rated_va))) refuse("its power is not a number; check its power factor");
  for (const NodePair pair : wiring.pairs(nodes)) {
    static_cast<NodePair&>(total) = pair;
    circuit.loads.push_back(total);
  }
  return nodes;
}

Matrix Builder::inverse(const Matrix& ohms) const {
  const std::optional<Matrix> siemens = ohms.inverse();
  if (!siemens) refuse("its impedance is 0, or not a number; give it one, however small");
  return *siemens;
}

void Builder::refuse(std::string_view text) const { feedermarket::refuse(entry_->place(), text); }

double kvar_at(double kw, double power_factor) {
  return kw * std::sqrt(1 - power_factor * power_factor) / power_factor;
}

double power_factor_of(double kw, double kvar, double otherwise) {
  if (kw == 0) return otherwise;
  return (kw * kvar < 0 ? -1 : 1) * std::abs(kw) / std::hypot(kw, kvar);
}

}  // namespace feedermarket::readers::dss
