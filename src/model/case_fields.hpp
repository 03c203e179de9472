#pragma once

#include "model/fields.hpp"

// The members of a case, for case.json and Python.
namespace feedermarket {

inline constexpr int kCaseFormat = 1;

template <typename Field>
void for_each_field(Of<Bus> /*tag*/, const Field& field) {
  using Record = Bus;
  FEEDERMARKET_FIELD(id);
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(kv);
  FEEDERMARKET_FIELD(root_v_pu);
  FEEDERMARKET_FIELD(load_p_mw);
  FEEDERMARKET_FIELD(load_q_mvar);
  FEEDERMARKET_FIELD(generation_p_mw);
  FEEDERMARKET_FIELD(generation_q_mvar);
  FEEDERMARKET_FIELD(shunt_g_mw);
  FEEDERMARKET_FIELD(shunt_b_mvar);
  FEEDERMARKET_FIELD(v_min_pu);
  FEEDERMARKET_FIELD(v_max_pu);
  FEEDERMARKET_FIELD(position);
  FEEDERMARKET_UNSAVED_FIELD(source);
}

template <typename Field>
void for_each_field(Of<Line> /*tag*/, const Field& field) {
  using Record = Line;
  FEEDERMARKET_FIELD(from);
  FEEDERMARKET_FIELD(to);
  FEEDERMARKET_FIELD(r_pu);
  FEEDERMARKET_FIELD(x_pu);
  FEEDERMARKET_FIELD(g_pu);
  FEEDERMARKET_FIELD(b_pu);
  FEEDERMARKET_FIELD(tap);
  FEEDERMARKET_FIELD(p_max_mw);
  FEEDERMARKET_FIELD(q_max_mvar);
  FEEDERMARKET_FIELD(s_max_mva);
  FEEDERMARKET_FIELD(i_max_ka);
  FEEDERMARKET_FIELD(in_service);
  FEEDERMARKET_FIELD(open_at_from);
  FEEDERMARKET_FIELD(open_at_to);
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_UNSAVED_FIELD(source);
  FEEDERMARKET_FIELD(i_max_from_ka);
  FEEDERMARKET_FIELD(i_max_to_ka);
}

template <typename Field>
void for_each_field(Of<Network> /*tag*/, const Field& field) {
  using Record = Network;
  FEEDERMARKET_FIELD(buses);
  FEEDERMARKET_FIELD(lines);
  FEEDERMARKET_FIELD(warnings);
}

template <typename Field>
void for_each_field(Of<Substation> /*tag*/, const Field& field) {
  using Record = Substation;
  FEEDERMARKET_FIELD(price);
  FEEDERMARKET_FIELD(import_max_mw);
  FEEDERMARKET_FIELD(export_max_mw);
  FEEDERMARKET_FIELD(q_min_mvar);
  FEEDERMARKET_FIELD(q_max_mvar);
}

template <typename Field>
void for_each_field(Of<Load> /*tag*/, const Field& field) {
  using Record = Load;
  FEEDERMARKET_FIELD(bus);
  FEEDERMARKET_FIELD(p_mw);
  FEEDERMARKET_FIELD(q_mvar);
}

template <typename Field>
void for_each_field(Of<Capacitor> /*tag*/, const Field& field) {
  using Record = Capacitor;
  FEEDERMARKET_FIELD(bus);
  FEEDERMARKET_FIELD(q_max_mvar);
}

template <typename Field>
void for_each_field(Of<Retailer> /*tag*/, const Field& field) {
  using Record = Retailer;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(bus);
  FEEDERMARKET_FIELD(kind);
  FEEDERMARKET_FIELD(owner);
  FEEDERMARKET_FIELD(capacity_mw);
  FEEDERMARKET_FIELD(availability);
  FEEDERMARKET_FIELD(bid_min);
  FEEDERMARKET_FIELD(bid_max);
  FEEDERMARKET_FIELD(min_revenue);
  FEEDERMARKET_FIELD(min_unit_revenue);
  FEEDERMARKET_FIELD(q_min_mvar);
  FEEDERMARKET_FIELD(q_max_mvar);
  FEEDERMARKET_FIELD(admission);
  FEEDERMARKET_UNSAVED_FIELD(source);
}

template <typename Field>
void for_each_field(Of<ObjectiveTerms> /*tag*/, const Field& field) {
  using Record = ObjectiveTerms;
  FEEDERMARKET_FIELD(carbon_price);
  FEEDERMARKET_FIELD(carbon_t_per_mwh);
  FEEDERMARKET_FIELD(carbon_in_dispatch);
  FEEDERMARKET_FIELD(deviation_weight);
}

template <typename Field>
void for_each_field(Of<MisdpSettings> /*tag*/, const Field& field) {
  using Record = MisdpSettings;
  FEEDERMARKET_FIELD(duality_gap);
  FEEDERMARKET_FIELD(big_m);
  FEEDERMARKET_FIELD(literal_dual);
  FEEDERMARKET_FIELD(semidefinite_blocks);
  FEEDERMARKET_FIELD(start_from_search);
}

template <typename Field>
void for_each_field(Of<MarketRules> /*tag*/, const Field& field) {
  using Record = MarketRules;
  FEEDERMARKET_FIELD(bid_floor);
  FEEDERMARKET_FIELD(bid_cap);
  FEEDERMARKET_FIELD(uplift_max);
}

template <typename Field>
void for_each_field(Of<Case> /*tag*/, const Field& field) {
  using Record = Case;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(currency);
  FEEDERMARKET_FIELD(network);
  FEEDERMARKET_FIELD(periods);
  FEEDERMARKET_FIELD(step_minutes);
  FEEDERMARKET_FIELD(substation);
  FEEDERMARKET_FIELD(load_scale);
  FEEDERMARKET_FIELD(generation_scale);
  FEEDERMARKET_FIELD(v_min_pu);
  FEEDERMARKET_FIELD(v_max_pu);
  FEEDERMARKET_FIELD(loads);
  FEEDERMARKET_FIELD(capacitors);
  FEEDERMARKET_FIELD(retailers);
  FEEDERMARKET_FIELD(objective);
  FEEDERMARKET_FIELD(misdp);
  FEEDERMARKET_FIELD(forbid_identical_intervals);
  FEEDERMARKET_UNSAVED_FIELD(origin);
  FEEDERMARKET_FIELD(warnings);
  FEEDERMARKET_FIELD(market);
}

}  // namespace feedermarket
