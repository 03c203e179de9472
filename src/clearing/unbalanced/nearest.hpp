#pragma once

#include "clearing/unbalanced/phase_formulation.hpp"
#include "solver/phases/kernel.hpp"

namespace feedermarket {

// The dispatch that breaks the limits least, whatever it costs, and what it says of a period that does not clear.

inline constexpr solver::Settings kSoftLimits{.soft_limits = true};

phases::Problem without_costs(phases::Problem problem);
std::vector<phases::Solution> nearest_dispatches(const phases::Plan& plan, std::vector<phases::Problem> problems,
                                                 solver::Arena& arena);

/// 0 if it meets the limits, and infinite if it is no power flow.
double excess_of(const phases::Solution& nearest);
/// The worst of each kind, in words. Empty if none is broken.
std::string broken_limits(const PhaseFormulation& formulation, int t, const phases::Solution& nearest);
Diagnosis examine_period(const PhaseFormulation& formulation, int t, const Admitted& admitted);

}  // namespace feedermarket
