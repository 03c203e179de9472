#pragma once

#include <string_view>
#include "circuit/topology.hpp"

namespace feedermarket {

/// The circuit with its topology. Throws InputError for a loop, or for a bus that has no voltage.
std::shared_ptr<const Circuit> completed(Circuit circuit, std::string_view place);

/// What a Network says of a terminal, and of the phase that feeds it, until they are changed. The loads are the rated.
std::vector<Bus> terminals_as_buses(const Circuit& circuit);
Line feeding_line(const Circuit& circuit, int terminal);

/// The voltage behind the impedance of a terminal's source.
double source_v_pu(const Circuit& circuit, const CircuitTerminal& terminal);

/// A load across a terminal that takes the same power at any voltage.
CircuitLoad constant_power_at(const Circuit& circuit, int terminal, Complex mva);

/// "675" for "675.2".
inline std::string_view bus_of_terminal(std::string_view id) { return id.substr(0, id.find('.')); }

}  // namespace feedermarket
