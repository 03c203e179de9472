#pragma once

#include "clearing/unbalanced/phase_formulation.hpp"

namespace feedermarket {

/// A period's problem with its solution.
struct PhaseTask {
  const PeriodQuery* query = nullptr;
  phases::Problem problem;
  phases::Solution solution;
  double bound = -kNoLimit;
  std::vector<ReservoirDispatch> reservoirs;  ///< Only where the whole day was cleared.
};

// The task must be solved, and for a report with the parts of its prices.
Dispatch read_dispatch(const PhaseFormulation& formulation, const PhaseTask& task);
PeriodReport report_period(const PhaseFormulation& formulation, const PhaseTask& task);

}  // namespace feedermarket
