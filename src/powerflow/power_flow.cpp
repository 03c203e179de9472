#include "powerflow/power_flow.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "feedermarket/errors.hpp"
#include "model/line_limits.hpp"
#include "powerflow/line_flows.hpp"

namespace feedermarket {
namespace {

// Sweeps converge linearly, and ever more slowly towards voltage collapse.
constexpr int kMostSweeps = 20000;
constexpr double kVoltageTolerance = 1e-14;

// Leaves to roots: the flow that each branch must send, with its current taken at the receiving end.
void sum_flows(const Feeder& feeder, std::span<const double> demand_mw, std::span<const double> demand_mvar,
               FlowState& state) {
  for (int j = 0; j < feeder.size(); ++j) {
    state.p[j] = demand_mw[j] + feeder.nodes[j].g * state.v[j];
    state.q[j] = demand_mvar[j] - feeder.nodes[j].b * state.v[j];
  }
  for (int j = feeder.size() - 1; j >= feeder.roots; --j) {
    const Node& node = feeder.nodes[j];
    state.l[j] = (state.p[j] * state.p[j] + state.q[j] * state.q[j]) / state.v[j];
    state.p[j] += node.r * state.l[j];
    state.q[j] += node.x * state.l[j];
    state.p[node.parent] += state.p[j];
    state.q[node.parent] += state.q[j];
  }
}

// Roots to leaves: each voltage from the flow that its bus receives, on the upper branch of
//   v^2 - (u - 2 (r p + x q)) v + (r^2 + x^2)(p^2 + q^2) = 0.
// Returns the largest change, or NaN where there is no such voltage.
double drop_voltages(const Feeder& feeder, FlowState& state) {
  double change = 0;
  for (int j = feeder.roots; j < feeder.size(); ++j) {
    const Node& node = feeder.nodes[j];
    const double p = state.p[j] - node.r * state.l[j];
    const double q = state.q[j] - node.x * state.l[j];
    const double half = node.ratio * state.v[node.parent] / 2 - node.r * p - node.x * q;
    const double v = half + std::sqrt(half * half - (node.r * node.r + node.x * node.x) * (p * p + q * q));
    if (!(v > 0 && std::isfinite(v))) return NAN;
    change = std::max(change, std::abs(v - state.v[j]) / v);
    state.v[j] = v;
  }
  return change;
}

}  // namespace

std::optional<FlowState> solve_power_flow(const Feeder& feeder, std::span<const double> demand_mw,
                                          std::span<const double> demand_mvar) {
  const std::vector<double> zeros(feeder.nodes.size());
  FlowState state{zeros, zeros, zeros, zeros};
  for (int j = 0; j < feeder.size(); ++j) {
    const Node& node = feeder.nodes[j];
    state.v[j] = node.parent < 0 ? node.root_v : node.ratio * state.v[node.parent];
  }
  double previous = INFINITY;
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    sum_flows(feeder, demand_mw, demand_mvar, state);
    const double change = drop_voltages(feeder, state);
    if (std::isnan(change)) return std::nullopt;
    const bool at_rounding_level = change < 100 * kVoltageTolerance && change >= previous;
    if (change < kVoltageTolerance || at_rounding_level) {
      sum_flows(feeder, demand_mw, demand_mvar, state);
      return state;
    }
    previous = change;
  }
  return std::nullopt;
}

std::vector<LineResult> line_results(const Network& network, const Feeder& feeder) {
  std::vector<LineResult> lines;
  lines.reserve(feeder.energised_lines.size());
  for (const int k : feeder.energised_lines)
    lines.push_back({.from = network.lines[k].from, .to = network.lines[k].to});
  return lines;
}

std::vector<LineFlow> line_flows(const Network& network, const Feeder& feeder, const FlowState& state) {
  return LineFlows(network, feeder).at(state);
}

void append_line_flows(const Network& network, const Feeder& feeder, const FlowState& state,
                       std::vector<LineResult>& lines) {
  const std::vector<LineFlow> flows = line_flows(network, feeder, state);
  for (std::size_t n = 0; n < lines.size(); ++n) {
    const LineFlow& flow = flows[feeder.energised_lines[n]];
    lines[n].p_mw.push_back(flow.p_mw);
    lines[n].q_mvar.push_back(flow.q_mvar);
    lines[n].loss_mw.push_back(flow.loss_mw);
    if (has_limit(network.lines[feeder.energised_lines[n]])) lines[n].loading_percent.push_back(flow.loading_percent);
  }
}

FlowResult flow_of_network(const Network& network) {
  const Feeder feeder = build_feeder(network);
  FlowResult result{.lines = line_results(network, feeder), .roots = feeder.roots, .warnings = network.warnings};
  result.warnings.insert(result.warnings.end(), feeder.warnings.begin(), feeder.warnings.end());
  std::vector<double> demand_mw;
  std::vector<double> demand_mvar;
  for (const Node& node : feeder.nodes) {
    const Bus& bus = network.buses[node.bus];
    demand_mw.push_back(bus.load_p_mw - bus.generation_p_mw);
    demand_mvar.push_back(bus.load_q_mvar - bus.generation_q_mvar);
    result.load_mw += bus.load_p_mw;
    result.generation_mw += bus.generation_p_mw;
  }
  const auto state = solve_power_flow(feeder, demand_mw, demand_mvar);
  if (!state) {
    throw InfeasibleError(
        "no power flow exists: the load is past voltage collapse. Check the units of loads and impedances");
  }
  for (const Bus& bus : network.buses) {
    const auto found = feeder.node_of.find(bus.id);
    if (found != feeder.node_of.end()) result.buses.push_back({bus.id, bus.name, std::sqrt(state->v[found->second])});
  }
  for (int root = 0; root < feeder.roots; ++root) {
    result.import_mw += state->p[root];
    result.import_mvar += state->q[root];
  }
  append_line_flows(network, feeder, *state, result.lines);
  for (const LineResult& line : result.lines) result.loss_mw += line.loss_mw[0];
  return result;
}

}  // namespace feedermarket
