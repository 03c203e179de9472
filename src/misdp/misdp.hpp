#pragma once

#include "feedermarket/case.hpp"
#include "feedermarket/options.hpp"
#include "feedermarket/result.hpp"

namespace feedermarket {

/// Takes the bids and admissions from the paper's single-level model, and publishes the true clearing at them. Without
/// a time limit it stops after ten minutes. Throws InputError (also in a build without SCIP), InfeasibleError, or
/// SolveError if the model has no solution or none was found.
Result clear_by_misdp(const Case& market_case, const ClearOptions& options);

}  // namespace feedermarket
