#pragma once

#include <optional>
#include <string>
#include <vector>

#include "feedermarket/result.hpp"
#include "powerflow/power_flow.hpp"

// The lower level's answers.
namespace feedermarket {

/// What a cleared period means for the retailers.
struct Dispatch {
  double import_mw = 0;
  double root_price = 0;     ///< The DLMP at the first root.
  std::vector<double> p_mw;  ///< By retailer. In a clearing it is exactly 0 or its availability where it is at a bound.
  std::vector<double> dlmp;  ///< At each retailer's terminal.
  bool exact = false;        ///< It is an optimum of the convex relaxation too, and so a global one.
};

struct PeriodOutcome {
  std::optional<Dispatch> dispatch;  ///< Empty if the period did not clear.
  double bound = -kNoLimit;          ///< On the lower level's cost for an hour. Infinite if nothing is feasible.
};

struct PeriodBound {
  double bound = -kNoLimit;  ///< As a PeriodOutcome's.
  /// A power flow attains it. Otherwise it may rest on cutting planes, which hold for power flows alone.
  bool is_attained = false;
  std::vector<double> p_mw;  ///< By retailer, in the cheapest power flow that was found. Empty if none was.
};

/// All that is published of a cleared period.
struct PeriodReport {
  Dispatch dispatch;
  double import_mvar = 0;
  double loads_pay = 0;  ///< For an hour.
  double fixed_generation_receives = 0;
  std::vector<double> outputs;  ///< By injector of the day.
  std::vector<LineFlow> lines;  ///< By line of the network.
  std::vector<BindingLimit> binding;

  // By terminal. The energy part of a price is the DLMP at the terminal's root.
  std::vector<double> squared_v_pu;
  std::vector<double> dlmp;
  std::vector<double> dlmp_q;
  std::vector<double> dlmp_loss;
  std::vector<double> dlmp_congestion;  ///< Empty if no such limit binds.
  std::vector<double> dlmp_voltage;
};

/// A period cleared in full detail.
struct ClearedPeriod {
  std::vector<double> bids;
  std::optional<PeriodReport> report;  ///< Empty if it did not clear.
  double bound = -kNoLimit;            ///< As a PeriodOutcome's.
  bool unstable = false;               ///< An optimum was found and refused, as beyond voltage stability.
};
using ClearedDay = std::vector<ClearedPeriod>;

/// Why a period did not clear.
struct Diagnosis {
  enum class Cause {
    limits,     ///< A power flow exists, but none within the limits.
    collapse,   ///< No power flow exists.
    numerical,  ///< Nothing was shown to be wrong with the period.
  };
  Cause cause = Cause::numerical;
  std::string text;
};

}  // namespace feedermarket
