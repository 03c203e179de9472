#pragma once

#include <string>
#include <string_view>
#include <vector>
#include "circuit/circuit.hpp"
#include "feedermarket/detail/field_list.hpp"

namespace feedermarket {

// A circuit as case.json holds it. Stored files hold these names, so they must not change. A complex number is its two
// parts side by side, and a node of -1 is the ground.

struct SavedBus {
  std::string name;
  double base_kv = 0;
};

struct SavedAdmittance {
  std::vector<int> from;  ///< These four are by coil.
  std::vector<int> to;
  std::vector<int> row;
  std::vector<double> weight;
  std::vector<int> tapped_coils;
  std::vector<double> siemens;  ///< Row by row.
  std::vector<double> emf_volts;
  bool is_stray = false;
};

struct SavedElement {
  std::string kind;
  std::string name;
  std::vector<std::vector<int>> ends;
  std::vector<SavedAdmittance> parts;
  double tap = 1;
};

struct SavedLoad {
  std::string name;
  int from = kGround;
  int to = kGround;
  double rated_volts = 0;
  double rated_watts = 0;
  double rated_vars = 0;
  bool is_generator = false;
  int model = 1;
  std::vector<double> response;  ///< The numbers of a LoadResponse, in its order.
};

struct SavedCircuit {
  std::vector<SavedBus> buses;
  std::vector<int> node_buses;
  std::vector<int> node_numbers;
  std::vector<SavedElement> elements;
  std::vector<SavedLoad> loads;
};

FEEDERMARKET_FIELDS(SavedBus, name, base_kv)
FEEDERMARKET_FIELDS(SavedAdmittance, from, to, row, weight, tapped_coils, siemens, emf_volts, is_stray)
FEEDERMARKET_FIELDS(SavedElement, kind, name, ends, parts, tap)
FEEDERMARKET_FIELDS(SavedLoad, name, from, to, rated_volts, rated_watts, rated_vars, is_generator, model, response)
FEEDERMARKET_FIELDS(SavedCircuit, buses, node_buses, node_numbers, elements, loads)

/// Its key in a saved network, which no field list has.
inline constexpr const char* kCircuitKey = "circuit";

SavedCircuit saved_form(const Circuit& circuit);
/// Throws InputError if its parts do not fit together.
std::shared_ptr<const Circuit> circuit_from(const SavedCircuit& saved, const std::string& place);

}  // namespace feedermarket
