#pragma once

#include <string>
#include <vector>
#include "base/faults.hpp"
#include "circuit/circuit.hpp"
#include "feedermarket/case.hpp"
#include "model/feeder.hpp"

namespace feedermarket {

// What a case may change in an OpenDSS feeder, and what that does to its circuit.

/// Throws InputError if the network's buses or lines differ from its circuit in what only the circuit decides.
Feeder unbalanced_feeder(const Network& network);

/// A transformer has one tap for all its phases, which the first of its lines holds. On a balanced feeder that is the
/// line itself.
int line_with_tap(const Network& network, int line);

/// Adds what is wrong with the case's schedules of an unbalanced feeder's lines.
void check_phase_schedules(const Case& day, const std::string& place, Faults& faults);

/// A transformer's tap or a source's voltage, over the circuit's own.
struct Adjustment {
  int element = 0;
  Series ratio;
};
/// For the elements that differ from the circuit's in any period. The case must have been checked.
std::vector<Adjustment> adjustments_of(const Case& day);
ChangedElements changed_elements(const Circuit& circuit, const std::vector<Adjustment>& adjustments, int t);
/// The whole circuit with those changes.
Circuit adjusted_circuit(const Case& day, int t);

}  // namespace feedermarket
