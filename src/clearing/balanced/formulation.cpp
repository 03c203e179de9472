#include "clearing/balanced/formulation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace feedermarket {
namespace {

using solver::Limit;

constexpr int kNarrowingSweeps = 3;
// A limit is left out if the day stays below it by this share of its size.
constexpr double kClearShare = 1e-3;
// No branch's flow is scaled below this share of the largest, or below this many MW if nothing flows at all.
constexpr double kLeastFlowShare = 1e-5;
constexpr double kIdleFlowMw = 1e-3;

bool is_ever_used(const Injector& injector) {
  const auto is_zero = [](double value) { return value == 0; };
  const bool has_range = !std::ranges::all_of(injector.low, is_zero) || !std::ranges::all_of(injector.high, is_zero);
  return has_range || injector.power == Power::active || injector.retailer == kNoRetailer;
}

// The kernel takes them by node, a node's active power before its reactive power.
Formulation::Injections list_injections(const Day& day) {
  const std::vector<Injector>& injectors = day.injectors();
  std::vector<int> order(injectors.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int n) { return std::tuple(injectors[n].terminal, injectors[n].power, n); });

  Formulation::Injections injections{.of_retailer = std::vector<int>(day.retailers()),
                                     .of_injector = std::vector<int>(injectors.size(), -1)};
  std::vector<solver::Injection>& list = injections.list;
  for (const int n : order) {
    const Injector& injector = injectors[n];
    if (!is_ever_used(injector)) continue;
    const bool is_reactive = injector.power == Power::reactive;
    const bool joins_last =
        is_reactive && !list.empty() && list.back().reactive && list.back().node == injector.terminal;
    if (!joins_last) list.push_back({.node = injector.terminal, .reactive = is_reactive});
    injections.of_injector[n] = static_cast<int>(list.size()) - 1;
    if (!is_reactive && injector.retailer != kNoRetailer)
      injections.of_retailer[injector.retailer] = injections.of_injector[n];
  }
  return injections;
}

/// By injection, over the whole day.
std::vector<Interval> supply_ranges(const Day& day, const Formulation::Injections& injections) {
  std::vector<Interval> ranges(injections.list.size());
  for (std::size_t n = 0; n < day.injectors().size(); ++n) {
    const Injector& injector = day.injectors()[n];
    const int k = injections.of_injector[n];
    if (k >= 0) ranges[k] = ranges[k] + Interval{std::ranges::min(injector.low), std::ranges::max(injector.high)};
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
DayRanges ranges_over_day(const Day& day, Formulation::Injections& injections) {
  DayRanges whole;
  const bool limits_vary = day.input.v_min_pu.size() > 1 || day.input.v_max_pu.size() > 1;
  for (int j = 0; j < day.feeder.size(); ++j) {
    NodeRanges node{{kNoLimit, -kNoLimit}, {kNoLimit, -kNoLimit}, voltage_range(day, j, 0)};
    for (int t = 0; t < day.periods(); ++t) {
      const double p = day.load_mw(j, t) - day.generation_mw(j, t);
      const double q = day.load_mvar(j, t) - day.generation_mvar(j, t);
      node.demand_p = node.demand_p.hull({p, p});
      node.demand_q = node.demand_q.hull({q, q});
      if (limits_vary) node.v = node.v.hull(voltage_range(day, j, t));
    }
    whole.flow_scale.push_back(node.demand_p.magnitude() + node.demand_q.magnitude() + std::abs(day.feeder.nodes[j].g) +
                               std::abs(day.feeder.nodes[j].b));
    whole.nodes.push_back(node);
  }
  const std::vector<Interval> supplies = supply_ranges(day, injections);
  const std::vector<double> usable =
      usable_flows(day.feeder, std::accumulate(whole.flow_scale.begin(), whole.flow_scale.end(), 0.0));
  for (std::size_t k = 0; k < supplies.size(); ++k) {
    solver::Injection& injection = injections.list[k];
    Interval& demand = injection.reactive ? whole.nodes[injection.node].demand_q : whole.nodes[injection.node].demand_p;
    demand = demand - supplies[k];
    injection.usable = usable[injection.node];
    injection.usable_share = injection.usable / std::max(supplies[k].magnitude(), injection.usable);
    whole.flow_scale[injection.node] += 0.5 * injection.usable_share * supplies[k].magnitude();
  }
  for (int j = day.feeder.size() - 1; j >= day.feeder.roots; --j) {
    whole.flow_scale[day.feeder.nodes[j].parent] += whole.flow_scale[j];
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

}  // namespace

Formulation::Formulation(const Day& day, Limits limits)
    : day_(day), injections_(list_injections(day)), layout_(build_tree(limits)) {}

solver::Tree Formulation::build_tree(Limits limits) {
  DayRanges whole = ranges_over_day(day_, injections_);
  const Rows every = list_rows(day_, whole.flow_scale);
  const bool screened = limits == Limits::reachable && narrow_ranges(day_.feeder, whole.nodes, kNarrowingSweeps);
  for (std::size_t k = 0; k < every.limits.size(); ++k) {
    const Limit& limit = every.limits[k];
    const double max = lowest_max(day_, every.tags[k]);
    if (max == kNoLimit) continue;
    const bool clear = screened && highest_value(day_.feeder, limit, whole.nodes) < max - kClearShare * limit.size;
    Rows& rows = clear ? other_rows_ : rows_;
    rows.limits.push_back(limit);
    rows.tags.push_back(every.tags[k]);
  }
  solver::Tree tree{.injections = injections_.list, .limits = rows_.limits};
  for (int j = 0; j < day_.feeder.size(); ++j) {
    const Node& node = day_.feeder.nodes[j];
    tree.nodes.push_back({node.parent, node.r, node.x, node.ratio, node.g, node.b, node.root_v, whole.flow_scale[j]});
  }
  return tree;
}

void Formulation::fill(int t, std::span<const double> bids, const Admitted& admitted, solver::Problem& problem) const {
  problem.price = day_.dispatch_price(t);
  problem.demand_p.resize(day_.feeder.nodes.size());
  problem.demand_q.resize(day_.feeder.nodes.size());
  for (int j = 0; j < day_.feeder.size(); ++j) {
    problem.demand_p[j] = day_.load_mw(j, t) - day_.generation_mw(j, t);
    problem.demand_q[j] = day_.load_mvar(j, t) - day_.generation_mvar(j, t);
  }
  for (auto* values : {&problem.low, &problem.high, &problem.cost}) values->assign(injections_.list.size(), 0);
  for (std::size_t n = 0; n < day_.injectors().size(); ++n) {
    const Injector& injector = day_.injectors()[n];
    const int k = injections_.of_injector[n];
    if (k < 0 || !injector.is_admitted(admitted)) continue;
    problem.low[k] += at(injector.low, t);
    problem.high[k] += at(injector.high, t);
    if (injector.power == Power::active && injector.retailer != kNoRetailer) problem.cost[k] = bids[injector.retailer];
  }
  problem.max.resize(rows_.tags.size());
  for (std::size_t k = 0; k < rows_.tags.size(); ++k) problem.max[k] = row_max(day_, rows_.tags[k], t);
  problem.slack_node = -1;
  problem.start = nullptr;
}

void Formulation::fill(const PeriodQuery& query, solver::Problem& problem) const {
  fill(query.period, query.bids, *query.admitted, problem);
  problem.price = query.import_price.value_or(problem.price);
}

bool Formulation::keeps_other_limits(int t, const solver::Solution& solution) const {
  for (std::size_t k = 0; k < other_rows_.tags.size(); ++k) {
    const double value = limited_value(layout_.tree, other_rows_.limits[k], solution);
    if (!(value <= row_max(day_, other_rows_.tags[k], t))) return false;
  }
  return true;
}

std::vector<NodeRanges> Formulation::ranges(int t, const solver::Problem& problem) const {
  std::vector<NodeRanges> nodes;
  nodes.reserve(day_.feeder.nodes.size());
  for (int j = 0; j < day_.feeder.size(); ++j) {
    nodes.push_back({{problem.demand_p[j], problem.demand_p[j]},
                     {problem.demand_q[j], problem.demand_q[j]},
                     voltage_range(day_, j, t)});
  }
  for (std::size_t k = 0; k < injections_.list.size(); ++k) {
    NodeRanges& node = nodes[injections_.list[k].node];
    Interval& demand = injections_.list[k].reactive ? node.demand_q : node.demand_p;
    demand = demand - Interval{problem.low[k], problem.high[k]};
  }
  for (std::size_t k = 0; k < rows_.limits.size(); ++k) impose(day_.feeder, rows_.limits[k], problem.max[k], nodes);
  return nodes;
}

}  // namespace feedermarket
