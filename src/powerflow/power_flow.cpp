#include "powerflow/power_flow.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "feedermarket/errors.hpp"
#include "model/line_limits.hpp"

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

/// A line that is open at one end draws only its charging, at a bus of squared voltage v.
LineFlow dangling_flow(const Line& line, const Bus& bus, double v) {
  const std::complex<double> drawn = std::conj(dangling_admittance(line)) * v;
  const double max_ka = std::min(line.i_max_ka, line.open_at_from ? line.i_max_to_ka : line.i_max_from_ka);
  const double by_current = max_ka < kNoLimit ? std::abs(drawn) / (std::numbers::sqrt3 * bus.kv * std::sqrt(v)) : 0;
  const double loading = std::max({std::abs(drawn.real()) / line.p_max_mw, std::abs(drawn.imag()) / line.q_max_mvar,
                                   std::abs(drawn) / line.s_max_mva, by_current / max_ka});
  const std::complex<double> entering = line.open_at_from ? 0 : drawn;
  return {entering.real(), entering.imag(), drawn.real(), 100 * loading};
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
  std::vector<LineFlow> flows(network.lines.size());
  for (const int k : feeder.energised_lines) {
    const Line& line = network.lines[k];
    if (!line.open_at_from && !line.open_at_to) continue;
    const int j = feeder.node_of.at(line.open_at_from ? line.to : line.from);
    flows[k] = dangling_flow(line, network.buses[feeder.nodes[j].bus], state.v[j]);
  }
  for (int j = feeder.roots; j < feeder.size(); ++j) {
    const Node& node = feeder.nodes[j];
    const std::complex<double> sent(state.p[j], state.q[j]);
    const std::complex<double> lost(node.r * state.l[j], node.x * state.l[j]);
    for (const BranchLine& part : node.lines) {
      const Line& line = network.lines[part.line];
      const double v_from = state.v[part.reversed ? j : node.parent] / (line.tap * line.tap);
      const double v_to = state.v[part.reversed ? node.parent : j];
      const std::complex<double> half(line.g_pu / 2, -line.b_pu / 2);
      const std::complex<double> entering = part.share * (part.reversed ? lost - sent : sent) + half * v_from;
      flows[part.line] = {entering.real(), entering.imag(), (part.share * lost).real() + half.real() * (v_from + v_to)};
    }
    const BranchState<double> branch{state.p[j], state.q[j], state.l[j], node.ratio * state.v[node.parent]};
    for (const BranchLimit& limit : node.limits) {
      double& loading = flows[limit.line].loading_percent;
      loading = std::max(loading, 100 * limited_quantity(limit, branch) / limit.max);
    }
  }
  return flows;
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
