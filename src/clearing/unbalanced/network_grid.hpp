#pragma once

#include "model/day.hpp"
#include "model/unbalanced.hpp"
#include "solver/phases/plan.hpp"

namespace feedermarket {

namespace phases = solver::phases;

/// A day's circuit as the kernel's unknowns, laws and sources, with a meter for each current that has a limit.
struct NetworkGrid {
  /// The adjustments become the problems' settings, in their order. One more setting follows, which is always 1.
  NetworkGrid(const Day& day, const std::vector<Adjustment>& adjustments);

  /// For two nodes of one island, or two that have a ground.
  [[nodiscard]] NodePair unknowns_of(NodePair nodes) const { return {offset_of(nodes.from), offset_of(nodes.to)}; }
  [[nodiscard]] int offset_of(int node) const {
    return node == kGround || unknown_of[node] == reference_of[node] ? kGround : unknown_of[node];
  }
  /// A node's voltage to ground.
  [[nodiscard]] Complex kv_at(int node, const std::vector<Complex>& values) const {
    return volts_across(values, {.from = offset_of(node)}) + volts_across(values, {.from = reference_of[node]});
  }

  struct Meter {
    int unknown = 0;
    int line = 0;
  };

  phases::Grid grid;
  std::vector<int> unknown_of;  ///< By node of the circuit. One that no source reaches in any way counts as the ground.
  /// By node. In an island, which only stray admittances join to the ground, each unknown is an offset from this one.
  /// Otherwise the island's voltage to ground would take the rounding of everything that is connected across it.
  std::vector<int> reference_of;
  std::vector<Meter> meters;   ///< A line's stand side by side.
  std::vector<int> supply_of;  ///< By root of the feeder.
};

}  // namespace feedermarket
