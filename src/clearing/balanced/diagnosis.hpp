#pragma once

#include <string>

#include "clearing/balanced/formulation.hpp"

namespace feedermarket {

/// `formulation` must hold all limits.
Diagnosis examine_period(const Formulation& formulation, int t, const Admitted& admitted);

/// The worst limit of each kind that a solution breaks, in words. Empty if it breaks none.
std::string broken_limits(const Formulation& formulation, int t, const Admitted& admitted,
                          const solver::Solution& solution);

}  // namespace feedermarket
