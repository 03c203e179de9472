#pragma once

#include "clearing/balanced/formulation.hpp"

namespace feedermarket {

/// Whether a solution is the one that the feeder would come to, given its injections. The AC equations have others,
/// beyond the limit of voltage stability, whose huge losses a negative price makes attractive.
bool is_stable(const Formulation& formulation, const solver::Problem& problem, const solver::Solution& solution);

}  // namespace feedermarket
