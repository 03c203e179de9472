#pragma once

#include <vector>

#include "clearing/batch.hpp"
#include "powerflow/power_flow.hpp"

namespace feedermarket {

/// What a cleared period means for the retailers.
struct Dispatch {
  double import_mw = 0;
  double root_price = 0;     ///< The DLMP at the first root.
  std::vector<double> p_mw;  ///< By retailer; exactly 0 or its availability where it is at a bound.
  std::vector<double> dlmp;  ///< At each retailer's bus.
};

Dispatch read_dispatch(const Formulation& formulation, const Task& task);

/// All that is published of a cleared period.
struct PeriodReport {
  Dispatch dispatch;
  bool exact = false;
  double loads_pay = 0;  ///< For an hour.
  double fixed_generation_receives = 0;
  FlowState flow;
  std::vector<LineFlow> lines;
  std::vector<double> retailer_q_mvar;
  std::vector<double> capacitor_q_mvar;
  std::vector<double> dlmp;  ///< By node, as are the rest. The energy part is the DLMP at a node's root.
  std::vector<double> dlmp_q;
  std::vector<double> dlmp_loss;
  std::vector<double> dlmp_congestion;  ///< Empty if no such limit binds.
  std::vector<double> dlmp_voltage;
  std::vector<BindingLimit> binding;
};

PeriodReport report_period(const Formulation& formulation, const Task& task, const Admitted& admitted);

}  // namespace feedermarket
