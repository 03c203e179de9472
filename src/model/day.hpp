#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "model/feeder.hpp"
#include "model/line_schedules.hpp"
#include "model/participants/retailer.hpp"
#include "model/reservoir.hpp"
#include "model/whole_bus.hpp"

namespace feedermarket {

inline double carbon_per_mwh(const Case& market_case, int t) {
  return market_case.objective.carbon_price * at(market_case.objective.carbon_t_per_mwh, t);
}

inline bool is_of_voltage(LimitKind kind) { return kind == LimitKind::v_min_pu || kind == LimitKind::v_max_pu; }
inline bool is_of_substation(LimitKind kind) { return kind >= LimitKind::import_max_mw; }
inline bool is_of_line(LimitKind kind) { return !is_of_voltage(kind) && !is_of_substation(kind); }

/// What an imported MWh costs in the lower level.
inline double dispatch_price(const Case& market_case, int t) {
  const double carbon = market_case.objective.carbon_in_dispatch ? carbon_per_mwh(market_case, t) : 0;
  return at(market_case.substation.price, t) + carbon;
}

/// A checked case on its feeder: what every solver and auditor starts from. It refers to the case, which must outlive
/// it. `t` is a period, `j` a node of the feeder and `i` a retailer in the case's order.
class Day {
 public:
  /// Throws InputError, listing every fault that it finds.
  explicit Day(const Case& market_case);
  explicit Day(Case&&) = delete;

  const Case& input;
  const Feeder feeder;  ///< For its shape. Where taps, limits or root voltages count, use feeder_in().

  /// The states of the network: periods with the same taps, limits and root voltages are in the same one.
  [[nodiscard]] int states() const { return std::max(1, static_cast<int>(network_.states.size())); }
  [[nodiscard]] int state_in(int t) const { return network_.of_period[t]; }
  [[nodiscard]] bool is_network_fixed() const { return network_.states.empty(); }
  [[nodiscard]] const Feeder& feeder_in(int t) const {
    return is_network_fixed() ? feeder : network_.states[state_in(t)].feeder;
  }
  [[nodiscard]] const Network& network_in(int t) const {
    return is_network_fixed() ? input.network : network_.states[state_in(t)].network;
  }
  /// Whether a line of the network has a limit in any period.
  [[nodiscard]] bool has_limit(int line) const;
  [[nodiscard]] double i_max_ka(int line, int t) const;
  /// A line's tap by period, or nothing if the case does not give it by period.
  [[nodiscard]] Series taps(int line) const;

  [[nodiscard]] int periods() const { return static_cast<int>(input.periods.size()); }
  [[nodiscard]] int retailers() const { return static_cast<int>(input.retailers.size()); }
  [[nodiscard]] double hours() const { return period_hours(input); }
  [[nodiscard]] const Bus& bus(int j) const { return input.network.buses[feeder.nodes[j].bus]; }
  [[nodiscard]] Terminal terminal_of(int i) const { return terminals_[i]; }
  [[nodiscard]] bool is_unbalanced() const { return input.network.circuit != nullptr; }
  /// The buses of an unbalanced feeder that a party names without a phase, in the order of their names.
  [[nodiscard]] const std::vector<WholeBus>& whole_buses() const { return whole_buses_; }
  /// Of a party's bus.
  [[nodiscard]] Terminal terminal_at(const std::string& id) const;
  /// Those at which a party injects equally.
  [[nodiscard]] std::vector<int> nodes_of(Terminal terminal) const {
    return terminal < feeder.size() ? std::vector{terminal} : whole_buses_[terminal - feeder.size()].nodes;
  }
  [[nodiscard]] double mean_at(Terminal terminal, const std::vector<double>& by_node) const;
  /// "bus 18".
  [[nodiscard]] std::string place_of(Terminal terminal) const;
  /// All the power that the lower level may choose: the retailers' first, in their order.
  [[nodiscard]] const std::vector<Injector>& injectors() const { return injectors_; }
  /// They are tightened. With any, the periods cannot be cleared one by one.
  [[nodiscard]] const std::vector<Reservoir>& reservoirs() const { return reservoirs_; }
  [[nodiscard]] bool ties_periods() const { return !reservoirs_.empty(); }
  [[nodiscard]] bool may_shed() const { return input.market.lost_load_price.has_value(); }
  /// Whether any active power but the retailers' and the substation's is the lower level's to choose.
  [[nodiscard]] bool has_flexible_demand() const {
    return may_shed() || !input.storage.empty() || !input.flexible_loads.empty();
  }

  /// Whether the case replaces the network's load there.
  [[nodiscard]] bool has_own_load(int j) const { return own_loads_[j].load != nullptr; }
  /// On an unbalanced feeder these four are at the rated voltage.
  [[nodiscard]] double load_mw(int j, int t) const {
    const auto [load, share] = own_loads_[j];
    return load != nullptr ? share * at(load->p_mw, t) : bus(j).load_p_mw * at(input.load_scale, t);
  }
  [[nodiscard]] double load_mvar(int j, int t) const {
    const auto [load, share] = own_loads_[j];
    return load != nullptr ? share * at(load->q_mvar, t) : bus(j).load_q_mvar * at(input.load_scale, t);
  }
  [[nodiscard]] double generation_mw(int j, int t) const {
    return bus(j).generation_p_mw * at(input.generation_scale, t);
  }
  [[nodiscard]] double generation_mvar(int j, int t) const {
    return bus(j).generation_q_mvar * at(input.generation_scale, t);
  }
  /// Not for roots, whose limits are ignored.
  [[nodiscard]] double v_min_pu(int j, int t) const {
    return input.v_min_pu.empty() ? bus(j).v_min_pu : at(input.v_min_pu, t);
  }
  [[nodiscard]] double v_max_pu(int j, int t) const {
    return input.v_max_pu.empty() ? bus(j).v_max_pu : at(input.v_max_pu, t);
  }
  /// A limit on a voltage or on the substation.
  [[nodiscard]] double bus_limit(LimitKind kind, int j, int t) const;

  [[nodiscard]] double available_mw(int i, int t) const {
    return input.retailers[i].capacity_mw * at(input.retailers[i].availability, t);
  }
  [[nodiscard]] double bid_min(int i, int t) const { return at(input.retailers[i].bid_min, t); }
  [[nodiscard]] double bid_max(int i, int t) const { return at(input.retailers[i].bid_max, t); }
  [[nodiscard]] double min_unit_revenue(int i, int t) const { return at(input.retailers[i].min_unit_revenue, t); }
  [[nodiscard]] bool has_condition(int i) const { return feedermarket::has_condition(input.retailers[i]); }

  [[nodiscard]] double wholesale_price(int t) const { return at(input.substation.price, t); }
  [[nodiscard]] double carbon_per_mwh(int t) const { return feedermarket::carbon_per_mwh(input, t); }
  [[nodiscard]] double dispatch_price(int t) const { return feedermarket::dispatch_price(input, t); }

 private:
  struct OwnLoad {
    const Load* load = nullptr;
    double share = 1;
  };

  void list_whole_buses();
  void add(Injector injector, std::string_view kind, int row, const std::string& bus);

  std::vector<Terminal> terminals_;  ///< By retailer.
  std::vector<Injector> injectors_;
  std::vector<OwnLoad> own_loads_;  ///< By node.
  std::vector<WholeBus> whole_buses_;
  std::vector<Reservoir> reservoirs_;
  NetworkStates network_;
  std::vector<const LineSchedule*> schedules_;  ///< By line.
};

}  // namespace feedermarket
