#include "feedermarket/detail/circuit_text.hpp"

#include "present/formats/record_json.hpp"
#include "read/record_reader.hpp"

namespace feedermarket::detail {

std::string circuit_text(const Circuit& circuit) {
  Sink text;
  JsonWriter json(text);
  json.object([&] { write_members(json, saved_form(circuit), Infinity::text); });
  return text.text();
}

std::shared_ptr<const Circuit> parse_circuit(std::string_view text) {
  const records::Dialect dialect{.remedy = "read the .dss file again", .is_case = true};
  SavedCircuit saved;
  records::read(records::parse(text, kCircuitKey), {dialect, nullptr, kCircuitKey}, saved);
  return circuit_from(saved, kCircuitKey);
}

}  // namespace feedermarket::detail
