#pragma once

#include <string>
#include <vector>

#include "circuit/circuit.hpp"

namespace feedermarket {

/// What has a voltage in a result: a phase to ground, or a pair of phases at a bus that has no ground.
struct CircuitTerminal : NodePair {
  std::string id;  ///< "675.2", or "701.1.2".
  int bus = 0;
  int parent = -1;   ///< The terminal that feeds it. There is none at a source.
  int element = -1;  ///< The one through which it is fed, or its source.
};

/// How a circuit's buses hang together.
struct CircuitTopology {
  std::vector<char> is_live;                       ///< By node: whether a source reaches it.
  std::vector<int> parent;                         ///< By bus, or kNoBus.
  std::vector<std::vector<int>> feeding_elements;  ///< By bus: those between it and its parent.
  std::vector<CircuitTerminal> terminals;          ///< Of live nodes. Parents come first.
  /// By load: the terminal under which it is listed. That is the one it is across, or else that of its first phase.
  std::vector<int> terminal_of_load;
};

std::vector<char> live_nodes(const Circuit& circuit);
/// Throws InputError for a loop, or for a path between two sources.
CircuitTopology topology_of(const Circuit& circuit);
/// The terminals alone, in the order of the buses and without parents. It takes a circuit with loops too.
std::vector<CircuitTerminal> terminals_of(const Circuit& circuit);
double base_volts(const Circuit& circuit, const CircuitTerminal& terminal);

}  // namespace feedermarket
