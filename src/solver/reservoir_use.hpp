#pragma once

#include <array>
#include <vector>
#include "model/reservoir.hpp"

namespace feedermarket::solver {

/// What a reservoir does in one period.
struct ReservoirUse {
  std::array<double, Reservoir::kModes> shares{};  ///< Of the period, in each mode.
  Mode mean;                                       ///< Of the modes, by those shares.
  double energy_mwh = 0;
  double energy_value = 0;  ///< What one more MWh in the reservoir would save.
};

using ReservoirUses = std::vector<std::vector<ReservoirUse>>;  ///< By reservoir and period.

}  // namespace feedermarket::solver
