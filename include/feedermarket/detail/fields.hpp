#pragma once

#include "feedermarket/compare.hpp"
#include "feedermarket/detail/field_list.hpp"
#include "feedermarket/power.hpp"
#include "feedermarket/study.hpp"

// The names and order of every public struct's members. Stored files hold these names, so they must not change.
namespace feedermarket {

inline constexpr int kCaseFormat = 1;
inline constexpr int kResultFormat = 1;

// A case, as in case.json.
FEEDERMARKET_FIELDS(Position, x, y)
FEEDERMARKET_FIELDS(InputFile, path, sha256)
FEEDERMARKET_FIELDS(CaseOrigin, date, overrides, files)
FEEDERMARKET_FIELDS(Bus, id, name, kv, root_v_pu, load_p_mw, load_q_mvar, generation_p_mw, generation_q_mvar,
                    shunt_g_mw, shunt_b_mvar, v_min_pu, v_max_pu, position)
FEEDERMARKET_UNSAVED_FIELDS(Bus, source)
FEEDERMARKET_FIELDS(Line, from, to, r_pu, x_pu, g_pu, b_pu, tap, p_max_mw, q_max_mvar, s_max_mva, i_max_ka, in_service,
                    open_at_from, open_at_to, name, i_max_from_ka, i_max_to_ka)
FEEDERMARKET_ADDED_FIELDS(Line, tap_min, tap_max, tap_step, tap_changer_at_to)
FEEDERMARKET_UNSAVED_FIELDS(Line, source)
FEEDERMARKET_FIELDS(Network, buses, lines, warnings)
FEEDERMARKET_FIELDS(Substation, price, import_max_mw, export_max_mw, q_min_mvar, q_max_mvar)
FEEDERMARKET_ADDED_FIELDS(Substation, v_pu)
FEEDERMARKET_FIELDS(Load, bus, p_mw, q_mvar)
FEEDERMARKET_FIELDS(Capacitor, bus, q_max_mvar)
FEEDERMARKET_FIELDS(Retailer, name, bus, kind, owner, capacity_mw, availability, bid_min, bid_max, min_revenue,
                    min_unit_revenue, q_min_mvar, q_max_mvar, admission)
FEEDERMARKET_UNSAVED_FIELDS(Retailer, source)
FEEDERMARKET_FIELDS(Storage, name, bus, owner, capacity_mwh, charge_mw, discharge_mw, charge_efficiency,
                    discharge_efficiency, initial_mwh, final_mwh, min_mwh, loss_per_hour, use_mw, cycle_cost,
                    q_min_mvar, q_max_mvar)
FEEDERMARKET_UNSAVED_FIELDS(Storage, source)
FEEDERMARKET_FIELDS(FlexibleLoad, name, bus, owner, max_mw, min_mw, bid, energy_mwh)
FEEDERMARKET_UNSAVED_FIELDS(FlexibleLoad, source)
FEEDERMARKET_FIELDS(LineSchedule, from, to, p_max_mw, q_max_mvar, s_max_mva, i_max_ka, tap)
FEEDERMARKET_FIELDS(ObjectiveTerms, carbon_price, carbon_t_per_mwh, carbon_in_dispatch, deviation_weight)
FEEDERMARKET_FIELDS(MisdpSettings, duality_gap, big_m, literal_dual, semidefinite_blocks, start_from_search)
FEEDERMARKET_FIELDS(MarketRules, bid_floor, bid_cap, uplift_max)
FEEDERMARKET_ADDED_FIELDS(MarketRules, lost_load_price)
FEEDERMARKET_FIELDS(Case, name, currency, network, periods, step_minutes, substation, load_scale, generation_scale,
                    v_min_pu, v_max_pu, loads, capacitors, retailers, objective, misdp, forbid_identical_intervals,
                    warnings, market)
FEEDERMARKET_ADDED_FIELDS(Case, storage, flexible_loads, line_schedules, taps)
FEEDERMARKET_UNSAVED_FIELDS(Case, origin)

// A result, as in result.json, and a power flow, as in flow.json.
FEEDERMARKET_FIELDS(Inputs, origin, bids, conditions, gap, effort)
FEEDERMARKET_FIELDS(Objective, total, generation, carbon, deviation, bound, gap)
FEEDERMARKET_ADDED_FIELDS(Objective, flexibility, lost_load, gap_if_global)
FEEDERMARKET_FIELDS(SubstationResult, price, p_mw, q_mvar)
FEEDERMARKET_FIELDS(RetailerResult, name, bus, kind, owner, admitted, reason, bid, bid_min, bid_max, available_mw, p_mw,
                    q_mvar, bid_serves, energy_mwh, available_mwh, revenue, required_revenue, forgone_revenue)
FEEDERMARKET_ADDED_FIELDS(RetailerResult, uplift)
FEEDERMARKET_FIELDS(CapacitorResult, bus, q_mvar)
FEEDERMARKET_FIELDS(StorageResult, name, bus, owner, charge_mw, discharge_mw, energy_mwh, q_mvar, revenue)
FEEDERMARKET_FIELDS(FlexibleLoadResult, name, bus, owner, p_mw, pays)
FEEDERMARKET_FIELDS(BusResult, id, name, parent, position, load_mw, generation_mw, v_pu, dlmp, dlmp_q, dlmp_energy,
                    dlmp_loss, dlmp_congestion, dlmp_voltage)
FEEDERMARKET_ADDED_FIELDS(BusResult, shed_mw, curtailed_mw, load_price, generation_price)
FEEDERMARKET_FIELDS(LineResult, from, to, p_mw, q_mvar, loss_mw)
FEEDERMARKET_ADDED_FIELDS(LineResult, loading_percent, tap)
FEEDERMARKET_FIELDS(BindingLimit, period, kind, bus, line, limit, shadow_price)
FEEDERMARKET_FIELDS(Settlement, loads_pay, retailers_receive, fixed_generation_receives, substation_receives, surplus,
                    loads_pay_without_conditions)
FEEDERMARKET_ADDED_FIELDS(Settlement, uplift, storage_receives, flexible_loads_pay)
FEEDERMARKET_FIELDS(MisdpResult, objective, bound, mean_dlmp_error, max_dlmp_error, max_cone_slack, started_from_search)
FEEDERMARKET_FIELDS(Run, version, threads, simd, clearings, solve_seconds)
FEEDERMARKET_FIELDS(Result, name, currency, method, step_minutes, periods, inputs, status, relaxation_exact, objective,
                    settlement, misdp, warnings, substation, retailers, capacitors, binding_limits, buses, lines, run)
FEEDERMARKET_ADDED_FIELDS(Result, storage, flexible_loads, whole_buses)
FEEDERMARKET_FIELDS(FlowResult::BusVoltage, id, name, v_pu)
FEEDERMARKET_FIELDS(FlowResult, roots, load_mw, generation_mw, import_mw, import_mvar, loss_mw, warnings, buses, lines,
                    is_unbalanced)

// compare.json and power.json.
FEEDERMARKET_FIELDS(PatternRetailer, name, admitted, energy_mwh, available_mwh, revenue, required_revenue, uplift)
FEEDERMARKET_FIELDS(BidPattern, bids, status, total, gap, loads_pay, retailers_receive, renewable_share, dlmp_min,
                    dlmp_mean, dlmp_max, retailers, uplift, storage_receives, flexible_loads_pay, lost_load)
FEEDERMARKET_FIELDS(Comparison, name, currency, step_minutes, periods, origin, warnings, wholesale_price, patterns,
                    conditions)
FEEDERMARKET_FIELDS(OwnerPower, name, retailers, available_mwh, energy_mwh, revenue, profit, rsi, local_rsi,
                    pivotal_periods, undecided_periods, flexible_parties)
FEEDERMARKET_FIELDS(Gain, owner, deviation_weight, strategy, retailers, amount, largest_tried, gain, cost_to_loads, gap)
FEEDERMARKET_FIELDS(MarketPower, name, currency, step_minutes, periods, origin, warnings, deviation_weight, total,
                    loads_pay, trials, complete, hhi_available, hhi_sold, identical_intervals, owners, gains)

// A study's journal.
FEEDERMARKET_FIELDS(StudyFlexibleParty, name, kind, bus, taken_mwh, supplied_mwh, receives)

// Options, which only Python needs by name.
FEEDERMARKET_FIELDS(GivenBid, name, admitted, bid)
FEEDERMARKET_FIELDS(Progress, best_total, bound, work_done, clearings)
FEEDERMARKET_FIELDS(ClearOptions, bids, given, conditions, method, gap, time_limit_seconds, effort, threads)
FEEDERMARKET_FIELDS(PowerOptions, clearing, owners, most_owners, deviation_weights)

}  // namespace feedermarket
