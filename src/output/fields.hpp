#pragma once

#include "feedermarket/result.hpp"
#include "model/fields.hpp"

// The members of a result, for result.json, its reader, the CSV tables and Python.
namespace feedermarket {

inline constexpr int kResultFormat = 1;

template <typename Field>
void for_each_field(Of<Inputs> /*tag*/, const Field& field) {
  using Record = Inputs;
  FEEDERMARKET_FIELD(origin);
  FEEDERMARKET_FIELD(bids);
  FEEDERMARKET_FIELD(conditions);
  FEEDERMARKET_FIELD(gap);
  FEEDERMARKET_FIELD(effort);
}

template <typename Field>
void for_each_field(Of<Objective> /*tag*/, const Field& field) {
  using Record = Objective;
  FEEDERMARKET_FIELD(total);
  FEEDERMARKET_FIELD(generation);
  FEEDERMARKET_FIELD(carbon);
  FEEDERMARKET_FIELD(deviation);
  FEEDERMARKET_FIELD(bound);
  FEEDERMARKET_FIELD(gap);
}

template <typename Field>
void for_each_field(Of<SubstationResult> /*tag*/, const Field& field) {
  using Record = SubstationResult;
  FEEDERMARKET_FIELD(price);
  FEEDERMARKET_FIELD(p_mw);
  FEEDERMARKET_FIELD(q_mvar);
}

template <typename Field>
void for_each_field(Of<RetailerResult> /*tag*/, const Field& field) {
  using Record = RetailerResult;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(bus);
  FEEDERMARKET_FIELD(kind);
  FEEDERMARKET_FIELD(owner);
  FEEDERMARKET_FIELD(admitted);
  FEEDERMARKET_FIELD(reason);
  FEEDERMARKET_FIELD(bid);
  FEEDERMARKET_FIELD(bid_min);
  FEEDERMARKET_FIELD(bid_max);
  FEEDERMARKET_FIELD(available_mw);
  FEEDERMARKET_FIELD(p_mw);
  FEEDERMARKET_FIELD(q_mvar);
  FEEDERMARKET_FIELD(bid_serves);
  FEEDERMARKET_FIELD(energy_mwh);
  FEEDERMARKET_FIELD(available_mwh);
  FEEDERMARKET_FIELD(revenue);
  FEEDERMARKET_FIELD(required_revenue);
  FEEDERMARKET_FIELD(forgone_revenue);
  FEEDERMARKET_ADDED_FIELD(uplift);
}

template <typename Field>
void for_each_field(Of<CapacitorResult> /*tag*/, const Field& field) {
  using Record = CapacitorResult;
  FEEDERMARKET_FIELD(bus);
  FEEDERMARKET_FIELD(q_mvar);
}

template <typename Field>
void for_each_field(Of<BusResult> /*tag*/, const Field& field) {
  using Record = BusResult;
  FEEDERMARKET_FIELD(id);
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(parent);
  FEEDERMARKET_FIELD(position);
  FEEDERMARKET_FIELD(load_mw);
  FEEDERMARKET_FIELD(generation_mw);
  FEEDERMARKET_FIELD(v_pu);
  FEEDERMARKET_FIELD(dlmp);
  FEEDERMARKET_FIELD(dlmp_q);
  FEEDERMARKET_FIELD(dlmp_energy);
  FEEDERMARKET_FIELD(dlmp_loss);
  FEEDERMARKET_FIELD(dlmp_congestion);
  FEEDERMARKET_FIELD(dlmp_voltage);
}

template <typename Field>
void for_each_field(Of<LineResult> /*tag*/, const Field& field) {
  using Record = LineResult;
  FEEDERMARKET_FIELD(from);
  FEEDERMARKET_FIELD(to);
  FEEDERMARKET_FIELD(p_mw);
  FEEDERMARKET_FIELD(q_mvar);
  FEEDERMARKET_FIELD(loss_mw);
  FEEDERMARKET_ADDED_FIELD(loading_percent);
}

template <typename Field>
void for_each_field(Of<BindingLimit> /*tag*/, const Field& field) {
  using Record = BindingLimit;
  FEEDERMARKET_FIELD(period);
  FEEDERMARKET_FIELD(kind);
  FEEDERMARKET_FIELD(bus);
  FEEDERMARKET_FIELD(line);
  FEEDERMARKET_FIELD(limit);
  FEEDERMARKET_FIELD(shadow_price);
}

template <typename Field>
void for_each_field(Of<Settlement> /*tag*/, const Field& field) {
  using Record = Settlement;
  FEEDERMARKET_FIELD(loads_pay);
  FEEDERMARKET_FIELD(retailers_receive);
  FEEDERMARKET_FIELD(fixed_generation_receives);
  FEEDERMARKET_FIELD(substation_receives);
  FEEDERMARKET_FIELD(surplus);
  FEEDERMARKET_FIELD(loads_pay_without_conditions);
  FEEDERMARKET_ADDED_FIELD(uplift);
}

template <typename Field>
void for_each_field(Of<MisdpResult> /*tag*/, const Field& field) {
  using Record = MisdpResult;
  FEEDERMARKET_FIELD(objective);
  FEEDERMARKET_FIELD(bound);
  FEEDERMARKET_FIELD(mean_dlmp_error);
  FEEDERMARKET_FIELD(max_dlmp_error);
  FEEDERMARKET_FIELD(max_cone_slack);
  FEEDERMARKET_FIELD(started_from_search);
}

template <typename Field>
void for_each_field(Of<Run> /*tag*/, const Field& field) {
  using Record = Run;
  FEEDERMARKET_FIELD(version);
  FEEDERMARKET_FIELD(threads);
  FEEDERMARKET_FIELD(simd);
  FEEDERMARKET_FIELD(clearings);
  FEEDERMARKET_FIELD(solve_seconds);
}

template <typename Field>
void for_each_field(Of<Result> /*tag*/, const Field& field) {
  using Record = Result;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(currency);
  FEEDERMARKET_FIELD(method);
  FEEDERMARKET_FIELD(step_minutes);
  FEEDERMARKET_FIELD(periods);
  FEEDERMARKET_FIELD(inputs);
  FEEDERMARKET_FIELD(status);
  FEEDERMARKET_FIELD(relaxation_exact);
  FEEDERMARKET_FIELD(objective);
  FEEDERMARKET_FIELD(settlement);
  FEEDERMARKET_FIELD(misdp);
  FEEDERMARKET_FIELD(warnings);
  FEEDERMARKET_FIELD(substation);
  FEEDERMARKET_FIELD(retailers);
  FEEDERMARKET_FIELD(capacitors);
  FEEDERMARKET_FIELD(binding_limits);
  FEEDERMARKET_FIELD(buses);
  FEEDERMARKET_FIELD(lines);
  FEEDERMARKET_FIELD(run);
}

template <typename Field>
void for_each_field(Of<FlowResult::BusVoltage> /*tag*/, const Field& field) {
  using Record = FlowResult::BusVoltage;
  FEEDERMARKET_FIELD(id);
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(v_pu);
}

template <typename Field>
void for_each_field(Of<FlowResult> /*tag*/, const Field& field) {
  using Record = FlowResult;
  FEEDERMARKET_FIELD(roots);
  FEEDERMARKET_FIELD(load_mw);
  FEEDERMARKET_FIELD(generation_mw);
  FEEDERMARKET_FIELD(import_mw);
  FEEDERMARKET_FIELD(import_mvar);
  FEEDERMARKET_FIELD(loss_mw);
  FEEDERMARKET_FIELD(warnings);
  FEEDERMARKET_FIELD(buses);
  FEEDERMARKET_FIELD(lines);
}

}  // namespace feedermarket
