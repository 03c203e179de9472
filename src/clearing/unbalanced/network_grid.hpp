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

  [[nodiscard]] NodePair unknowns_of(NodePair nodes) const {
    return {nodes.from == kGround ? kGround : unknown_of[nodes.from],
            nodes.to == kGround ? kGround : unknown_of[nodes.to]};
  }

  struct Meter {
    int unknown = 0;
    int line = 0;
  };

  phases::Grid grid;
  std::vector<int> unknown_of;  ///< By node of the circuit. One that no source reaches in any way counts as the ground.
  std::vector<Meter> meters;    ///< A line's stand side by side.
  std::vector<int> supply_of;   ///< By root of the feeder.
};

}  // namespace feedermarket
