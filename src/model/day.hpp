#pragma once

#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "model/feeder.hpp"

namespace feedermarket {

/// The value of a case's series in period t.
inline double at(const Series& series, int t) { return series[series.size() == 1 ? 0 : t]; }

/// A checked case on its feeder: what every solver and auditor starts from. It refers to the case, which must outlive
/// it. `t` is a period, `j` a node of the feeder and `i` a retailer in the case's order.
class Day {
 public:
  /// Throws InputError, listing every fault that it finds.
  explicit Day(const Case& market_case);
  explicit Day(Case&&) = delete;

  const Case& input;
  const Feeder feeder;

  [[nodiscard]] int periods() const { return static_cast<int>(input.periods.size()); }
  [[nodiscard]] int retailers() const { return static_cast<int>(input.retailers.size()); }
  [[nodiscard]] double hours() const { return input.step_minutes / 60; }
  [[nodiscard]] const Bus& bus(int j) const { return input.network.buses[feeder.nodes[j].bus]; }
  [[nodiscard]] int retailer_node(int i) const { return retailer_nodes_[i]; }
  [[nodiscard]] int capacitor_node(int k) const { return capacitor_nodes_[k]; }

  [[nodiscard]] double load_mw(int j, int t) const {
    return own_load_[j] != nullptr ? at(own_load_[j]->p_mw, t) : bus(j).load_p_mw * at(input.load_scale, t);
  }
  [[nodiscard]] double load_mvar(int j, int t) const {
    return own_load_[j] != nullptr ? at(own_load_[j]->q_mvar, t) : bus(j).load_q_mvar * at(input.load_scale, t);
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

  [[nodiscard]] double available_mw(int i, int t) const {
    return input.retailers[i].capacity_mw * at(input.retailers[i].availability, t);
  }
  [[nodiscard]] double bid_min(int i, int t) const { return at(input.retailers[i].bid_min, t); }
  [[nodiscard]] double bid_max(int i, int t) const { return at(input.retailers[i].bid_max, t); }
  [[nodiscard]] double min_unit_revenue(int i, int t) const { return at(input.retailers[i].min_unit_revenue, t); }
  /// False if it asks for no revenue at all. It may then earn less than nothing, and is never left out.
  [[nodiscard]] bool has_condition(int i) const;

  [[nodiscard]] double wholesale_price(int t) const { return at(input.substation.price, t); }
  [[nodiscard]] double carbon_per_mwh(int t) const {
    return input.objective.carbon_price * at(input.objective.carbon_t_per_mwh, t);
  }
  /// What an imported MWh costs in the lower level.
  [[nodiscard]] double dispatch_price(int t) const {
    return wholesale_price(t) + (input.objective.carbon_in_dispatch ? carbon_per_mwh(t) : 0);
  }

 private:
  std::vector<int> retailer_nodes_;
  std::vector<int> capacitor_nodes_;
  std::vector<const Load*> own_load_;
};

/// Groups of retailers, by index, whose intervals are the same in every period.
std::vector<std::vector<int>> identical_intervals(const Case& market_case);

}  // namespace feedermarket
