#include "clearing/balanced/formulation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace feedermarket {
namespace {

using solver::Limit;

// A limit is left out if the day stays below it by this share of its size.
constexpr double kClearShare = 1e-3;
// No branch's flow is scaled below this share of the largest, or below this many MW if nothing flows at all.
constexpr double kLeastFlowShare = 1e-5;
constexpr double kIdleFlowMw = 1e-3;

bool is_ever_used(const Injector& injector) {
  const auto is_zero = [](double value) { return value == 0; };
  const bool has_range = !std::ranges::all_of(injector.low, is_zero) || !std::ranges::all_of(injector.high, is_zero);
  return has_range || injector.power == Power::active;
}

// The kernel takes them by node. A node's shedding comes first, and its active power before its reactive power.
Formulation::Injections list_injections(const Day& day, const std::vector<Sheddable>& sheddables) {
  const std::vector<Injector>& injectors = day.injectors();
  std::vector<int> order(injectors.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int n) { return std::tuple(injectors[n].terminal, injectors[n].power, n); });

  Formulation::Injections injections{.of_retailer = std::vector<int>(day.retailers()),
                                     .of_injector = std::vector<int>(injectors.size(), -1),
                                     .of_reservoir = std::vector<int>(day.reservoirs().size())};
  std::vector<solver::Injection>& list = injections.list;
  auto sheddable = sheddables.begin();
  const auto add_shedding_up_to = [&](int node) {
    for (; sheddable != sheddables.end() && sheddable->node <= node; ++sheddable) {
      injections.of_sheddable.emplace_back(*sheddable, static_cast<int>(list.size()));
      list.push_back({.node = sheddable->node, .sheds = true});
    }
  };
  for (const int n : order) {
    const Injector& injector = injectors[n];
    if (!is_ever_used(injector)) continue;
    add_shedding_up_to(injector.terminal);
    const bool is_reactive = injector.power == Power::reactive;
    const bool joins_last =
        is_reactive && !list.empty() && list.back().reactive && list.back().node == injector.terminal;
    if (!joins_last)
      list.push_back({.node = injector.terminal, .reactive = is_reactive, .reservoir = injector.reservoir});
    const int k = static_cast<int>(list.size()) - 1;
    injections.of_injector[n] = k;
    if (!is_reactive && injector.retailer != kNoRetailer) injections.of_retailer[injector.retailer] = k;
    if (injector.reservoir != kNoReservoir) injections.of_reservoir[injector.reservoir] = k;
  }
  add_shedding_up_to(day.feeder.size());
  injections.is_retailers.resize(list.size());
  for (const int k : injections.of_retailer) injections.is_retailers[k] = 1;
  return injections;
}

/// A reservoir's range may be narrower than its injector's.
/// By injection, over the whole day.
std::vector<Interval> supply_ranges(const Day& day, const Formulation::Injections& injections) {
  std::vector<Interval> ranges(injections.list.size());
  for (std::size_t n = 0; n < day.injectors().size(); ++n) {
    const Injector& injector = day.injectors()[n];
    const int k = injections.of_injector[n];
    if (k < 0) continue;
    Interval whole = range_of(day, injector, 0);
    for (int t = 1; t < day.periods(); ++t) whole = whole.hull(range_of(day, injector, t));
    ranges[k] = ranges[k] + whole;
  }
  return ranges;
}

// A flow that would move the voltage by a tenth, or far more than all the load where nothing impedes it.
std::vector<double> usable_flows(const Feeder& feeder, double total_demand) {
  constexpr double kVoltageMovePu = 0.1;
  constexpr double kTimesAllLoad = 100;
  std::vector<double> impedance(feeder.nodes.size());
  std::vector<double> usable(feeder.nodes.size(), kTimesAllLoad * std::max(total_demand, 1.0));
  for (int j = feeder.roots; j < feeder.size(); ++j) {
    const Node& node = feeder.nodes[j];
    impedance[j] = impedance[node.parent] + std::sqrt(node.r * node.r + node.x * node.x);
    if (impedance[j] > 0) usable[j] = std::min(usable[j], kVoltageMovePu / impedance[j]);
  }
  return usable;
}

struct DayRanges {
  std::vector<NodeRanges> nodes;  ///< Over all periods, dispatches and admissions.
  std::vector<double> flow_scale;
};

/// It also tells each injection how much of it is usable.
DayRanges ranges_over_day(const Day& day, const std::vector<int>& periods, Formulation::Injections& injections) {
  DayRanges whole;
  const Feeder& feeder = day.feeder_in(periods.front());
  const bool limits_vary = day.input.v_min_pu.size() > 1 || day.input.v_max_pu.size() > 1;
  // What is left of a power, with or without shedding.
  const auto served = [&](double power) { return day.may_shed() ? any_part_of(power) : Interval(power); };
  whole.nodes.reserve(feeder.size());
  for (int j = 0; j < feeder.size(); ++j) {
    NodeRanges node{{kNoLimit, -kNoLimit}, {kNoLimit, -kNoLimit}, voltage_range(day, j, periods.front())};
    for (const int t : periods) {
      node.demand_p = node.demand_p.hull(served(day.load_mw(j, t)) - served(day.generation_mw(j, t)));
      node.demand_q = node.demand_q.hull(served(day.load_mvar(j, t)) - served(day.generation_mvar(j, t)));
      if (limits_vary) node.v = node.v.hull(voltage_range(day, j, t));
    }
    whole.flow_scale.push_back(node.demand_p.magnitude() + node.demand_q.magnitude() + std::abs(feeder.nodes[j].g) +
                               std::abs(feeder.nodes[j].b));
    whole.nodes.push_back(node);
  }
  const std::vector<Interval> supplies = supply_ranges(day, injections);
  const std::vector<double> usable =
      usable_flows(feeder, std::accumulate(whole.flow_scale.begin(), whole.flow_scale.end(), 0.0));
  for (std::size_t k = 0; k < supplies.size(); ++k) {
    solver::Injection& injection = injections.list[k];
    Interval& demand = injection.reactive ? whole.nodes[injection.node].demand_q : whole.nodes[injection.node].demand_p;
    demand = demand - supplies[k];
    injection.usable = usable[injection.node];
    injection.usable_share = injection.usable / std::max(supplies[k].magnitude(), injection.usable);
    whole.flow_scale[injection.node] += 0.5 * injection.usable_share * supplies[k].magnitude();
  }
  for (int j = feeder.size() - 1; j >= feeder.roots; --j) {
    whole.flow_scale[feeder.nodes[j].parent] += whole.flow_scale[j];
  }
  const double largest = std::ranges::max(whole.flow_scale);
  for (double& scale : whole.flow_scale) scale = std::max(scale, largest > 0 ? kLeastFlowShare * largest : kIdleFlowMw);
  return whole;
}

double lowest_max(const Day& day, const LimitTag& tag) {
  const bool varies = tag.node < day.feeder.roots ||
                      (tag.kind == LimitKind::v_min_pu && day.input.v_min_pu.size() > 1) ||
                      (tag.kind == LimitKind::v_max_pu && day.input.v_max_pu.size() > 1);
  double lowest = kNoLimit;
  for (int t = 0; t < (varies ? day.periods() : 1); ++t) lowest = std::min(lowest, row_max(day, tag, t));
  return lowest;
}

std::vector<int> periods_in(const Day& day, int state) {
  std::vector<int> periods;
  for (int t = 0; t < day.periods(); ++t) {
    if (day.state_in(t) == state) periods.push_back(t);
  }
  return periods;
}

}  // namespace

Formulation::Formulation(const Day& day, Limits limits, int state)
    : day_(day),
      periods_(periods_in(day, state)),
      injections_(list_injections(day, limits == Limits::all ? list_sheddables(day) : std::vector<Sheddable>())),
      other_voltages_(day.feeder.size(), kAnyValue),
      layout_(build_tree(limits)),
      line_flows_(day.network_in(periods_.front()), feeder()) {}

void Formulation::leave_out(const Limit& limit, double max) {
  if (limit.shape != solver::Shape::voltage) {
    other_flows_.emplace_back(limit, max);
    return;
  }
  Interval& range = other_voltages_[limit.node];
  (limit.sign > 0 ? range.high : range.low) = limit.sign * max;
}

solver::Tree Formulation::build_tree(Limits limits) {
  DayRanges whole = ranges_over_day(day_, periods_, injections_);
  const Rows every = list_rows(day_, feeder(), whole.flow_scale);
  const bool screened = limits == Limits::reachable && narrow_ranges(feeder(), whole.nodes, kScreeningSweeps);
  for (std::size_t k = 0; k < every.limits.size(); ++k) {
    const Limit& limit = every.limits[k];
    const double max = lowest_max(day_, every.tags[k]);
    if (max == kNoLimit) continue;
    const bool clear = screened && highest_value(feeder(), limit, whole.nodes) < max - kClearShare * limit.size;
    if (clear) {
      leave_out(limit, max);
      continue;
    }
    rows_.limits.push_back(limit);
    rows_.tags.push_back(every.tags[k]);
  }
  solver::Tree tree{.injections = injections_.list, .limits = rows_.limits};
  tree.nodes.reserve(feeder().nodes.size());
  for (int j = 0; j < day_.feeder.size(); ++j) {
    const Node& node = feeder().nodes[j];
    tree.nodes.push_back({node.parent, node.r, node.x, node.ratio, node.g, node.b, node.root_v, whole.flow_scale[j]});
  }
  return tree;
}

void Formulation::fill(int t, std::span<const double> bids, const Admitted& admitted, solver::Problem& problem) const {
  fill({t, bids, &admitted}, problem);
}

void Formulation::fill(const PeriodQuery& query, solver::Problem& problem) const {
  const int t = query.period;
  problem.price = query.import_price.value_or(day_.dispatch_price(t));
  problem.demand_p.resize(layout_.nodes.size());
  problem.demand_q.resize(layout_.nodes.size());
  for (int j = 0; j < day_.feeder.size(); ++j) {
    problem.demand_p[j] = day_.load_mw(j, t) - day_.generation_mw(j, t);
    problem.demand_q[j] = day_.load_mvar(j, t) - day_.generation_mvar(j, t);
  }
  for (auto* values : {&problem.low, &problem.high, &problem.cost}) values->assign(injections_.list.size(), 0);
  for (std::size_t n = 0; n < day_.injectors().size(); ++n) {
    const int k = injections_.of_injector[n];
    if (k < 0) continue;
    const Supply supply = supply_of(day_, day_.injectors()[n], query);
    problem.low[k] += supply.range.low;
    problem.high[k] += supply.range.high;
    problem.cost[k] = supply.cost;
  }
  if (layout_.sheds) fill_shedding(t, problem);
  problem.max.resize(rows_.tags.size());
  for (std::size_t k = 0; k < rows_.tags.size(); ++k) problem.max[k] = row_max(day_, rows_.tags[k], t);
  problem.slack_node = -1;
  problem.start = nullptr;
}

void Formulation::fill_shedding(int t, solver::Problem& problem) const {
  problem.mvar_per_mw.assign(injections_.list.size(), 0);
  for (const auto& [part, k] : injections_.of_sheddable) {
    const double mw = part.mw(day_, t);
    if (mw == 0) continue;
    problem.low[k] = any_part_of(mw).low;
    problem.high[k] = any_part_of(mw).high;
    problem.cost[k] = std::copysign(*day_.input.market.lost_load_price, mw);
    problem.mvar_per_mw[k] = part.mvar(day_, t) / mw;
  }
}

bool Formulation::keeps_other_limits(const solver::Solution& solution) const {
  const auto is_within = [](double v, Interval range) { return v >= range.low && v <= range.high; };
  const auto is_kept = [&](const auto& row) { return limited_value(layout_.tree, row.first, solution) <= row.second; };
  return std::ranges::equal(solution.v, other_voltages_, is_within) && std::ranges::all_of(other_flows_, is_kept);
}

std::vector<NodeRanges> Formulation::ranges(int t, const solver::Problem& problem) const {
  std::vector<NodeRanges> nodes;
  nodes.reserve(layout_.nodes.size());
  for (int j = 0; j < day_.feeder.size(); ++j) {
    nodes.push_back({{problem.demand_p[j], problem.demand_p[j]},
                     {problem.demand_q[j], problem.demand_q[j]},
                     voltage_range(day_, j, t)});
  }
  for (std::size_t k = 0; k < injections_.list.size(); ++k) {
    NodeRanges& node = nodes[injections_.list[k].node];
    Interval& demand = injections_.list[k].reactive ? node.demand_q : node.demand_p;
    const Interval output{problem.low[k], problem.high[k]};
    demand = demand - output;
    if (injections_.list[k].sheds) node.demand_q = node.demand_q - problem.mvar_per_mw[k] * output;
  }
  for (std::size_t k = 0; k < rows_.limits.size(); ++k) impose(feeder(), rows_.limits[k], problem.max[k], nodes);
  return nodes;
}

NetDemand net_demand(const solver::Layout& layout, const solver::Problem& problem, std::span<const double> outputs) {
  NetDemand demand{problem.demand_p, problem.demand_q};
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    const solver::Injection& injection = layout.injections[k];
    (injection.reactive ? demand.mvar : demand.mw)[injection.node] -= outputs[k];
    if (injection.sheds) demand.mvar[injection.node] -= problem.mvar_per_mw[k] * outputs[k];
  }
  return demand;
}

}  // namespace feedermarket
