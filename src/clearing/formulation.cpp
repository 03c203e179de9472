#include "clearing/formulation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace feedermarket {
namespace {

using solver::Limit;

Formulation::Injections list_injections(const Day& day) {
  std::vector<std::vector<int>> retailers_at(day.feeder.nodes.size());
  std::vector<char> reactive(day.feeder.nodes.size());
  const auto not_zero = [](const Series& series) {
    return std::ranges::any_of(series, [](double q) { return q != 0; });
  };
  for (int i = 0; i < day.retailers(); ++i) {
    const Retailer& retailer = day.input.retailers[i];
    retailers_at[day.retailer_node(i)].push_back(i);
    if (not_zero(retailer.q_min_mvar) || not_zero(retailer.q_max_mvar)) reactive[day.retailer_node(i)] = 1;
  }
  for (int k = 0; k < std::ssize(day.input.capacitors); ++k) reactive[day.capacitor_node(k)] = 1;

  Formulation::Injections injections{.of_retailer = std::vector<int>(day.retailers())};
  for (int j = 0; j < day.feeder.size(); ++j) {
    for (const int i : retailers_at[j]) {
      injections.of_retailer[i] = static_cast<int>(injections.list.size());
      injections.list.push_back({.node = j});
    }
    injections.reactive_at.push_back(reactive[j] != 0 ? static_cast<int>(injections.list.size()) : -1);
    if (reactive[j] != 0) injections.list.push_back({.node = j, .reactive = true});
  }
  return injections;
}

/// By injection, over the whole day.
std::vector<Interval> supply_ranges(const Day& day, const Formulation::Injections& injections) {
  std::vector<Interval> ranges(injections.list.size());
  const auto add_reactive = [&](int node, Interval range) {
    if (const int k = injections.reactive_at[node]; k >= 0) ranges[k] = ranges[k] + range;
  };
  for (int i = 0; i < day.retailers(); ++i) {
    const Retailer& retailer = day.input.retailers[i];
    ranges[injections.of_retailer[i]].high = retailer.capacity_mw * std::ranges::max(retailer.availability);
    add_reactive(day.retailer_node(i), {std::ranges::min(retailer.q_min_mvar), std::ranges::max(retailer.q_max_mvar)});
  }
  for (int k = 0; k < std::ssize(day.input.capacitors); ++k) {
    add_reactive(day.capacitor_node(k), {0, std::ranges::max(day.input.capacitors[k].q_max_mvar)});
  }
  return ranges;
}

// A flow that would move the voltage by a tenth, or far more than all the load where nothing impedes it.
std::vector<double> usable_flows(const Feeder& feeder, double total_demand) {
  std::vector<double> impedance(feeder.nodes.size());
  std::vector<double> usable(feeder.nodes.size(), 100 * std::max(total_demand, 1.0));
  for (int j = feeder.roots; j < feeder.size(); ++j) {
    const Node& node = feeder.nodes[j];
    impedance[j] = impedance[node.parent] + std::sqrt(node.r * node.r + node.x * node.x);
    if (impedance[j] > 0) usable[j] = std::min(usable[j], 0.1 / impedance[j]);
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
  for (double& scale : whole.flow_scale) scale = std::max(scale, largest > 0 ? 1e-5 * largest : 1e-3);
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
  const bool screened = limits == Limits::reachable && narrow_ranges(day_.feeder, whole.nodes, 3);
  for (std::size_t k = 0; k < every.limits.size(); ++k) {
    const Limit& limit = every.limits[k];
    const double max = lowest_max(day_, every.tags[k]);
    if (max == kNoLimit) continue;
    const bool clear = screened && highest_value(day_.feeder, limit, whole.nodes) < max - 1e-3 * limit.size;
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
  for (int i = 0; i < day_.retailers(); ++i) {
    if (admitted[i] == 0) continue;
    problem.high[active_injection(i)] = day_.available_mw(i, t);
    problem.cost[active_injection(i)] = bids[i];
    if (const int k = reactive_injection(day_.retailer_node(i)); k >= 0) {
      problem.low[k] += at(day_.input.retailers[i].q_min_mvar, t);
      problem.high[k] += at(day_.input.retailers[i].q_max_mvar, t);
    }
  }
  for (int k = 0; k < std::ssize(day_.input.capacitors); ++k) {
    problem.high[reactive_injection(day_.capacitor_node(k))] += at(day_.input.capacitors[k].q_max_mvar, t);
  }
  problem.max.resize(rows_.tags.size());
  for (std::size_t k = 0; k < rows_.tags.size(); ++k) problem.max[k] = row_max(day_, rows_.tags[k], t);
  problem.slack_node = -1;
  problem.start = nullptr;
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
