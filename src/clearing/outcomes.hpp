#pragma once

#include <optional>
#include <string>
#include <vector>

#include "feedermarket/result.hpp"
#include "powerflow/power_flow.hpp"

// The lower level's answers.
namespace feedermarket {

/// What a reservoir does in a period of a cleared day, and the two prices that make it want to.
struct ReservoirDispatch {
  double supply_mw = 0;
  double price = 0;
  double energy_value = 0;
};

/// What a cleared period means for the retailers.
struct Dispatch {
  double import_mw = 0;
  double root_price = 0;     ///< The DLMP at the first root.
  std::vector<double> p_mw;  ///< By retailer. In a clearing it is exactly 0 or its availability where it is at a bound.
  std::vector<double> dlmp;  ///< At each retailer's terminal.
  bool exact = false;        ///< It is proven to be a global optimum: on a balanced feeder, of the relaxation too.
  double other_cost = 0;     ///< Of flexibility and lost load, for an hour.
  std::vector<ReservoirDispatch> reservoirs;  ///< Only where the whole day was cleared.
  /// Only for a query with a reference: what the reservoirs would gain in an hour by leaving their schedules at these
  /// prices. If it is 0 in every period, the periods together are a clearing of the whole day.
  double regret = 0;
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

  // By node.
  std::vector<double> squared_v_pu;
  std::vector<double> dlmp;
  std::vector<double> dlmp_q;
  std::vector<double> dlmp_loss;
  std::vector<double> dlmp_congestion;  ///< Empty if no such limit binds.
  std::vector<double> dlmp_voltage;
  std::vector<double> cut_load_mw;  ///< Empty if nothing may be cut in this period.
  std::vector<double> curtailed_mw;

  // By node, and only on an unbalanced feeder. Otherwise the energy part of a price is the DLMP at the node's root, and
  // loads and generators have the day's power and settle at the DLMP.
  std::vector<double> dlmp_energy;
  std::vector<double> load_mw;
  std::vector<double> generation_mw;
  std::vector<double> load_price;
  std::vector<double> generation_price;
};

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

/// A period cleared in full detail.
struct ClearedPeriod {
  std::vector<double> bids;
  std::optional<PeriodReport> report;  ///< Empty if it did not clear.
  double bound = -kNoLimit;            ///< As a PeriodOutcome's.
  bool unstable = false;               ///< An optimum was found and refused, as beyond voltage stability.
  /// Where periods are tied together they fail together. It is then known which of them are to blame, and often why.
  bool is_blameless = false;
  std::optional<Diagnosis> diagnosis;
};
using ClearedDay = std::vector<ClearedPeriod>;

}  // namespace feedermarket
