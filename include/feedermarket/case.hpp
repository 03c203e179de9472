#pragma once

#include <optional>
#include <string>
#include <vector>

#include "feedermarket/network.hpp"

namespace feedermarket {

/// One value for each period. In a Case, a single value stands for every period.
using Series = std::vector<double>;

/// The terms at each root.
struct Substation {
  Series price;
  Series import_max_mw{kNoLimit};
  Series export_max_mw{kNoLimit};
  Series q_min_mvar{-kNoLimit};
  Series q_max_mvar{kNoLimit};
  Series v_pu;  ///< Empty keeps each root's voltage in the network.
};

/// Replaces the network's load at one bus. `Case::load_scale` does not apply to it.
struct Load {
  std::string bus;
  Series p_mw;
  Series q_mvar{0};
};

struct Capacitor {
  std::string bus;
  Series q_max_mvar;
};

enum class Admission { automatic, always, never };

struct Retailer {
  std::string name;
  std::string bus;
  std::string kind;
  std::string owner;  ///< Empty means its own name.
  double capacity_mw = 0;
  Series availability{1};  ///< A share of capacity.
  Series bid_min;
  Series bid_max;
  double min_revenue = 0;
  Series min_unit_revenue{0};
  Series q_min_mvar{0};
  Series q_max_mvar{0};
  Admission admission = Admission::automatic;
  std::string source;  ///< Where it was read, for messages: "case.toml:31".
};

/// A battery, or anything else that stores energy. With `use_mw` and no discharge, it is a heat pump with its tank.
struct Storage {
  std::string name;
  std::string bus;
  std::string owner;  ///< Empty means its own name.
  double capacity_mwh = 0;
  Series charge_mw;     ///< The most that it takes from the feeder.
  Series discharge_mw;  ///< The most that it gives to the feeder. Empty means `charge_mw`.
  double charge_efficiency = 1;
  double discharge_efficiency = 1;
  std::optional<double> initial_mwh;  ///< Empty means half the capacity.
  std::optional<double> final_mwh;    ///< The least at the day's end. Empty means `initial_mwh`.
  Series min_mwh{0};                  ///< The least at each period's end.
  double loss_per_hour = 0;           ///< A share of the stored energy.
  Series use_mw{0};                   ///< Drawn from the store, as heat or driving.
  double cycle_cost = 0;              ///< For each MWh discharged.
  Series q_min_mvar{0};
  Series q_max_mvar{0};
  std::string source;  ///< Where it was read, for messages.
};

/// A load that takes more or less as prices say, on top of its bus's own load.
struct FlexibleLoad {
  std::string name;
  std::string bus;
  std::string owner;  ///< Empty means its own name.
  Series max_mw;
  Series min_mw{0};
  Series bid{0};                     ///< What a MWh is worth to it.
  std::optional<double> energy_mwh;  ///< If given, it takes exactly this much in the day.
  std::string source;                ///< Where it was read, for messages.
};

/// What changes through the day on the lines between two buses. An empty series keeps the network's value.
struct LineSchedule {
  std::string from;
  std::string to;
  Series p_max_mw;
  Series q_max_mvar;
  Series s_max_mva;
  Series i_max_ka;
  Series tap;
};

/// Whether tap changers stay as they are given, or the operator sets them for each period before the auction.
enum class Taps { fixed, scheduled };

struct ObjectiveTerms {
  double carbon_price = 0;  ///< Per tonne.
  Series carbon_t_per_mwh{0};
  bool carbon_in_dispatch = false;
  double deviation_weight = 1;
};

struct MisdpSettings {
  double duality_gap = 1;
  double big_m = 1000;
  /// Keep the rent of a retailer that is left out in the dual, as the paper's appendix does.
  bool literal_dual = false;
  bool semidefinite_blocks = true;
  bool start_from_search = true;  ///< False starts SCIP cold.
};

/// The operator's rules that let every day settle.
struct MarketRules {
  double bid_floor = -kNoLimit;  ///< A bid outside the floor and the cap is bad input.
  double bid_cap = kNoLimit;
  /// The most that one retailer is paid on the side in a day; may be infinite. Without it there is no uplift.
  std::optional<double> uplift_max;
  /// For each MWh of load that is cut, or of fixed generation that is curtailed. Without it, neither is allowed.
  std::optional<double> lost_load_price;
};

struct InputFile {
  std::string path;  ///< Relative to the case file's folder, where it can be.
  std::string sha256;
};

/// What a case was read from.
struct CaseOrigin {
  std::string date;                    ///< The market day asked for, or empty.
  std::vector<std::string> overrides;  ///< As KEY=VALUE.
  std::vector<InputFile> files;        ///< The case file first.
};

/// One market day. Money is in `currency`, prices per MWh.
struct Case {
  std::string name;
  std::string currency;
  Network network;
  std::vector<std::string> periods;  ///< Labels.
  double step_minutes = 60;
  Substation substation;
  Series load_scale{1};
  Series generation_scale{1};
  Series v_min_pu;  ///< For all buses but the roots. Empty keeps the network's limits.
  Series v_max_pu;
  std::vector<Load> loads;
  std::vector<Capacitor> capacitors;
  std::vector<Retailer> retailers;
  ObjectiveTerms objective;
  MisdpSettings misdp;
  bool forbid_identical_intervals = false;
  CaseOrigin origin;
  std::vector<std::string> warnings;  ///< What the reader noticed, besides `network.warnings`.
  MarketRules market;
  std::vector<Storage> storage;
  std::vector<FlexibleLoad> flexible_loads;
  std::vector<LineSchedule> line_schedules;  ///< At most one for a pair of buses.
  Taps taps = Taps::fixed;
};

}  // namespace feedermarket
