#include "clearing/dispatch.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "powerflow/sensitivity.hpp"

namespace feedermarket {
namespace {

// An interior point stops just short of its bounds, by about this share of the range or less.
constexpr double kSnap = 1e-9;

double snapped(double value, double low, double high, double usable) {
  const double near = kSnap * std::min(high - low, usable);
  return value - low <= near ? low : high - value <= near ? high : value;
}

// Equal bids at one bus share in proportion to what they have available.
std::vector<double> active_outputs(const solver::Tree& tree, const Task& task) {
  const solver::Problem& problem = task.problem;
  std::vector<double> outputs(tree.injections.size());
  for (std::size_t first = 0, end = 0; first < outputs.size(); first = end) {
    while (end < outputs.size() && tree.injections[end].node == tree.injections[first].node) ++end;
    for (std::size_t k = first; k < end; ++k) {
      if (tree.injections[k].reactive || problem.high[k] == 0) continue;
      double sold = 0;
      double available = 0;
      for (std::size_t rival = first; rival < end; ++rival) {
        if (tree.injections[rival].reactive || problem.cost[rival] != problem.cost[k]) continue;
        sold += task.solution.injection[rival];
        available += problem.high[rival];
      }
      outputs[k] = problem.high[k] * snapped(sold / available, 0, 1, tree.injections[k].usable / available);
    }
  }
  return outputs;
}

// The reactive sources at a bus share in proportion to their range in the direction needed.
void share_reactive_power(const Formulation& formulation, const Task& task, const Admitted& admitted,
                          PeriodReport& report) {
  const Day& day = formulation.day();
  const auto share = [&](int node, double q_min, double q_max) {
    const int k = formulation.reactive_injection(node);
    if (k < 0) return 0.0;
    const double low = task.problem.low[k];
    const double high = task.problem.high[k];
    const double total = snapped(task.solution.injection[k], low, high, formulation.layout().sources[k].usable);
    return total > 0 ? q_max * (total / high) : total < 0 ? q_min * (total / low) : 0;
  };
  for (int i = 0; i < day.retailers(); ++i) {
    const Retailer& retailer = day.input.retailers[i];
    report.retailer_q_mvar.push_back(
        admitted[i] == 0
            ? 0
            : share(day.retailer_node(i), at(retailer.q_min_mvar, task.period), at(retailer.q_max_mvar, task.period)));
  }
  for (int k = 0; k < std::ssize(day.input.capacitors); ++k) {
    report.capacitor_q_mvar.push_back(
        share(day.capacitor_node(k), 0, at(day.input.capacitors[k].q_max_mvar, task.period)));
  }
}

void add_gradient(const solver::Tree& tree, const solver::Limit& limit, const solver::Solution& solution,
                  double multiplier, StateWeights& weights) {
  const int j = limit.node;
  if (limit.shape == solver::Shape::voltage) {
    weights.v[j] += multiplier * limit.sign;
    return;
  }
  BranchForm gradient = multiplier * limit.first;
  if (limit.shape == solver::Shape::disc) {
    const BranchState<double> state = branch_state(tree, j, solution);
    const double per_mva = multiplier / limited_value(tree, limit, solution);
    gradient = per_mva * limit.first.of(state) * limit.first + per_mva * limit.second.of(state) * limit.second;
  }
  weights.p[j] += gradient.p;
  weights.q[j] += gradient.q;
  weights.l[j] += gradient.l;
  weights.v[tree.nodes[j].parent] += tree.nodes[j].ratio * gradient.u;
}

void list_binding(const Day& day, const LimitTag& tag, int t, double multiplier, std::vector<BindingLimit>& binding) {
  const std::vector<int>& listed = day.feeder.energised_lines;
  const double limit = limit_of(day, tag, t);
  const BindingLimit entry{
      .period = t,
      .kind = tag.kind,
      .bus = day.bus(tag.node).id,
      .line = tag.branch == nullptr
                  ? -1
                  : static_cast<int>(std::ranges::lower_bound(listed, tag.branch->line) - listed.begin()),
      .limit = limit,
      .shadow_price = multiplier * row_per_case_unit(tag, limit)};
  // A line's two ends are one limit to its user.
  const auto key = [](const BindingLimit& other) { return std::tie(other.line, other.kind, other.limit); };
  if (!binding.empty() && entry.line >= 0 && key(binding.back()) == key(entry)) {
    binding.back().shadow_price += entry.shadow_price;
  } else {
    binding.push_back(entry);
  }
}

double largest_price(const Task& task) {
  double largest = std::abs(task.problem.price);
  for (const double cost : task.problem.cost) largest = std::max(largest, std::abs(cost));
  for (const double price : task.solution.price_p) largest = std::max(largest, std::abs(price));
  return largest > 1e-6 ? largest : 1;
}

// Each part is a multiplier times a sensitivity of the power flow. None is taken as the remainder.
void split_prices(const Formulation& formulation, const Task& task, PeriodReport& report) {
  const Feeder& feeder = formulation.day().feeder;
  const solver::Solution& solution = task.solution;
  StateWeights supply(feeder.size());
  for (int root = 0; root < feeder.roots; ++root) {
    supply.p[root] = solution.price_p[root];
    supply.q[root] = solution.price_q[root];
  }
  report.dlmp_loss = demand_sensitivity(feeder, report.flow, supply).per_mw;
  for (int j = 0; j < feeder.size(); ++j) report.dlmp_loss[j] -= solution.price_p[feeder.nodes[j].root];

  std::optional<StateWeights> congestion;
  std::optional<StateWeights> voltage;
  const double negligible = 1e-9 * largest_price(task);
  for (std::size_t k = 0; k < formulation.tags().size(); ++k) {
    const solver::Layout::Row& row = formulation.layout().rows[k];
    const double multiplier = solution.multiplier[k];
    if (multiplier * row.size <= negligible * row.weight) continue;
    if (task.problem.max[k] - limited_value(formulation.layout().tree, row, solution) > 1e-4 * row.size) continue;
    list_binding(formulation.day(), formulation.tags()[k], task.period, multiplier, report.binding);
    if (row.node < feeder.roots) continue;
    std::optional<StateWeights>& weights = row.shape == solver::Shape::voltage ? voltage : congestion;
    if (!weights) weights.emplace(feeder.size());
    add_gradient(formulation.layout().tree, row, solution, multiplier, *weights);
  }
  if (congestion) report.dlmp_congestion = demand_sensitivity(feeder, report.flow, *congestion).per_mw;
  if (voltage) report.dlmp_voltage = demand_sensitivity(feeder, report.flow, *voltage).per_mw;
}

}  // namespace

Dispatch read_dispatch(const Formulation& formulation, const Task& task) {
  const Day& day = formulation.day();
  const std::vector<double> outputs = active_outputs(formulation.layout().tree, task);
  Dispatch dispatch{.root_price = task.solution.price_p[0]};
  for (int root = 0; root < day.feeder.roots; ++root) dispatch.import_mw += task.solution.p[root];
  dispatch.p_mw.resize(day.retailers());
  dispatch.dlmp.resize(day.retailers());
  for (int i = 0; i < day.retailers(); ++i) {
    dispatch.p_mw[i] = outputs[formulation.active_injection(i)];
    dispatch.dlmp[i] = task.solution.price_p[day.retailer_node(i)];
  }
  return dispatch;
}

PeriodReport report_period(const Formulation& formulation, const Task& task, const Admitted& admitted) {
  const solver::Solution& solution = task.solution;
  PeriodReport report{.dispatch = read_dispatch(formulation, task),
                      .exact = solution.exact,
                      .flow = {solution.p, solution.q, solution.l, solution.v},
                      .dlmp = solution.price_p,
                      .dlmp_q = solution.price_q};
  report.lines = line_flows(formulation.day().input.network, formulation.day().feeder, report.flow);
  for (int j = 0; j < std::ssize(report.dlmp); ++j) {
    report.loads_pay += report.dlmp[j] * formulation.day().load_mw(j, task.period);
    report.fixed_generation_receives += report.dlmp[j] * formulation.day().generation_mw(j, task.period);
  }
  share_reactive_power(formulation, task, admitted, report);
  split_prices(formulation, task, report);
  return report;
}

}  // namespace feedermarket
