// Loads a batch of problems and picks the first iterate. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_START_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_START_INL
#undef FEEDERMARKET_START_INL
#else
#define FEEDERMARKET_START_INL
#endif

#include <algorithm>
#include <cmath>
#include <ranges>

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
      : layout_(layout), at_(iterate), batch_(batch), starts_(starts) {}

  /// Without a `price_scale`, each problem takes its own.
  void start(bool relaxed, double price_scale = 0) {
    load(price_scale);
    start_injections();
    start_flows();
    start_limits(relaxed, select(warm_, kWarmMargin, kColdMargin));
  }

  /// Copies the problems into the lanes. Each node starts with its own demand as its flow, and with a price.
  void load(double price_scale) {
    warm_ = gather([&](int lane) { return starts_[lane] != nullptr ? 1.0 : 0.0; }) > 0.0;
    mu_ = select(warm_, kWarmMu, kColdMu);
    at_.price_scale = gather([&](int lane) { return price_scale > 0 ? price_scale : own_price_scale(*batch_[lane]); });
    at_.slack_node = gather([&](int lane) { return batch_[lane]->slack_node; });
    at_.forced_slack = gather([&](int lane) { return batch_[lane]->forced_slack; });
    start_prices();
    for (int k = 0; k < std::ssize(layout_.injections); ++k) load_injection(k);
    for (int k = 0; k < std::ssize(layout_.rows); ++k)
      at_.limits[k].max = min(read(&Problem::max, k), kFar * layout_.rows[k].size);
  }

 protected:
  /// Lossless flows and their voltages, unless there is a start to take them from.
  void start_flows() {
    for (const int j : std::views::reverse(at_.live_nodes)) {
      const Layout::Node& node = layout_.nodes[j];
      NodeState& state = at_.nodes[j];
      state.p = warm_or(&Solution::p, j, state.p + node.g);
      state.q = warm_or(&Solution::q, j, state.q - node.b);
      at_.nodes[node.above].p += state.p;
      at_.nodes[node.above].q += state.q;
    }
    for (const int j : at_.live_nodes) {
      const Layout::Node& node = layout_.nodes[j];
      NodeState& state = at_.nodes[j];
      const Real u = node.ratio * at_.nodes[node.above].v;
      state.v = warm_or(&Solution::v, j, max(u - 2.0 * (node.r * state.p + node.x * state.q), min(u, kLeastVoltage)));
    }
  }

  /// The excess of a limit at the flows so far.
  Real excess_at_start(int k) {
    const Layout::Row& row = layout_.rows[k];
    return excess_of(row, branch_at_start(row.node), at_.nodes[row.node].v, at_.limits[k].max, at_.gradients[k]);
  }

  /// Each slack is at least `least_slack` of its limit's size.
  void start_limits(bool relaxed, Real least_slack) {
    for (int k = 0; k < std::ssize(layout_.rows); ++k) {
      const Layout::Row& row = layout_.rows[k];
      LimitState& limit = at_.limits[k];
      limit.s = max(-excess_at_start(k), least_slack * row.size);
      limit.z = row.weight * mu_ / limit.s + warm_or(&Solution::multiplier, k, 0.0) / at_.price_scale;
      limit.ds = limit.dz = 0.0;
    }
    for (int j = 0; relaxed && j < std::ssize(layout_.nodes); ++j) start_cone(j, branch_at_start(j).l);
  }

  const Layout& layout_;
  Iterate& at_;
  Real mu_;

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

  void load_injection(int k) {
    const Layout::WeightedInjection& injection = layout_.injections[k];
    NodeData& data = at_.data[injection.node];
    const Real low = read(&Problem::low, k);
    at_.injections[k].range = read(&Problem::high, k) - low;
    at_.injections[k].cost = read(&Problem::cost, k) / at_.price_scale;
    (injection.reactive ? data.demand_q : data.demand_p) -= low;
    if (!injection.sheds) return;
    at_.mvar_per_mw[k] = read(&Problem::mvar_per_mw, k);
    data.demand_q -= at_.mvar_per_mw[k] * low;
  }

  void start_injections() {
    for (int k = 0; k < std::ssize(layout_.injections); ++k) {
      const Layout::WeightedInjection& injection = layout_.injections[k];
      InjectionState& state = at_.injections[k];
      NodeState& node = at_.nodes[injection.node];
      const Real low = read(&Problem::low, k);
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
      if (injection.sheds) node.q -= at_.mvar_per_mw[k] * (low + state.range * lower);
    }
  }

  [[nodiscard]] HWY_INLINE BranchState<Real> branch_at_start(int j) const {
    const NodeState& state = at_.nodes[j];
    const Real u = layout_.nodes[j].ratio * at_.nodes[layout_.nodes[j].above].v;
    return {state.p, state.q, (state.p * state.p + state.q * state.q) / u, u};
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

  const Batch& batch_;
  Starts starts_;
  Mask warm_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
