#pragma once

#include <optional>

#include "clearing/balanced/formulation.hpp"

namespace feedermarket {

/// A limit counts as broken when its excess is more than this share of its size.
inline constexpr double kExcessTolerance = 1e-7;

/// The power flow that breaks the limits least, to a local optimum. Empty if no power flow was found.
/// The problem's costs must be 0.
std::optional<solver::Solution> least_excess(const Formulation& formulation, const solver::Problem& problem);

/// True only if no AC solution keeps to the limits. The problem's costs must be 0.
bool proves_infeasible(const Formulation& formulation, int t, const solver::Problem& problem);

}  // namespace feedermarket
