#include "clearing/balanced/dispatch.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "powerflow/sensitivity.hpp"

namespace feedermarket {
namespace {

// A limit binds if its multiplier is worth more than this share of the largest price, and it is within kNearLimit of
// its size.
constexpr double kLeastMultiplier = 1e-9;
// Prices that are all below this count as 0, and so give no scale.
constexpr double kLeastPrice = 1e-6;

double output_of(const Formulation& formulation, const Task& task, int k) {
  return snapped(task.solution.injection[k], task.problem.low[k], task.problem.high[k],
                 formulation.layout().injections[k].usable);
}

// Equal bids at one bus share in proportion to what they have available.
std::vector<double> active_outputs(const Formulation& formulation, const Task& task) {
  const solver::Tree& tree = formulation.layout().tree;
  const solver::Problem& problem = task.problem;
  std::vector<double> outputs(tree.injections.size());
  for (std::size_t first = 0, end = 0; first < outputs.size(); first = end) {
    while (end < outputs.size() && tree.injections[end].node == tree.injections[first].node) ++end;
    for (std::size_t k = first; k < end; ++k) {
      if (!formulation.is_retailers(static_cast<int>(k)) || problem.high[k] == 0) continue;
      double sold = 0;
      double available = 0;
      for (std::size_t rival = first; rival < end; ++rival) {
        if (!formulation.is_retailers(static_cast<int>(rival)) || problem.cost[rival] != problem.cost[k]) continue;
        sold += task.solution.injection[rival];
        available += problem.high[rival];
      }
      outputs[k] = problem.high[k] * snapped(sold / available, 0, 1, tree.injections[k].usable / available);
    }
  }
  return outputs;
}

// The injectors of reactive power at a bus share in proportion to their range in the direction needed.
double reactive_output(const Formulation& formulation, const Task& task, const Injector& injector, int k) {
  const double low = task.problem.low[k];
  const double high = task.problem.high[k];
  const double total = output_of(formulation, task, k);
  if (total > 0) return at(injector.high, task.period) * (total / high);
  return total < 0 ? at(injector.low, task.period) * (total / low) : 0;
}

std::vector<double> injectors_outputs(const Formulation& formulation, const Task& task, const Admitted& admitted,
                                      const Dispatch& dispatch) {
  const std::vector<Injector>& injectors = formulation.day().injectors();
  std::vector<double> outputs(injectors.size());
  for (int n = 0; n < std::ssize(injectors); ++n) {
    const Injector& injector = injectors[n];
    const int k = formulation.injection_of(n);
    if (k < 0 || !injector.is_admitted(admitted)) continue;
    if (injector.power == Power::reactive) {
      outputs[n] = reactive_output(formulation, task, injector, k);
    } else {
      outputs[n] =
          injector.retailer == kNoRetailer ? output_of(formulation, task, k) : dispatch.p_mw[injector.retailer];
    }
  }
  return outputs;
}

/// Of flexible loads without a reservoir, and of shedding.
double other_cost(const Formulation& formulation, const Task& task) {
  if (!formulation.day().has_flexible_demand()) return 0;
  double cost = constant_cost(formulation.day(), task.period);
  for (int k = 0; k < std::ssize(task.problem.cost); ++k) {
    if (!formulation.is_retailers(k) && formulation.layout().injections[k].reservoir < 0)
      cost += task.problem.cost[k] * output_of(formulation, task, k);
  }
  return cost;
}

void report_shedding(const Formulation& formulation, const Task& task, PeriodReport& report) {
  report.cut_load_mw.resize(report.dlmp.size());
  report.curtailed_mw.resize(report.dlmp.size());
  for (const auto& [part, k] : formulation.sheddables()) {
    const double supplied_mw = output_of(formulation, task, k);
    const double cut_mw = part.is_generation ? 0 - supplied_mw : supplied_mw;
    (part.is_generation ? report.curtailed_mw : report.cut_load_mw)[part.node] = cut_mw;
    (part.is_generation ? report.fixed_generation_receives : report.loads_pay) -= report.dlmp[part.node] * cut_mw;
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

double largest_price(const Formulation& formulation, const Task& task) {
  double largest = largest_offer(formulation.layout().tree, task.problem);
  for (const double price : task.solution.price_p) largest = std::max(largest, std::abs(price));
  return largest > kLeastPrice ? largest : 1;
}

// The part of each limit is its multiplier times a sensitivity of the power flow. The rest of a price is that of the
// substation's supply: energy and losses.
void split_prices(const Formulation& formulation, const Task& task, const FlowState& flow, PeriodReport& report) {
  const Feeder& feeder = formulation.feeder();
  const solver::Solution& solution = task.solution;
  std::optional<StateWeights> congestion;
  std::optional<StateWeights> voltage;
  const double negligible = kLeastMultiplier * largest_price(formulation, task);
  for (std::size_t k = 0; k < formulation.tags().size(); ++k) {
    const solver::Layout::Row& row = formulation.layout().rows[k];
    const double multiplier = solution.multiplier[k];
    if (multiplier * row.size <= negligible * row.weight) continue;
    if (task.problem.max[k] - limited_value(formulation.layout().tree, row, solution) > kNearLimit * row.size) continue;
    list_binding(formulation.day(), formulation.tags()[k], task.period, multiplier, report.binding);
    if (row.node < feeder.roots) continue;
    std::optional<StateWeights>& weights = row.shape == solver::Shape::voltage ? voltage : congestion;
    if (!weights) weights.emplace(feeder.size());
    add_gradient(formulation.layout().tree, row, solution, multiplier, *weights);
  }
  if (congestion) report.dlmp_congestion = demand_sensitivity(feeder, flow, *congestion).per_mw;
  if (voltage) report.dlmp_voltage = demand_sensitivity(feeder, flow, *voltage).per_mw;
  report.dlmp_loss = solution.price_p;
  for (int j = 0; j < feeder.size(); ++j) {
    report.dlmp_loss[j] -= solution.price_p[feeder.nodes[j].root];
    if (congestion) report.dlmp_loss[j] -= report.dlmp_congestion[j];
    if (voltage) report.dlmp_loss[j] -= report.dlmp_voltage[j];
  }
}

}  // namespace

std::vector<double> retailers_outputs(const Formulation& formulation, const solver::Solution& solution) {
  std::vector<double> p_mw(formulation.day().retailers());
  for (int i = 0; i < std::ssize(p_mw); ++i) p_mw[i] = solution.injection[formulation.active_injection(i)];
  return p_mw;
}

Dispatch dispatch_as_solved(const Formulation& formulation, const solver::Solution& solution) {
  const Day& day = formulation.day();
  Dispatch dispatch{.root_price = solution.price_p[0],
                    .p_mw = retailers_outputs(formulation, solution),
                    .dlmp = std::vector<double>(day.retailers()),
                    .exact = solution.exact};
  for (int root = 0; root < day.feeder.roots; ++root) dispatch.import_mw += solution.p[root];
  for (int i = 0; i < day.retailers(); ++i) dispatch.dlmp[i] = solution.price_p[day.terminal_of(i)];
  return dispatch;
}

Dispatch read_dispatch(const Formulation& formulation, const Task& task) {
  const std::vector<double> outputs = active_outputs(formulation, task);
  Dispatch dispatch = dispatch_as_solved(formulation, task.solution);
  for (int i = 0; i < std::ssize(dispatch.p_mw); ++i) dispatch.p_mw[i] = outputs[formulation.active_injection(i)];
  dispatch.other_cost = other_cost(formulation, task);
  return dispatch;
}

PeriodReport report_period(const Formulation& formulation, const Task& task, const Admitted& admitted) {
  const solver::Solution& solution = task.solution;
  FlowState flow{solution.p, solution.q, solution.l, solution.v};
  PeriodReport report{
      .dispatch = read_dispatch(formulation, task), .dlmp = solution.price_p, .dlmp_q = solution.price_q};
  for (int root = 0; root < formulation.layout().roots; ++root) report.import_mvar += solution.q[root];
  report.lines = formulation.line_flows().at(flow);
  for (int j = 0; j < std::ssize(report.dlmp); ++j) {
    report.loads_pay += report.dlmp[j] * formulation.day().load_mw(j, task.period);
    report.fixed_generation_receives += report.dlmp[j] * formulation.day().generation_mw(j, task.period);
  }
  if (formulation.layout().sheds) report_shedding(formulation, task, report);
  report.outputs = injectors_outputs(formulation, task, admitted, report.dispatch);
  split_prices(formulation, task, flow, report);
  report.squared_v_pu = std::move(flow.v);
  return report;
}

}  // namespace feedermarket
