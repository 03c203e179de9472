#pragma once

#include <vector>

#include "clearing/balanced/task.hpp"
#include "clearing/outcomes.hpp"

// The kernel's solution in the market's terms.
namespace feedermarket {

/// By retailer, as the kernel left them.
std::vector<double> retailers_outputs(const Formulation& formulation, const solver::Solution& solution);
Dispatch dispatch_as_solved(const Formulation& formulation, const solver::Solution& solution);

/// As the market's rules have it: outputs near a bound are at it, and equal bids at a bus share.
Dispatch read_dispatch(const Formulation& formulation, const Task& task);

PeriodReport report_period(const Formulation& formulation, const Task& task, const Admitted& admitted);

}  // namespace feedermarket
