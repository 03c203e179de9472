// The unknowns of a batch of problems. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_ITERATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_ITERATE_INL
#undef FEEDERMARKET_ITERATE_INL
#else
#define FEEDERMARKET_ITERATE_INL
#endif

#include <span>

#include "solver/arena.hpp"
#include "solver/elimination-inl.hpp"
#include "solver/layout.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// An inequality's slack s and multiplier z, both kept positive, and their steps.
/// Between start_dz() and finish_step(), dz holds the part of its step that does not depend on the unknowns'.
struct Barrier {
  Real s, z, ds, dz;
};

/// A barrier on a limit, whose equation  value + s = max  need not hold yet.
struct LimitState : Barrier {
  Real max;
  Real residual;
  Real inverse;  ///< 1 / (s + damping z)
};

/// A flow limit's gradient in P, Q, l and u.
struct FlowGradient {
  Real p, q, l, u;

  HWY_INLINE void add(Real weight, const FlowGradient& other) {
    p += weight * other.p;
    q += weight * other.q;
    l += weight * other.l;
    u += weight * other.u;
  }
};

HWY_INLINE FlowGradient gradient_of(const BranchForm& form) { return {form.p, form.q, form.l, form.u}; }

HWY_INLINE Real dot(const FlowGradient& g, const BranchState<Real>& state) {
  return g.p * state.p + g.q * state.q + g.l * state.l + g.u * state.u;
}

/// An injection is its low end + range * lower.s, where lower.s + upper.s = 1.
struct InjectionState {
  Barrier lower, upper;
  Real range, cost;
  Real residual;
  Real lower_inverse, upper_inverse;  ///< 1 / s
  Real compliance;                    ///< The step in lower.s for a unit of price.
};

/// What a reservoir supplies. Its step is  pull + compliance * the step in the price.
struct PortState {
  Real supply, pull, compliance;
};

struct NodeState {
  Real p, q, v, price_p, price_q;
};

struct NodeData {
  Real demand_p, demand_q;  ///< Less the injections' low ends.
};

/// What a relaxed cone adds to a node.
struct ConeState {
  Barrier slack;
  LimitState cut;
  FlowGradient cut_gradient;
  Real gradient;  ///< Of the Lagrangian, in the slack.
};

/// Costs and prices are divided by `price_scale`. Each root's grid connection follows the nodes in `nodes`.
struct Iterate {
  Iterate(const Layout& layout, bool relaxed, Arena& arena)
      : live_nodes(layout.all_nodes),
        nodes(arena.take<NodeState>(layout.nodes.size() + layout.roots)),
        data(arena.take<NodeData>(layout.nodes.size())),
        injections(arena.take<InjectionState>(layout.injections.size())),
        limits(arena.take<LimitState>(layout.rows.size())),
        gradients(arena.take<FlowGradient>(layout.rows.size())),
        cones(arena.take<ConeState>(relaxed ? layout.nodes.size() : 0)),
        mvar_per_mw(arena.take<Real>(layout.sheds ? layout.injections.size() : 0)) {}

  std::span<const int> live_nodes;  ///< Those that steps move: all, unless the fringe is folded away.
  NodeState* nodes;
  NodeData* data;
  InjectionState* injections;
  LimitState* limits;
  FlowGradient* gradients;
  ConeState* cones;
  Real* mvar_per_mw;           ///< By injection, for those that shed.
  PortState* ports = nullptr;  ///< Null unless the periods are part of a DayProblem.
  Real price_scale;
  Real slack_node, forced_slack;  ///< See Problem.
};

/// A limit's value less its max. A disc is written (p^2 + q^2 - max^2) / (2 max): smooth at 0, and in MVA at its rim.
HWY_INLINE Real excess_of(const Limit& limit, const BranchState<Real>& branch, Real v, Real max,
                          FlowGradient& gradient) {
  if (limit.shape == Shape::voltage) return limit.sign * v - max;
  const FlowGradient by_first = gradient_of(limit.first);
  const Real first = dot(by_first, branch);
  if (limit.shape == Shape::plane) {
    gradient = by_first;
    return first - max;
  }
  const FlowGradient by_second = gradient_of(limit.second);
  const Real second = dot(by_second, branch);
  const Real inverse = 1.0 / max;
  gradient = {0.0, 0.0, 0.0, 0.0};
  gradient.add(first * inverse, by_first);
  gradient.add(second * inverse, by_second);
  return 0.5 * ((first * first + second * second) * inverse - max);
}

HWY_INLINE Real excess_of_cut(const ConeState& cone, const NodeState& node, Real l) {
  return cone.cut_gradient.p * node.p + cone.cut_gradient.q * node.q + l - cone.cut.max;
}

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
