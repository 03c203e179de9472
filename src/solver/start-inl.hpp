// Loads a batch of problems and picks the first iterate. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_START_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_START_INL
#undef FEEDERMARKET_START_INL
#else
#define FEEDERMARKET_START_INL
#endif

#include <algorithm>
#include <cmath>

#include "solver/iterate-inl.hpp"
#include "solver/step_rule.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

using Batch = std::array<const Problem*, kLanes>;
/// By lane, a solution to start near, or null.
using Starts = std::array<const Solution*, kLanes>;

class Starter {
 public:
  Starter(const Layout& layout, const Batch& batch, const Starts& starts, Iterate& iterate)
      : layout_(layout), batch_(batch), starts_(starts), at_(iterate) {}

  /// Without a `price_scale`, each problem takes its own.
  void start(bool relaxed, double price_scale = 0) {
    warm_ = gather([&](int lane) { return starts_[lane] != nullptr ? 1.0 : 0.0; }) > 0.0;
    mu_ = select(warm_, kWarmMu, kColdMu);
    at_.price_scale = gather([&](int lane) { return price_scale > 0 ? price_scale : own_price_scale(*batch_[lane]); });
    at_.slack_node = gather([&](int lane) { return batch_[lane]->slack_node; });
    at_.forced_slack = gather([&](int lane) { return batch_[lane]->forced_slack; });
    start_prices();
    start_injections();
    start_flows();
    start_limits(relaxed);
  }

 private:
  static constexpr double kFar = 1e6;  // stands for an infinite limit, in sizes of that limit

  static constexpr double kColdMargin = 0.15;   // the share of its size that a cold start keeps from a limit
  static constexpr double kLeastVoltage = 0.7;  // squared; a lossless guess below it is too rough to start from
  // A cone starts with enough slack to move in, as a share of its squared flow, but loses at most a share of the flow.
  static constexpr double kConeSlack = 0.1;
  static constexpr double kMostFalseLoss = 0.02;

  [[nodiscard]] double own_price_scale(const Problem& problem) const {
    const double largest = largest_offer(layout_.tree, problem);
    return largest > 0 ? largest : 1;
  }

  Real read(std::vector<double> Problem::* field, int index) const {
    return gather([&](int lane) { return (batch_[lane]->*field)[index]; });
  }

  /// The start's value in warm lanes, and `cold` in the others.
  Real warm_or(std::vector<double> Solution::* field, int index, Real cold) const {
    if (!any(warm_)) return cold;
    const LaneValues values = values_of(cold);
    return gather([&](int lane) {
      const Solution* start = starts_[lane];
      return start != nullptr ? (start->*field)[index] : values[lane];
    });
  }

  void start_prices() {
    const Real price = gather([&](int lane) { return batch_[lane]->price; });
    const Real unit = 1.0 / at_.price_scale;
    for (int j = 0; j < std::ssize(layout_.nodes); ++j) {
      const Layout::Node& node = layout_.nodes[j];
      if (node.parent < 0) at_.nodes[node.above] = {0.0, 0.0, node.root_v, price * unit, 0.0};
      NodeData& data = at_.data[j];
      data = {read(&Problem::demand_p, j), read(&Problem::demand_q, j)};
      at_.nodes[j] = {data.demand_p, data.demand_q, 1.0, warm_or(&Solution::price_p, j, price) * unit,
                      warm_or(&Solution::price_q, j, 0.0) * unit};
    }
  }

  void start_injections() {
    for (int k = 0; k < std::ssize(layout_.injections); ++k) {
      const Layout::WeightedInjection& injection = layout_.injections[k];
      InjectionState& state = at_.injections[k];
      NodeState& node = at_.nodes[injection.node];
      const Real low = read(&Problem::low, k);
      state.range = read(&Problem::high, k) - low;
      state.cost = read(&Problem::cost, k) / at_.price_scale;
      const Mask live = state.range > 0.0;
      const Real usable_low = max(low, min(low + state.range, 0.0) - injection.usable);
      const Real usable_high = min(low + state.range, max(low, 0.0) + injection.usable);
      const Real cold = injection.sheds ? Real(0.0) : 0.5 * (usable_low + usable_high);
      const Real share = (warm_or(&Solution::injection, k, cold) - low) / state.range;
      const double least = kWarmMargin * injection.usable_share;
      const Real lower = select(live, min(max(share, least), 1 - least), 0.5);
      const Real margin = select(live, state.cost - (injection.reactive ? node.price_q : node.price_p), 0.0);
      const Real product = injection.weight * mu_;
      state.lower = {lower, product / lower + max(margin, 0.0), 0.0, 0.0};
      state.upper = {1.0 - lower, product / (1.0 - lower) + max(-margin, 0.0), 0.0, 0.0};
      (injection.reactive ? node.q : node.p) -= low + state.range * lower;
      (injection.reactive ? at_.data[injection.node].demand_q : at_.data[injection.node].demand_p) -= low;
      if (!injection.sheds) continue;
      at_.mvar_per_mw[k] = read(&Problem::mvar_per_mw, k);
      node.q -= at_.mvar_per_mw[k] * (low + state.range * lower);
      at_.data[injection.node].demand_q -= at_.mvar_per_mw[k] * low;
    }
  }

  // Lossless flows and their voltages, unless there is a start to take them from.
  void start_flows() {
    const int size = static_cast<int>(layout_.nodes.size());
    for (int j = size - 1; j >= 0; --j) {
      const Layout::Node& node = layout_.nodes[j];
      NodeState& state = at_.nodes[j];
      state.p = warm_or(&Solution::p, j, state.p + node.g);
      state.q = warm_or(&Solution::q, j, state.q - node.b);
      at_.nodes[node.above].p += state.p;
      at_.nodes[node.above].q += state.q;
    }
    for (int j = 0; j < size; ++j) {
      const Layout::Node& node = layout_.nodes[j];
      NodeState& state = at_.nodes[j];
      const Real u = node.ratio * at_.nodes[node.above].v;
      state.v = warm_or(&Solution::v, j, max(u - 2.0 * (node.r * state.p + node.x * state.q), min(u, kLeastVoltage)));
    }
  }

  void start_limits(bool relaxed) {
    const Real least_slack = select(warm_, kWarmMargin, kColdMargin);
    for (int j = 0; j < std::ssize(layout_.nodes); ++j) {
      const Layout::Node& node = layout_.nodes[j];
      const NodeState& state = at_.nodes[j];
      const Real u = node.ratio * at_.nodes[node.above].v;
      const Real l = (state.p * state.p + state.q * state.q) / u;
      for (int k = node.first_limit; k < node.end_limit; ++k) {
        const Layout::Row& row = layout_.rows[k];
        LimitState& limit = at_.limits[k];
        limit.max = min(read(&Problem::max, k), kFar * row.size);
        const Real excess = excess_of(row, {state.p, state.q, l, u}, state.v, limit.max, at_.gradients[k]);
        limit.s = max(-excess, least_slack * row.size);
        limit.z = row.weight * mu_ / limit.s + warm_or(&Solution::multiplier, k, 0.0) / at_.price_scale;
        limit.ds = limit.dz = 0.0;
      }
      if (relaxed) start_cone(j, l);
    }
  }

  void start_cone(int j, Real l) {
    const Layout::Node& node = layout_.nodes[j];
    ConeState& cone = at_.cones[j];
    const double size = node.flow_scale * node.flow_scale;

    const double slack = size * std::min(kConeSlack, kMostFalseLoss / (std::sqrt(node.z2) * node.flow_scale + kTiny));
    cone.slack = {slack, node.slack_weight * mu_ / slack, 0.0, 0.0};
    cone.cut_gradient = {gather([&](int lane) { return -batch_[lane]->cuts[j].p; }),
                         gather([&](int lane) { return -batch_[lane]->cuts[j].q; }), 1.0, 0.0};
    cone.cut.max = min(gather([&](int lane) { return batch_[lane]->cuts[j].constant; }), kFar * size);
    cone.cut.s = max(-excess_of_cut(cone, at_.nodes[j], l + slack), slack);
    cone.cut.z = node.slack_weight * mu_ / cone.cut.s;
    cone.cut.ds = cone.cut.dz = 0.0;
  }

  const Layout& layout_;
  const Batch& batch_;
  Starts starts_;
  Iterate& at_;
  Mask warm_;
  Real mu_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
