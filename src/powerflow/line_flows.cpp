#include "powerflow/line_flows.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace feedermarket {
namespace {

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

LineFlows::LineFlows(const Network& network, const Feeder& feeder) : network_(network), feeder_(feeder) {
  for (const int k : feeder.energised_lines) {
    const Line& line = network.lines[k];
    if (line.open_at_from || line.open_at_to)
      dangling_.push_back({k, feeder.node_of.at(line.open_at_from ? line.to : line.from)});
  }
  closed_.reserve(feeder.energised_lines.size());
  for (int j = feeder.roots; j < feeder.size(); ++j) {
    const Node& node = feeder.nodes[j];
    for (const BranchLine& part : node.lines) {
      const Line& line = network.lines[part.line];
      closed_.push_back({.line = part.line,
                         .node = j,
                         .from = part.reversed ? j : node.parent,
                         .to = part.reversed ? node.parent : j,
                         .inverse_squared_tap = 1 / (line.tap * line.tap),
                         .share = part.share,
                         .impedance = {node.r, node.x},
                         .half_shunt = {line.g_pu / 2, -line.b_pu / 2}});
    }
    for (const BranchLimit& limit : node.limits) add_rating(j, limit);
  }
}

void LineFlows::add_rating(int node, const BranchLimit& limit) {
  Rating rating{limit.line, node, feeder_.nodes[node].parent, limit.kind == LimitKind::i_max_ka};
  if (rating.is_of_current) {
    const double share_per_pu = limit.ka_per_pu / limit.max;
    rating.form = share_per_pu * share_per_pu * limit.squared_current;
  } else {
    if (limit.kind != LimitKind::q_max_mvar) rating.form = 1 / limit.max * limit.p_mw;
    if (limit.kind != LimitKind::p_max_mw) rating.other_form = 1 / limit.max * limit.q_mvar;
  }
  rating.form.u *= feeder_.nodes[node].ratio;
  rating.other_form.u *= feeder_.nodes[node].ratio;
  ratings_.push_back(rating);
}

std::vector<LineFlow> LineFlows::at(const FlowState& state) const {
  std::vector<LineFlow> flows(network_.lines.size());
  for (const auto [k, j] : dangling_)
    flows[k] = dangling_flow(network_.lines[k], network_.buses[feeder_.nodes[j].bus], state.v[j]);
  for (const Closed& line : closed_) {
    const std::complex<double> sent(state.p[line.node], state.q[line.node]);
    const std::complex<double> lost = line.impedance * state.l[line.node];
    const double v_from = state.v[line.from] * line.inverse_squared_tap;
    const std::complex<double> series = line.from == line.node ? lost - sent : sent;
    const std::complex<double> entering = line.share * series + line.half_shunt * v_from;
    const double shunt_loss_mw = line.half_shunt.real() * (v_from + state.v[line.to]);
    flows[line.line] = {entering.real(), entering.imag(), (line.share * lost).real() + shunt_loss_mw};
  }
  for (auto rating = ratings_.begin(); rating != ratings_.end();) {
    const int line = rating->line;
    const int j = rating->node;
    const BranchState<double> branch{state.p[j], state.q[j], state.l[j], state.v[rating->parent]};
    double squared_share = 0;
    for (; rating != ratings_.end() && rating->line == line; ++rating) {
      const double value = rating->form.of(branch);
      const double other = rating->other_form.of(branch);
      squared_share = std::max(squared_share, rating->is_of_current ? value : value * value + other * other);
    }
    flows[line].loading_percent = std::max(flows[line].loading_percent, 100 * std::sqrt(squared_share));
  }
  return flows;
}

}  // namespace feedermarket
