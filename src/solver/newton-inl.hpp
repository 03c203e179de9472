// The Newton system of the barrier problem: its residuals, its factors and its steps, each a pass over the tree.
// Highway includes this once for each SIMD target.
//
// The Lagrangian is the cost, plus each price times its bus's shortfall, plus y times each voltage equation, plus z
// times each limit's excess. l is not an unknown but the function (P^2 + Q^2) / u + s, and y follows from the other
// multipliers, so a node has five unknowns. The worth of l,  m = r price_p + x price_q + (r^2 + x^2) y + its limits' z,
// is the multiplier of the branch's cone.
#if defined(FEEDERMARKET_NEWTON_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_NEWTON_INL
#undef FEEDERMARKET_NEWTON_INL
#else
#define FEEDERMARKET_NEWTON_INL
#endif

#include "solver/barrier-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// The largest residuals, each relative to its own scale.
struct Residuals {
  Real primal;
  Real dual;
  Real largest_price;
  Real checksum;  ///< Not a number if any residual is not.
};

template <bool kRelaxed>
class NewtonSystem {
 public:
  /// A node at the current iterate.
  struct Linearised {
    Real l_by_p, l_by_q, l_by_u;  ///< The gradient of l.
    Real v_residual;
    Real stationary_p, stationary_q, shortfall_p, shortfall_q;
    Real l_worth;
    Real inverse_u;
    Real v_curvature, v_price_p, v_price_q;  ///< The bus's matrix times v_residual.
  };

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
        sums_(arena.take<BusVector>(size_ + layout.roots)),
        matrices_(arena.take<BusMatrix>(size_ + layout.roots)) {
    for (int j = 0; j < size_ + layout.roots; ++j) {
      sums_[j] = {0.0, 0.0, 0.0};
      matrices_[j] = {0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
      steps_[j] = {{{0.0, 0.0}, {0.0, 0.0}}, 0.0};
    }
  }

  [[nodiscard]] const Linearised& linearised(int j) const { return linearised_[j]; }
  [[nodiscard]] const NodeStep& step(int j) const { return steps_[j]; }

  /// Linearises at the iterate and factors, leaves to roots. Cones count with at least `least_worth` as their
  /// multiplier. `surplus` is 0 in the lanes whose matrix has the inertia of a minimum.
  Residuals linearise_and_factor(Real least_worth, Real& surplus) {
    Residuals worst{0.0, 0.0, 1.0, 0.0};
    surplus = 0.0;
    for (int j = size_ - 1; j >= 0; --j) {
      linearise(j, worst);
      factor(j, least_worth, surplus);
    }
    return worst;
  }

  void refactor(Real least_worth) {
    Real surplus = 0.0;
    for (int j = size_ - 1; j >= 0; --j) factor(j, least_worth, surplus);
  }

  /// The step towards a target, and how far it may go.
  Reach solve(const Target& target) {
    for (int j = size_ - 1; j >= 0; --j) reduce(j, target);
    Reach reach{};
    for (int j = 0; j < size_; ++j) expand(j, reach);
    return reach;
  }

  /// The largest change in any price for a unit of demand_rise. It overwrites the nodes' steps.
  Real price_response() {
    const double share = demand_rise(layout_, 0);
    for (int j = size_ - 1; j >= 0; --j) {
      const Layout::Node& node = layout_.nodes[j];
      BusVector bus = take(sums_[j]);
      bus.price_p += abs(at_.data[j].demand_p) + share;
      bus.price_q += at_.data[j].demand_q;
      const Slope v = voltage_slope(node, linearised_[j]);
      const BranchVector gradient{v.p * bus.v, v.q * bus.v, v.u * bus.v, bus.price_p, bus.price_q};
      static_cast<BranchStep&>(steps_[j]) = reduce_branch(factors_[j], gradient, node.ratio, sums_[node.above]);
    }
    Real largest = 0.0;
    for (int j = 0; j < size_; ++j) {
      const Layout::Node& node = layout_.nodes[j];
      const NodeStep& above = steps_[node.above];
      const Real u = node.ratio * above.v;
      const BranchStep step = expand_branch(factors_[j], steps_[j], u, above.active.price, above.reactive.price);
      const Slope v = voltage_slope(node, linearised_[j]);
      steps_[j] = {step, v.p * step.active.flow + v.q * step.reactive.flow + v.u * u};
      largest = max(largest, max(abs(step.active.price), abs(step.reactive.price)));
    }
    return largest;
  }

  [[nodiscard]] HWY_INLINE Real current(int j) const {
    const Real slack = kRelaxed ? at_.cones[j].slack.t : at_.data[j].slack;
    return 0.5 * (linearised_[j].l_by_p * at_.nodes[j].p + linearised_[j].l_by_q * at_.nodes[j].q) + slack;
  }

 private:
  /// Caps an injection's response to price, at range / kInjectionDamping.
  static constexpr double kInjectionDamping = 1e-11;

  /// A gradient in P, Q and u.
  struct Slope {
    Real p, q, u;
  };

  /// Reads what the children left, and clears it for the next pass.
  static HWY_INLINE BusVector take(BusVector& sum) { return std::exchange(sum, {0.0, 0.0, 0.0}); }

  static HWY_INLINE Slope voltage_slope(const Layout::Node& node, const Linearised& at) {
    return {node.z2 * at.l_by_p - 2 * node.r, node.z2 * at.l_by_q - 2 * node.x, node.z2 * at.l_by_u + 1.0};
  }

  static HWY_INLINE Slope slope_of(const FlowGradient& g, const Linearised& at) {
    return {g.p + g.l * at.l_by_p, g.q + g.l * at.l_by_q, g.l * at.l_by_u};
  }

  [[nodiscard]] HWY_INLINE double give_of(const Layout::Row& row) const { return softness_ * row.size * row.size; }

  [[nodiscard]] HWY_INLINE double cut_damping(const Layout::Node& node) const {
    return 1e-12 * node.flow_scale * node.flow_scale * node.flow_scale;
  }

  HWY_INLINE void linearise_injections(int j, BusVector& bus, Residuals& worst) {
    const NodeState& state = at_.nodes[j];
    for (int k = layout_.nodes[j].first_injection; k < layout_.nodes[j].end_injection; ++k) {
      InjectionState& offer = at_.injections[k];
      const bool reactive = layout_.tree.injections[k].reactive;
      (reactive ? bus.price_q : bus.price_p) -= amount_of(offer);
      const Real margin = select(offer.range > 0.0, offer.cost - (reactive ? state.price_q : state.price_p), 0.0);
      offer.residual = margin - offer.lower.z + offer.upper.z;
      offer.lower_inverse = 1.0 / offer.lower.t;
      offer.upper_inverse = 1.0 / offer.upper.t;
      offer.compliance =
          1.0 / (offer.lower.z * offer.lower_inverse + offer.upper.z * offer.upper_inverse + kInjectionDamping);
      worst.dual = max(worst.dual, abs(offer.residual));
    }
  }

  HWY_INLINE void linearise(int j, Residuals& worst) {
    const Layout::Node& node = layout_.nodes[j];
    const NodeState& state = at_.nodes[j];
    const NodeState& above = at_.nodes[node.above];
    Linearised& at = linearised_[j];
    const Real u = node.ratio * above.v;
    at.inverse_u = 1.0 / u;
    at.l_by_p = 2.0 * state.p * at.inverse_u;
    at.l_by_q = 2.0 * state.q * at.inverse_u;
    at.l_by_u = -0.25 * (at.l_by_p * at.l_by_p + at.l_by_q * at.l_by_q);
    const Real l = current(j);

    BusVector bus = take(sums_[j]);
    linearise_injections(j, bus, worst);
    FlowGradient worth{0.0, 0.0, 0.0};
    const auto weigh = [&](const FlowGradient& g, Real z)
                           HWY_ATTR { worth.p += z * g.p, worth.q += z * g.q, worth.l += z * g.l; };
    for (int k = node.first_limit; k < node.end_limit; ++k) {
      const Layout::Row& row = layout_.rows[k];
      LimitState& limit = at_.limits[k];
      linearise_limit(limit, excess_of(row, state, l, limit.max, at_.gradients[k]), give_of(row), row.damping);
      worst.primal = max(worst.primal, abs(limit.residual) / (limit.t + row.size));
      if (row.shape == Shape::voltage) {
        bus.v += row.p * limit.z;
      } else {
        weigh(at_.gradients[k], limit.z);
      }
    }
    if constexpr (kRelaxed) {
      ConeState& cone = at_.cones[j];
      linearise_limit(cone.cut, excess_of_cut(cone, state, l), 0, cut_damping(node));
      worst.primal = max(worst.primal, abs(cone.cut.residual) / (cone.cut.t + node.flow_scale * node.flow_scale));
      weigh(cone.cut_gradient, cone.cut.z);
    }

    const Real y = bus.v + node.g * state.price_p - node.b * state.price_q;
    at.l_worth = worth.l + node.r * state.price_p + node.x * state.price_q + node.z2 * y;
    at.stationary_p = above.price_p - state.price_p + worth.p - (2 * node.r) * y + at.l_worth * at.l_by_p;
    at.stationary_q = above.price_q - state.price_q + worth.q - (2 * node.x) * y + at.l_worth * at.l_by_q;
    at.shortfall_p = at_.data[j].demand_p + bus.price_p - state.p + node.g * state.v + node.r * l;
    at.shortfall_q = at_.data[j].demand_q + bus.price_q - state.q - node.b * state.v + node.x * l;
    at.v_residual = u - state.v - (2 * node.r) * state.p - (2 * node.x) * state.q + node.z2 * l;
    BusVector& sum = sums_[node.above];
    sum.v += node.ratio * (y + at.l_worth * at.l_by_u);
    sum.price_p += state.p;
    sum.price_q += state.q;

    const Real primal = (abs(at.shortfall_p) + abs(at.shortfall_q)) * node.inverse_scale + abs(at.v_residual);
    Real dual = abs(at.stationary_p) + abs(at.stationary_q);
    if constexpr (kRelaxed) dual += abs(at.l_worth - at_.cones[j].slack.z) * node.flow_scale;
    worst.primal = max(worst.primal, primal);
    worst.dual = max(worst.dual, dual);
    worst.largest_price = max(worst.largest_price, abs(state.price_p) + abs(state.price_q));
    worst.checksum += primal + dual;
  }

  /// The curvature in P, Q, u and s that a branch's limits and its bus's voltage add.
  struct Curvature {
    BranchMatrix k;
    Slope by_slack;
    Real slack;

    HWY_INLINE void add(Real weight, const Slope& g, Real slope_in_slack) {
      const Slope scaled{weight * g.p, weight * g.q, weight * g.u};
      k.pp += scaled.p * g.p, k.pq += scaled.p * g.q, k.pu += scaled.p * g.u;
      k.qq += scaled.q * g.q, k.qu += scaled.q * g.u, k.uu += scaled.u * g.u;
      if constexpr (kRelaxed) {
        by_slack.p += scaled.p * slope_in_slack, by_slack.q += scaled.q * slope_in_slack;
        by_slack.u += scaled.u * slope_in_slack, slack += weight * slope_in_slack * slope_in_slack;
      }
    }
  };

  HWY_INLINE void add_limits(int j, BusMatrix& bus, Curvature& curvature) const {
    const Linearised& at = linearised_[j];
    for (int k = layout_.nodes[j].first_limit; k < layout_.nodes[j].end_limit; ++k) {
      const Layout::Row& row = layout_.rows[k];
      const LimitState& limit = at_.limits[k];
      if (row.shape == Shape::voltage) {
        bus.vv += (row.p * row.p) * limit.z * limit.inverse;
        continue;
      }
      curvature.add(limit.z * limit.inverse, slope_of(at_.gradients[k], at), at_.gradients[k].l);
      if (row.shape != Shape::disc) continue;
      const Real bend = limit.z / limit.max;
      curvature.add(bend, slope_of({1.0, 0.0, -row.p}, at), -row.p);
      curvature.add(bend, slope_of({0.0, 1.0, -row.q}, at), -row.q);
    }
  }

  HWY_INLINE void factor(int j, Real least_worth, Real& surplus) {
    const Layout::Node& node = layout_.nodes[j];
    Linearised& at = linearised_[j];
    BusMatrix bus = std::exchange(matrices_[j], {0.0, 0.0, 0.0, 0.0, 0.0, 0.0});
    bus.vp += node.g;
    bus.vq -= node.b;
    for (int k = node.first_injection; k < node.end_injection; ++k) {
      (layout_.tree.injections[k].reactive ? bus.qq : bus.pp) -= at_.injections[k].range * at_.injections[k].compliance;
    }

    const Real bend = (kRelaxed ? at_.cones[j].slack.z : max(at.l_worth, least_worth)) * at.inverse_u;
    Curvature curvature{};
    BranchMatrix& k = curvature.k;
    k.pp = k.qq = 2.0 * bend;
    k.pq = 0.0;
    k.pu = -bend * at.l_by_p, k.qu = -bend * at.l_by_q, k.uu = -2.0 * bend * at.l_by_u;
    add_limits(j, bus, curvature);
    const Slope v = voltage_slope(node, at);
    curvature.add(bus.vv, v, node.z2);
    k.pa = bus.vp * v.p + node.r * at.l_by_p - 1.0, k.pb = bus.vq * v.p + node.x * at.l_by_p;
    k.qa = bus.vp * v.q + node.r * at.l_by_q, k.qb = bus.vq * v.q + node.x * at.l_by_q - 1.0;
    k.ua = bus.vp * v.u + node.r * at.l_by_u, k.ub = bus.vq * v.u + node.x * at.l_by_u;
    k.aa = bus.pp, k.ab = bus.pq, k.bb = bus.qq;
    at.v_curvature = bus.vv * at.v_residual;
    at.v_price_p = bus.vp * at.v_residual, at.v_price_q = bus.vq * at.v_residual;

    if constexpr (kRelaxed) {
      const ConeState& cone = at_.cones[j];
      curvature.add(cone.cut.z * cone.cut.inverse, slope_of(cone.cut_gradient, at), 1.0);
      const Slope& s = curvature.by_slack;
      factor_slack(curvature.slack + cone.slack.z / cone.slack.t,
                   {s.p, s.q, s.u, bus.vp * node.z2 + node.r, bus.vq * node.z2 + node.x}, slack_factors_[j], k);
    }
    factor_branch(k, node.ratio, factors_[j], matrices_[node.above], surplus);
  }

  HWY_INLINE void reduce(int j, const Target& target) {
    const Layout::Node& node = layout_.nodes[j];
    const Linearised& at = linearised_[j];
    BusVector bus = take(sums_[j]);
    for (int k = node.first_injection; k < node.end_injection; ++k) {
      InjectionState& offer = at_.injections[k];
      const Injection& injection = layout_.tree.injections[k];
      offer.lower.dz = wanted_change(offer.lower, target, weight_of(injection)) * offer.lower_inverse;
      offer.upper.dz = wanted_change(offer.upper, target, weight_of(injection)) * offer.upper_inverse;
      (injection.reactive ? bus.price_q : bus.price_p) +=
          offer.range * offer.compliance * (offer.residual - offer.lower.dz + offer.upper.dz);
    }
    FlowGradient pull{0.0, 0.0, 0.0};
    const auto weigh = [&](const FlowGradient& g, Real dz)
                           HWY_ATTR { pull.p += dz * g.p, pull.q += dz * g.q, pull.l += dz * g.l; };
    for (int k = node.first_limit; k < node.end_limit; ++k) {
      const Layout::Row& row = layout_.rows[k];
      const Real dz = aim(at_.limits[k], target, row.weight);
      if (row.shape == Shape::voltage) {
        bus.v += row.p * dz;
      } else {
        weigh(at_.gradients[k], dz);
      }
    }
    if constexpr (kRelaxed) weigh(at_.cones[j].cut_gradient, aim(at_.cones[j].cut, target, node.slack_weight));

    const Real y = bus.v + at.v_curvature;
    const Real l_pull = pull.l + node.z2 * y;
    BranchVector gradient{at.stationary_p + pull.p + l_pull * at.l_by_p - (2 * node.r) * y,
                          at.stationary_q + pull.q + l_pull * at.l_by_q - (2 * node.x) * y, l_pull * at.l_by_u + y,
                          at.shortfall_p + bus.price_p + at.v_price_p, at.shortfall_q + bus.price_q + at.v_price_q};
    if constexpr (kRelaxed) {
      Barrier& slack = at_.cones[j].slack;
      slack.dz = wanted_change(slack, target, node.slack_weight) / slack.t;
      slack.dt = reduce_slack(slack_factors_[j], at.l_worth - slack.z - slack.dz + l_pull, gradient);
    }
    static_cast<BranchStep&>(steps_[j]) = reduce_branch(factors_[j], gradient, node.ratio, sums_[node.above]);
  }

  HWY_INLINE void expand(int j, Reach& reach) {
    const Layout::Node& node = layout_.nodes[j];
    const Linearised& at = linearised_[j];
    const NodeStep& above = steps_[node.above];
    const Real u = node.ratio * above.v;
    const BranchStep step = expand_branch(factors_[j], steps_[j], u, above.active.price, above.reactive.price);
    const Real p = step.active.flow;
    const Real q = step.reactive.flow;
    Real l = at.l_by_p * p + at.l_by_q * q + at.l_by_u * u;
    if constexpr (kRelaxed) {
      ConeState& cone = at_.cones[j];
      cone.slack.dt = expand_slack(slack_factors_[j], cone.slack.dt, step, u);
      cone.slack.dz -= cone.slack.z / cone.slack.t * cone.slack.dt;
      l += cone.slack.dt;
      follow(cone.cut, cone.cut_gradient.p * p + cone.cut_gradient.q * q + l, cut_damping(node));
      reach.include(cone.slack, 1 / node.slack_weight);
      reach.include(cone.cut, 1 / node.slack_weight);
    }
    const Real v = at.v_residual + u - (2 * node.r) * p - (2 * node.x) * q + node.z2 * l;
    steps_[j] = {step, v};
    // The model of 1 / u is poor beyond this, and u must stay positive.
    reach.primal = max(reach.primal, -2.0 * u * at.inverse_u);

    for (int k = node.first_limit; k < node.end_limit; ++k) {
      const Layout::Row& row = layout_.rows[k];
      const FlowGradient& g = at_.gradients[k];
      follow(at_.limits[k], row.shape == Shape::voltage ? row.p * v : g.p * p + g.q * q + g.l * l,
             give_of(row) + row.damping);
      reach.include(at_.limits[k], row.inverse_weight);
    }
    for (int k = node.first_injection; k < node.end_injection; ++k) {
      InjectionState& offer = at_.injections[k];
      const bool reactive = layout_.tree.injections[k].reactive;
      const Real price = select(offer.range > 0.0, reactive ? step.reactive.price : step.active.price, 0.0);
      offer.lower.dt = offer.compliance * (price - offer.residual + offer.lower.dz - offer.upper.dz);
      offer.upper.dt = -offer.lower.dt;
      offer.lower.dz -= offer.lower.z * offer.lower_inverse * offer.lower.dt;
      offer.upper.dz -= offer.upper.z * offer.upper_inverse * offer.upper.dt;
      reach.include(offer.lower, offer.lower_inverse, reactive ? 1 / kReactiveWeight : 1);
      reach.include(offer.upper, offer.upper_inverse, reactive ? 1 / kReactiveWeight : 1);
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
  BusVector* sums_;
  BusMatrix* matrices_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
