// The Newton system of the barrier problem: its residuals, its factors and its steps, each a pass over the tree.
// Highway includes this once for each SIMD target.
//
// The Lagrangian is the cost, plus each price times its bus's shortfall, plus y times each voltage equation, plus z
// times each limit's excess. l is not an unknown but the function (P^2 + Q^2) / u + s, and y follows from the other
// multipliers, so a node has five unknowns. The derivative of the Lagrangian by l,  m = r price_p + x price_q + (r^2 +
// x^2) y + its limits' z, is the multiplier of the branch's cone.
#if defined(FEEDERMARKET_NEWTON_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_NEWTON_INL
#undef FEEDERMARKET_NEWTON_INL
#else
#define FEEDERMARKET_NEWTON_INL
#endif

#include <ranges>
#include <span>

#include "solver/barrier-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// What a pass over the tree learns of the iterate.
struct Residuals {
  Real primal, dual;  ///< The largest, each relative to its own scale.
  Real largest_price;
  Real residual_cost;    ///< What the nodes' residuals could hide of the cost. Not a number if any of them is not.
  Real false_loss_gain;  ///< The most that cones with a negative multiplier could take off the cost.
  Real lowest_cone_multiplier;  ///< The lowest cone multiplier, for each unit of power burnt.
  Real excess_inertia;          ///< 0 if the matrix has the inertia of a minimum.
};

template <bool kRelaxed>
class NewtonSystem {
 public:
  struct NodeStep : BranchStep {
    Real v;
  };

  NewtonSystem(const Layout& layout, Iterate& iterate, bool soft, Arena& arena)
      : layout_(layout),
        at_(iterate),
        size_(static_cast<int>(layout.nodes.size())),
        softness_(soft ? 1 : 0),
        linearised_(arena.take<Linearised>(size_)),
        factors_(arena.take<BranchFactor>(size_)),
        slack_factors_(arena.take<SlackFactor>(kRelaxed ? size_ : 0)),
        steps_(arena.take<NodeStep>(size_ + layout.roots)),
        inboxes_(arena.take<Inbox>(layout.inboxes)) {
    for (int j = 0; j < size_ + layout.roots; ++j) steps_[j] = {{{0.0, 0.0}, {0.0, 0.0}}, 0.0};
    for (int k = 0; k < layout.inboxes; ++k) inboxes_[k] = {};
  }

  [[nodiscard]] const NodeStep& step(int j) const { return steps_[j]; }

  /// Leaves to roots: linearises at the iterate, factors, and reduces the predictor's right-hand side, all in one pass
  /// because memory, not arithmetic, is what a large tree waits for. Cones bend with at least `least_multiplier` as
  /// their multiplier. The step aims for `mu`.
  Residuals factor_and_reduce(Real least_multiplier, Real mu = 0.0) {
    Residuals found{};
    found.largest_price = 1.0;
    const int* const live = at_.live_nodes.data();
    std::array<Real, kNodesInBlock> multipliers;
    for (int end = static_cast<int>(at_.live_nodes.size()); end > 0; end -= kNodesInBlock) {
      const int first = std::max(end - kNodesInBlock, 0);
      for (int k = end - 1; k >= first; --k) multipliers[k - first] = linearise(live[k], found);
      for (int k = end - 1; k >= first; --k)
        factor(live[k], multipliers[k - first], least_multiplier, found.excess_inertia);
      for (int k = end - 1; k >= first; --k) reduce(live[k], {mu, 0.0});
    }
    return found;
  }

  /// Leaves to roots: reduces another right-hand side, with the same factors.
  void reduce_again(const Centring& centring) {
    for (const int j : std::views::reverse(at_.live_nodes)) reduce(j, centring);
  }

  /// Roots to leaves: the step for the last right-hand side, and how far a Test lets it go.
  template <typename Test = RatioTest>
  Test back_substitute() {
    Test ratio_test{};
    for (const int j : at_.live_nodes) expand(j, ratio_test);
    return ratio_test;
  }

  /// Leaves to roots: reduces a right-hand side in which only demand changes, by rise(j) at each node j.
  template <typename Rise>
  void reduce_rise(const Rise& rise) {
    for (int j = size_ - 1; j >= 0; --j) {
      const Layout::Node& node = layout_.nodes[j];
      BusVector bus = take(inboxes_[node.inbox].gradient);
      const NodeData added = rise(j);
      bus.price_p += added.demand_p;
      bus.price_q += added.demand_q;
      held(j) = pass_up(j, bus, inboxes_[node.parent_inbox].gradient);
    }
  }

  /// Roots to leaves: the largest change in any price that such a rise causes.
  Real largest_price_step() {
    Real largest = 0.0;
    for (int j = 0; j < size_; ++j) {
      const NodeStep& above = steps_[layout_.nodes[j].above];
      const BusVector step = pass_down(j, held(j), {above.v, above.active.price, above.reactive.price});
      steps_[j] = {{{0.0, step.price_p}, {0.0, step.price_q}}, step.v};
      largest = max(largest, max(abs(step.price_p), abs(step.price_q)));
    }
    return largest;
  }

  /// Passes a gradient at a bus up to its parent's. Returns minus its branch's step, were the parent to stay still.
  HWY_INLINE BranchStep pass_up(int j, const BusVector& bus, BusVector& parent) const {
    const Slope v = voltage_slope(layout_.nodes[j], linearised_[j]);
    const BranchVector gradient{v.p * bus.v, v.q * bus.v, v.u * bus.v, bus.price_p, bus.price_q};
    return reduce_branch(factors_[j], gradient, layout_.nodes[j].ratio, parent);
  }

  /// A bus's step, from what pass_up() returned and its parent's step. It leaves out v_residual().
  [[nodiscard]] HWY_INLINE BusVector pass_down(int j, const BranchStep& held, const BusVector& above) const {
    const Real u = layout_.nodes[j].ratio * above.v;
    const BranchStep step = expand_branch(factors_[j], held, u, above.price_p, above.price_q);
    const Slope v = voltage_slope(layout_.nodes[j], linearised_[j]);
    return {v.p * step.active.flow + v.q * step.reactive.flow + v.u * u, step.active.price, step.reactive.price};
  }

  /// Between a pass up and the pass down, what the last right-hand side left at a node.
  HWY_INLINE BranchStep& held(int j) { return steps_[j]; }
  [[nodiscard]] HWY_INLINE Real v_residual(int j) const { return linearised_[j].v_residual; }

  [[nodiscard]] HWY_INLINE Real current(int j) const {
    const Real slack = kRelaxed ? at_.cones[j].slack.s : select(abs(at_.slack_node - j) < 0.5, at_.forced_slack, 0.0);
    return 0.5 * (linearised_[j].l_by_p * at_.nodes[j].p + linearised_[j].l_by_q * at_.nodes[j].q) + slack;
  }

 private:
  /// So many stay in the first cache. Short loops over them let the processor work on several nodes at once.
  static constexpr int kNodesInBlock = 12;
  /// Caps an injection's response to price, at range / kInjectionDamping.
  static constexpr double kInjectionDamping = 1e-11;
  /// Likewise for one that sheds. It moves P and Q together, and so is lost in their pivots' rounding sooner.
  static constexpr double kSheddingDamping = 1e-8;
  /// Likewise for the curvature that a binding cutting plane adds.
  static constexpr double kCutDamping = 1e-12;
  /// No feasible flow differs from the iterate's by more than this many flow scales.
  static constexpr double kFlowSpan = 4;

  /// A gradient in P, Q and u.
  struct Slope {
    Real p, q, u;
  };

  /// A node at the current iterate.
  struct Linearised {
    Real l_by_p, l_by_q;  ///< The gradient of l.
    Real inverse_u;
    Real v_residual;
    BranchVector gradient;  ///< Of the Lagrangian, once the step in v has mended v_residual.

    [[nodiscard]] HWY_INLINE Real l_by_u() const { return -0.25 * (l_by_p * l_by_p + l_by_q * l_by_q); }
  };

  /// What a node's children pass up to it.
  struct Inbox {
    BusVector sums;  ///< The derivative of their Lagrangian by its voltage, and their flows.
    BusMatrix matrix;
    BusVector gradient;
  };

  /// Reads what the children left, and clears it for the next pass.
  static HWY_INLINE BusVector take(BusVector& sum) { return std::exchange(sum, {0.0, 0.0, 0.0}); }

  static HWY_INLINE Slope voltage_slope(const Layout::Node& node, const Linearised& at) {
    return {node.z2 * at.l_by_p - 2 * node.r, node.z2 * at.l_by_q - 2 * node.x, node.z2 * at.l_by_u() + 1.0};
  }

  static HWY_INLINE Slope slope_of(const FlowGradient& g, const Linearised& at) {
    return {g.p + g.l * at.l_by_p, g.q + g.l * at.l_by_q, g.u + g.l * at.l_by_u()};
  }

  [[nodiscard]] HWY_INLINE double softness_of(const Layout::Row& row) const { return softness_ * row.size * row.size; }

  [[nodiscard]] HWY_INLINE double cut_damping(const Layout::Node& node) const {
    return kCutDamping * node.flow_scale * node.flow_scale * node.flow_scale;
  }

  [[nodiscard]] HWY_INLINE std::span<const PortState> ports_of(const Layout::Node& node) const {
    if (at_.ports == nullptr) return {};
    return {at_.ports + node.first_port, at_.ports + node.end_port};
  }

  /// What an injection earns for a unit of its output.
  [[nodiscard]] HWY_INLINE Real price_for(int k, Real price_p, Real price_q) const {
    if (layout_.injections[k].sheds) return price_p + at_.mvar_per_mw[k] * price_q;
    return layout_.injections[k].reactive ? price_q : price_p;
  }

  HWY_INLINE void linearise_injections(int j, BusVector& bus, Residuals& worst) {
    const NodeState& state = at_.nodes[j];
    for (int k = layout_.nodes[j].first_injection; k < layout_.nodes[j].end_injection; ++k) {
      InjectionState& offer = at_.injections[k];
      const bool reactive = layout_.injections[k].reactive;
      (reactive ? bus.price_q : bus.price_p) -= offer.range * offer.lower.s;
      const bool sheds = layout_.injections[k].sheds;
      if (sheds) bus.price_q -= at_.mvar_per_mw[k] * offer.range * offer.lower.s;
      const Real margin = select(offer.range > 0.0, offer.cost - price_for(k, state.price_p, state.price_q), 0.0);
      offer.residual = margin - offer.lower.z + offer.upper.z;
      offer.lower_inverse = 1.0 / offer.lower.s;
      offer.upper_inverse = 1.0 / offer.upper.s;
      offer.compliance = 1.0 / (offer.lower.z * offer.lower_inverse + offer.upper.z * offer.upper_inverse +
                                (sheds ? kSheddingDamping : kInjectionDamping));
      worst.dual = max(worst.dual, abs(offer.residual));
    }
    for (const PortState& port : ports_of(layout_.nodes[j])) bus.price_p -= port.supply;
  }

  /// Returns the multiplier of the branch's cone.
  HWY_INLINE Real linearise(int j, Residuals& worst) {
    const Layout::Node& node = layout_.nodes[j];
    const NodeState& state = at_.nodes[j];
    const NodeState& above = at_.nodes[node.above];
    Linearised& at = linearised_[j];
    const Real u = node.ratio * above.v;
    at.inverse_u = 1.0 / u;
    at.l_by_p = 2.0 * state.p * at.inverse_u;
    at.l_by_q = 2.0 * state.q * at.inverse_u;
    const Real l = current(j);

    BusVector bus = take(inboxes_[node.inbox].sums);
    linearise_injections(j, bus, worst);
    FlowGradient by_limits{0.0, 0.0, 0.0, 0.0};
    for (int k = node.first_limit; k < node.end_limit; ++k) {
      const Layout::Row& row = layout_.rows[k];
      LimitState& limit = at_.limits[k];
      const Real excess = excess_of(row, {state.p, state.q, l, u}, state.v, limit.max, at_.gradients[k]);
      linearise_limit(limit, excess, softness_of(row), row.damping);
      worst.primal = max(worst.primal, abs(limit.residual) / (limit.s + row.size));
      if (row.shape == Shape::voltage) {
        bus.v += row.sign * limit.z;
      } else {
        by_limits.add(limit.z, at_.gradients[k]);
      }
    }
    if constexpr (kRelaxed) {
      ConeState& cone = at_.cones[j];
      linearise_limit(cone.cut, excess_of_cut(cone, state, l), 0, cut_damping(node));
      worst.primal = max(worst.primal, abs(cone.cut.residual) / (cone.cut.s + node.flow_scale * node.flow_scale));
      by_limits.add(cone.cut.z, cone.cut_gradient);
    }

    const Real y = bus.v + node.g * state.price_p - node.b * state.price_q;
    const Real m = by_limits.l + node.r * state.price_p + node.x * state.price_q + node.z2 * y;
    at.gradient = {above.price_p - state.price_p + by_limits.p - (2 * node.r) * y + m * at.l_by_p,
                   above.price_q - state.price_q + by_limits.q - (2 * node.x) * y + m * at.l_by_q, 0.0,
                   at_.data[j].demand_p + bus.price_p - state.p + node.g * state.v + node.r * l,
                   at_.data[j].demand_q + bus.price_q - state.q - node.b * state.v + node.x * l};
    at.v_residual = u - state.v - (2 * node.r) * state.p - (2 * node.x) * state.q + node.z2 * l;
    BusVector& sums = inboxes_[node.parent_inbox].sums;
    sums.v += node.ratio * (y + by_limits.u + m * at.l_by_u());
    sums.price_p += state.p;
    sums.price_q += state.q;
    measure(j, m, worst);
    return m;
  }

  HWY_INLINE void measure(int j, Real cone_multiplier, Residuals& worst) const {
    const Layout::Node& node = layout_.nodes[j];
    const Linearised& at = linearised_[j];
    const double span = kFlowSpan * node.flow_scale;
    const Real shortfall = abs(at.gradient.price_p) + abs(at.gradient.price_q);
    const Real price = abs(at_.nodes[j].price_p) + abs(at_.nodes[j].price_q);
    Real dual = abs(at.gradient.p) + abs(at.gradient.q);
    worst.residual_cost += price * shortfall + span * (dual + abs(at.v_residual));
    if constexpr (kRelaxed) {
      const Barrier& slack = at_.cones[j].slack;
      dual += abs(cone_multiplier - slack.z) * node.flow_scale;
      worst.residual_cost += abs(cone_multiplier - slack.z) * (span * span + slack.s);
    } else {
      worst.false_loss_gain += max(-cone_multiplier, 0.0) * (span * span);
      worst.lowest_cone_multiplier = min(worst.lowest_cone_multiplier, cone_multiplier * node.inverse_impedance);
    }
    worst.primal = max(worst.primal, shortfall * node.inverse_scale + abs(at.v_residual));
    worst.dual = max(worst.dual, dual);
    worst.largest_price = max(worst.largest_price, price);
  }

  /// The curvature in P, Q, u and s that a branch's limits and its bus's voltage add.
  struct Curvature {
    BranchMatrix k;
    Slope by_slack;
    Real slack;

    HWY_INLINE void add(Real weight, const Slope& g, Real slope_in_slack) {
      const Slope scaled{weight * g.p, weight * g.q, weight * g.u};
      k.pp += scaled.p * g.p;
      k.pq += scaled.p * g.q;
      k.pu += scaled.p * g.u;
      k.qq += scaled.q * g.q;
      k.qu += scaled.q * g.u;
      k.uu += scaled.u * g.u;
      if constexpr (kRelaxed) {
        by_slack.p += scaled.p * slope_in_slack;
        by_slack.q += scaled.q * slope_in_slack;
        by_slack.u += scaled.u * slope_in_slack;
        slack += weight * slope_in_slack * slope_in_slack;
      }
    }
  };

  HWY_INLINE void add_limits(int j, BusMatrix& bus, Curvature& curvature) const {
    const Linearised& at = linearised_[j];
    for (int k = layout_.nodes[j].first_limit; k < layout_.nodes[j].end_limit; ++k) {
      const Layout::Row& row = layout_.rows[k];
      const LimitState& limit = at_.limits[k];
      if (row.shape == Shape::voltage) {
        bus.vv += limit.z * limit.inverse;
        continue;
      }
      curvature.add(limit.z * limit.inverse, slope_of(at_.gradients[k], at), at_.gradients[k].l);
      if (row.shape != Shape::disc) continue;
      const Real bend = limit.z / limit.max;
      curvature.add(bend, slope_of(gradient_of(row.first), at), row.first.l);
      curvature.add(bend, slope_of(gradient_of(row.second), at), row.second.l);
    }
  }

  HWY_INLINE void factor(int j, Real cone_multiplier, Real least_multiplier, Real& excess_inertia) {
    const Layout::Node& node = layout_.nodes[j];
    Linearised& at = linearised_[j];
    BusMatrix bus = std::exchange(inboxes_[node.inbox].matrix, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0});
    bus.vp += node.g;
    bus.vq -= node.b;
    for (int k = node.first_injection; k < node.end_injection; ++k) {
      (layout_.injections[k].reactive ? bus.qq : bus.pp) -= at_.injections[k].range * at_.injections[k].compliance;
      if (!layout_.injections[k].sheds) continue;
      const Real mvar_per_price = at_.mvar_per_mw[k] * at_.injections[k].range * at_.injections[k].compliance;
      bus.pq -= mvar_per_price;
      bus.qq -= at_.mvar_per_mw[k] * mvar_per_price;
    }
    for (const PortState& port : ports_of(node)) bus.pp -= port.compliance;

    const Real bend = (kRelaxed ? at_.cones[j].slack.z : max(cone_multiplier, least_multiplier)) * at.inverse_u;
    Curvature curvature{};
    BranchMatrix& k = curvature.k;
    k.pp = k.qq = 2.0 * bend;
    k.pq = 0.0;
    k.pu = -bend * at.l_by_p;
    k.qu = -bend * at.l_by_q;
    k.uu = -2.0 * bend * at.l_by_u();
    add_limits(j, bus, curvature);
    const Slope v = voltage_slope(node, at);
    curvature.add(bus.vv, v, node.z2);
    k.pa = bus.vp * v.p + node.r * at.l_by_p - 1.0;
    k.pb = bus.vq * v.p + node.x * at.l_by_p;
    k.qa = bus.vp * v.q + node.r * at.l_by_q;
    k.qb = bus.vq * v.q + node.x * at.l_by_q - 1.0;
    k.ua = bus.vp * v.u + node.r * at.l_by_u();
    k.ub = bus.vq * v.u + node.x * at.l_by_u();
    k.aa = bus.pp;
    k.ab = bus.pq;
    k.bb = bus.qq;
    const Real y = bus.vv * at.v_residual;
    at.gradient.p += y * v.p;
    at.gradient.q += y * v.q;
    at.gradient.u = y * v.u;
    at.gradient.price_p += bus.vp * at.v_residual;
    at.gradient.price_q += bus.vq * at.v_residual;

    if constexpr (kRelaxed) {
      ConeState& cone = at_.cones[j];
      cone.gradient = cone_multiplier - cone.slack.z + node.z2 * y;
      curvature.add(cone.cut.z * cone.cut.inverse, slope_of(cone.cut_gradient, at), 1.0);
      const Slope& s = curvature.by_slack;
      factor_slack(curvature.slack + cone.slack.z / cone.slack.s,
                   {s.p, s.q, s.u, bus.vp * node.z2 + node.r, bus.vq * node.z2 + node.x}, slack_factors_[j], k);
    }
    factor_branch(k, node.ratio, factors_[j], inboxes_[node.parent_inbox].matrix, excess_inertia);
  }

  HWY_INLINE void reduce(int j, const Centring& centring) {
    const Layout::Node& node = layout_.nodes[j];
    const Linearised& at = linearised_[j];
    BusVector bus = take(inboxes_[node.inbox].gradient);
    for (int k = node.first_injection; k < node.end_injection; ++k) {
      InjectionState& offer = at_.injections[k];
      const Layout::WeightedInjection& injection = layout_.injections[k];
      offer.lower.dz = complementarity_residual(offer.lower, centring, injection.weight) * offer.lower_inverse;
      offer.upper.dz = complementarity_residual(offer.upper, centring, injection.weight) * offer.upper_inverse;
      const Real withdrawn = offer.range * offer.compliance * (offer.residual - offer.lower.dz + offer.upper.dz);
      (injection.reactive ? bus.price_q : bus.price_p) += withdrawn;
      if (injection.sheds) bus.price_q += at_.mvar_per_mw[k] * withdrawn;
    }
    for (const PortState& port : ports_of(node)) bus.price_p -= port.pull;
    FlowGradient pull{0.0, 0.0, 0.0, 0.0};
    for (int k = node.first_limit; k < node.end_limit; ++k) {
      const Layout::Row& row = layout_.rows[k];
      const Real dz = start_dz(at_.limits[k], centring, row.weight);
      if (row.shape == Shape::voltage) {
        bus.v += row.sign * dz;
      } else {
        pull.add(dz, at_.gradients[k]);
      }
    }
    if constexpr (kRelaxed)
      pull.add(start_dz(at_.cones[j].cut, centring, node.slack_weight), at_.cones[j].cut_gradient);

    const Real l_pull = pull.l + node.z2 * bus.v;
    BranchVector gradient{at.gradient.p + pull.p + l_pull * at.l_by_p - (2 * node.r) * bus.v,
                          at.gradient.q + pull.q + l_pull * at.l_by_q - (2 * node.x) * bus.v,
                          at.gradient.u + pull.u + l_pull * at.l_by_u() + bus.v, at.gradient.price_p + bus.price_p,
                          at.gradient.price_q + bus.price_q};
    if constexpr (kRelaxed) {
      Barrier& slack = at_.cones[j].slack;
      slack.dz = complementarity_residual(slack, centring, node.slack_weight) / slack.s;
      slack.ds = reduce_slack(slack_factors_[j], at_.cones[j].gradient - slack.dz + l_pull, gradient);
    }
    held(j) = reduce_branch(factors_[j], gradient, node.ratio, inboxes_[node.parent_inbox].gradient);
  }

  template <typename Test>
  HWY_INLINE void expand(int j, Test& ratio_test) {
    const Layout::Node& node = layout_.nodes[j];
    const Linearised& at = linearised_[j];
    const NodeStep& above = steps_[node.above];
    const Real u = node.ratio * above.v;
    const BranchStep step = expand_branch(factors_[j], steps_[j], u, above.active.price, above.reactive.price);
    const Real p = step.active.flow;
    const Real q = step.reactive.flow;
    Real l = at.l_by_p * p + at.l_by_q * q + at.l_by_u() * u;
    if constexpr (kRelaxed) {
      ConeState& cone = at_.cones[j];
      cone.slack.ds = expand_slack(slack_factors_[j], cone.slack.ds, step, u);
      cone.slack.dz -= cone.slack.z / cone.slack.s * cone.slack.ds;
      l += cone.slack.ds;
      finish_step(cone.cut, cone.cut_gradient.p * p + cone.cut_gradient.q * q + l, cut_damping(node));
      ratio_test.include(cone.slack, 1 / node.slack_weight);
      ratio_test.include(cone.cut, 1 / node.slack_weight);
    }
    const Real v = at.v_residual + u - (2 * node.r) * p - (2 * node.x) * q + node.z2 * l;
    steps_[j] = {step, v};
    // The model of 1 / u is poor beyond this, and u must stay positive.
    ratio_test.primal = max(ratio_test.primal, -2.0 * u * at.inverse_u);

    for (int k = node.first_limit; k < node.end_limit; ++k) {
      const Layout::Row& row = layout_.rows[k];
      const Real change = row.shape == Shape::voltage ? row.sign * v : dot(at_.gradients[k], {p, q, l, u});
      finish_step(at_.limits[k], change, softness_of(row) + row.damping);
      ratio_test.include(at_.limits[k], row);
    }
    for (int k = node.first_injection; k < node.end_injection; ++k) {
      InjectionState& offer = at_.injections[k];
      const Real price = select(offer.range > 0.0, price_for(k, step.active.price, step.reactive.price), 0.0);
      offer.lower.ds = offer.compliance * (price - offer.residual + offer.lower.dz - offer.upper.dz);
      offer.upper.ds = -offer.lower.ds;
      offer.lower.dz -= offer.lower.z * offer.lower_inverse * offer.lower.ds;
      offer.upper.dz -= offer.upper.z * offer.upper_inverse * offer.upper.ds;
      ratio_test.include(offer, layout_.injections[k].inverse_weight);
    }
  }

  const Layout& layout_;
  Iterate& at_;
  int size_;
  double softness_;
  Linearised* linearised_;
  BranchFactor* factors_;
  SlackFactor* slack_factors_;
  NodeStep* steps_;
  Inbox* inboxes_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
