#include "misdp/flow_bounds.hpp"

#include <algorithm>
#include <cmath>

#include "base/faults.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket::misdp {
namespace {

// Keeps an implied bound clear of every flow, so that it never takes a multiplier.
constexpr double kMargin = 1.1;

struct Span {
  double low = 0;
  double high = 0;
  [[nodiscard]] double reach() const { return std::max(std::abs(low), std::abs(high)); }
};

struct NetDemand {
  Span p_mw;
  Span q_mvar;
};

Span voltage_pu(const Day& day, int j, int t) {
  const Node& node = day.feeder.nodes[j];
  if (node.parent < 0) return {std::sqrt(node.root_v), std::sqrt(node.root_v)};
  const Span limits{day.v_min_pu(j, t), day.v_max_pu(j, t)};
  if (limits.low > 0 && std::isfinite(limits.high)) return limits;
  throw InputError(placed(day.bus(j).source, describe(day.bus(j)) +
                                                 " has no lower or no upper voltage limit, and the paper's model needs "
                                                 "both to bound its flows; set v_min_pu and v_max_pu under [network]"));
}

std::vector<NetDemand> net_demands(const Day& day, int t) {
  std::vector<NetDemand> demands;
  for (int j = 0; j < day.feeder.size(); ++j) {
    const double p = day.load_mw(j, t) - day.generation_mw(j, t);
    const double q = day.load_mvar(j, t) - day.generation_mvar(j, t);
    demands.push_back({.p_mw = {p, p}, .q_mvar = {q, q}});
  }
  for (const Injector& injector : day.injectors()) {
    Span& demand =
        injector.power == Power::active ? demands[injector.terminal].p_mw : demands[injector.terminal].q_mvar;
    demand.low -= at(injector.high, t);
    demand.high -= at(injector.low, t);
  }
  return demands;
}

// No branch carries more current than the buses beyond it can draw or supply, each at its worst voltage.
double largest_current(const Day& day, int t, const std::vector<NetDemand>& demands) {
  std::vector<double> current(demands.size());
  double largest = 0;
  for (int j = day.feeder.size() - 1; j >= day.feeder.roots; --j) {
    const Node& node = day.feeder.nodes[j];
    const Span voltage = voltage_pu(day, j, t);
    current[j] += std::hypot(demands[j].p_mw.reach(), demands[j].q_mvar.reach()) / voltage.low +
                  std::hypot(node.g, node.b) * voltage.high;
    current[node.parent] += current[j] * std::sqrt(node.ratio);
    largest = std::max(largest, current[j]);
  }
  return largest > 0 ? kMargin * largest : 1;
}

// A end's limit bounds the series flow once the line's charging is allowed for.
void tighten(FlowBounds& bounds, const BranchLimit& limit, double highest_pu) {
  const bool is_current = limit.kind == LimitKind::i_max_ka;
  const double charging = std::abs(limit.shunt) * (is_current ? highest_pu : highest_pu * highest_pu);
  const double most = ((is_current ? limit.max / limit.ka_per_pu : limit.max) + charging) / std::abs(limit.share);
  const bool apparent = limit.kind == LimitKind::s_max_mva;
  const bool in_phase = limit.share.imag() == 0;
  if (apparent || (in_phase && limit.kind == LimitKind::p_max_mw)) bounds.p_mw = std::min(bounds.p_mw, most);
  if (apparent || (in_phase && limit.kind == LimitKind::q_max_mvar)) bounds.q_mvar = std::min(bounds.q_mvar, most);
  if (is_current) bounds.squared_current = std::min(bounds.squared_current, most * most);
}

FlowBounds bounds_of(const Day& day, int j, int t, double current) {
  const Node& node = day.feeder.nodes[j];
  const Span parent = voltage_pu(day, node.parent, t);
  const Span child = voltage_pu(day, j, t);
  const double highest_pu = std::max(child.high, parent.high * std::sqrt(node.ratio));
  const double power = current * highest_pu;
  FlowBounds bounds{.p_mw = power, .q_mvar = power, .squared_current = current * current};
  for (const BranchLimit& limit : node.limits) tighten(bounds, limit, highest_pu);
  const double implied =
      std::hypot(bounds.p_mw, bounds.q_mvar) / std::min(child.low, parent.low * std::sqrt(node.ratio));
  bounds.squared_current = std::min(bounds.squared_current, kMargin * implied * implied);
  return bounds;
}

}  // namespace

std::vector<FlowBounds> flow_bounds(const Day& day, int t) {
  const std::vector<NetDemand> demands = net_demands(day, t);
  const double current = largest_current(day, t, demands);
  std::vector<FlowBounds> bounds(demands.size());
  std::vector<double> least_mw(demands.size());
  for (int j = day.feeder.size() - 1; j >= day.feeder.roots; --j) {
    const Node& node = day.feeder.nodes[j];
    least_mw[j] += demands[j].p_mw.low + std::min(node.g, 0.0) * std::pow(day.v_max_pu(j, t), 2);
    least_mw[node.parent] += least_mw[j];
    bounds[j] = bounds_of(day, j, t, current);
    bounds[j].forward_only = least_mw[j] >= 0;
  }
  return bounds;
}

}  // namespace feedermarket::misdp
