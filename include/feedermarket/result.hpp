#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/options.hpp"

namespace feedermarket {

enum class Status { optimal, feasible, conditions_unmet, made_whole };
enum class Reason { none, never, out_of_the_money, paradoxically_rejected };

/// What shaped a result, so that it can be audited and repeated.
struct Inputs {
  CaseOrigin origin;
  Bids bids = Bids::interval;
  bool conditions = true;
  double gap = 1e-4;
  double effort = 1;
};

struct Objective {
  double total = 0;
  double generation = 0;
  double carbon = 0;
  double deviation = 0;
  double bound = 0;  ///< Proven: nothing that the options allow has a lower total. Infinite if nothing is proven.
  double gap = 0;
  double flexibility = 0;  ///< Part of the total: the stores' wear, and the worth of what flexible loads do not take.
  double lost_load = 0;    ///< Part of the total.
  /// Only on an unbalanced feeder: the gap if every local optimum that the search met is global. It is not proven.
  std::optional<double> gap_if_global;
};

/// Summed over roots.
struct SubstationResult {
  Series price;
  Series p_mw;
  Series q_mvar;
};

struct RetailerResult {
  std::string name;
  std::string bus;
  std::string kind;
  std::string owner;
  bool admitted = false;
  Reason reason = Reason::none;
  Series bid;
  Series bid_min;
  Series bid_max;
  Series available_mw;
  Series p_mw;
  Series q_mvar;
  /// By period, the retailer whose condition a lifted bid serves. Empty where the bid serves none.
  std::vector<std::string> bid_serves;
  double energy_mwh = 0;
  double available_mwh = 0;
  double revenue = 0;
  double required_revenue = 0;  ///< For a retailer left out, at the output of `forgone_revenue`.
  /// For a retailer left out: what selling all it has, wherever the final price covers its lowest bid, would earn.
  double forgone_revenue = 0;
  double uplift = 0;  ///< Paid on the side, on top of `revenue`.
};

struct CapacitorResult {
  std::string bus;
  Series q_mvar;
};

struct StorageResult {
  std::string name;
  std::string bus;
  std::string owner;
  Series charge_mw;
  Series discharge_mw;
  Series energy_mwh;  ///< At each period's end.
  Series q_mvar;
  double revenue = 0;  ///< What it receives for discharging, less what it pays for charging.
};

struct FlexibleLoadResult {
  std::string name;
  std::string bus;
  std::string owner;
  Series p_mw;
  double pays = 0;
};

struct BusResult {
  std::string id;
  std::string name;
  std::string parent;  ///< The next bus towards the substation. Empty at a root.
  std::optional<Position> position;
  Series load_mw;
  Series generation_mw;  ///< Of fixed generators.
  Series v_pu;
  Series dlmp;
  Series dlmp_q;
  Series dlmp_energy;
  Series dlmp_loss;
  Series dlmp_congestion;
  Series dlmp_voltage;
  /// The load that was cut, less the generation that was curtailed. Empty if the case has no price for lost load.
  Series shed_mw;
  Series curtailed_mw;  ///< The second of those two.
  /// The mean price that its loads pay, and that its fixed generators receive. Each is empty if it is `dlmp`, as it is
  /// unless one of them is connected between two phases.
  Series load_price;
  Series generation_price;
};

/// Flows are those into the line at its `from` end, charging included.
struct LineResult {
  std::string from;
  std::string to;
  Series p_mw;
  Series q_mvar;
  Series loss_mw;
  Series loading_percent;  ///< Of the limit that it is nearest to. Empty if the line has no limit.
  Series tap;              ///< Empty unless it is scheduled, or given as a series.
};

enum class LimitKind {
  v_min_pu,
  v_max_pu,
  p_max_mw,
  q_max_mvar,
  s_max_mva,
  i_max_ka,
  import_max_mw,
  export_max_mw,
  substation_q_min_mvar,
  substation_q_max_mvar,
};

struct BindingLimit {
  int period = 0;
  LimitKind kind = LimitKind::v_min_pu;
  std::string bus;  ///< The bus, or the line's end away from the substation.
  int line = -1;    ///< For a line's limit, its index in `Result::lines`.
  double limit = 0;
  double shadow_price = 0;  ///< Money an hour saved by easing the limit by one of its units.
};

struct Settlement {
  double loads_pay = 0;
  double retailers_receive = 0;
  double fixed_generation_receives = 0;
  double substation_receives = 0;
  double surplus = 0;
  double loads_pay_without_conditions = 0;  ///< With everyone in, at the lowest bids.
  double uplift = 0;                        ///< Charged to the loads by MWh, on top of `loads_pay`.
  double storage_receives = 0;
  double flexible_loads_pay = 0;  ///< Not part of `loads_pay`.
};

struct MisdpResult {
  double objective = 0;
  double bound = 0;
  double mean_dlmp_error = 0;
  double max_dlmp_error = 0;
  double max_cone_slack = 0;  ///< The most by which a squared current in the model is off what its flow needs, in pu.
  bool started_from_search = false;
};

/// The only part of a result that may differ between two runs on the same input.
struct Run {
  std::string version;
  int threads = 0;
  std::string simd;
  std::int64_t clearings = 0;  ///< Single periods solved.
  double solve_seconds = 0;
};

/// A cleared day. Every Series here has one value for each period, unless it says that it may be empty.
struct Result {
  std::string name;
  std::string currency;
  Method method = Method::search;
  double step_minutes = 60;
  std::vector<std::string> periods;
  Inputs inputs;
  Status status = Status::feasible;
  std::vector<bool> relaxation_exact;
  Objective objective;
  SubstationResult substation;
  std::vector<RetailerResult> retailers;    ///< In the case's order.
  std::vector<CapacitorResult> capacitors;  ///< In the case's order.
  std::vector<BusResult> buses;             ///< The connected ones, in the network's order.
  std::vector<LineResult> lines;            ///< The energised ones, in the network's order.
  std::vector<BindingLimit> binding_limits;
  Settlement settlement;
  std::optional<MisdpResult> misdp;
  std::vector<std::string> warnings;
  Run run;
  /// The day as it was cleared, which is written as case.json. Null in a result stored without one.
  std::shared_ptr<const Case> cleared_case;
  std::vector<StorageResult> storage;              ///< In the case's order.
  std::vector<FlexibleLoadResult> flexible_loads;  ///< In the case's order.
  /// On an unbalanced feeder, each bus that a party names without a phase. It has the mean of its terminals' prices
  /// and voltages, and no load of its own.
  std::vector<BusResult> whole_buses;
};

/// A power flow of a network as it was read, with its own loads and generators. Each Series has one value.
struct FlowResult {
  struct BusVoltage {
    std::string id;
    std::string name;
    double v_pu = 0;
  };
  std::vector<BusVoltage> buses;
  std::vector<LineResult> lines;
  int roots = 0;
  double load_mw = 0;
  double generation_mw = 0;
  double import_mw = 0;
  double import_mvar = 0;
  double loss_mw = 0;
  std::vector<std::string> warnings;
  bool is_unbalanced = false;  ///< Then `buses` lists terminals, and `lines` has a row for each phase.
};

}  // namespace feedermarket
