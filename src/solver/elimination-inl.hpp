// One node's part of a Newton system on the tree. Highway includes this once for each SIMD target.
//
// A subtree meets the rest of the tree through three numbers: its parent's voltage and two prices. Its Newton
// equations are the stationary point of a quadratic in its own unknowns and those three. Eliminating its own leaves a
// quadratic in the three, which the parent adds to its siblings'. So there is no fill, and no search for pivots.
#if defined(FEEDERMARKET_ELIMINATION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_ELIMINATION_INL
#undef FEEDERMARKET_ELIMINATION_INL
#else
#define FEEDERMARKET_ELIMINATION_INL
#endif

#include "solver/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// Over a bus's voltage and its active and reactive price.
struct BusVector {
  Real v, price_p, price_q;
};

struct BusMatrix {
  Real vv, vp, vq, pp, pq, qq;
};

/// Over a branch's flows, the voltage u at its start, and its bus's prices.
struct BranchVector {
  Real p, q, u, price_p, price_q;
};

/// The symmetric matrix over a BranchVector, by its columns' upper parts; `a` and `b` stand for the two prices.
struct BranchMatrix {
  Real pp, pq, qq, pu, qu, uu;
  Real pa, qa, ua, aa;
  Real pb, qb, ub, ab, bb;
};

/// A flow and the price that it meets.
struct Pair {
  Real flow, price;
};

HWY_INLINE Real dot(Pair a, Pair b) { return a.flow * b.flow + a.price * b.price; }

/// The inverse of a pivot [a b; b c]. With b near -1, a >= 0 and c <= 0 its determinant has no cancellation, however
/// large or small a and c become. Neither diagonal entry would do as a pivot alone.
struct Pivot {
  Real flow, cross, price;
};

HWY_INLINE Pair operator*(const Pivot& inverse, Pair a) {
  return {inverse.flow * a.flow + inverse.cross * a.price, inverse.cross * a.flow + inverse.price * a.price};
}

/// Adds to `excess_inertia` the pivot's negative eigenvalues beyond the one that a minimum calls for.
HWY_INLINE Pivot invert(Real a, Real b, Real c, Real& excess_inertia) {
  const Real determinant = a * c - b * b;
  excess_inertia += select(determinant > 0.0, select(a < 0.0, 1.0, -1.0), 0.0);
  const Real inverse = 1.0 / determinant;
  return {c * inverse, -b * inverse, a * inverse};
}

/// The active pair is eliminated first, then the reactive one. `x_by_y` is the pivot of x solved for the column of y.
struct BranchFactor {
  Pivot active;
  Pair active_by_q, active_by_price_q, active_by_u;
  Pivot reactive;
  Pair reactive_by_u, reactive_by_parent_price;
};

/// Eliminates a branch's flows and its bus's prices, and adds what is left to its parent's matrix.
HWY_INLINE void factor_branch(const BranchMatrix& k, double ratio, BranchFactor& f, BusMatrix& parent,
                              Real& excess_inertia) {
  f.active = invert(k.pp, k.pa, k.aa, excess_inertia);
  const Pair q_column{k.pq, k.qa};
  const Pair price_column{k.pb, k.ab};
  const Pair u_column{k.pu, k.ua};
  f.active_by_q = f.active * q_column;
  f.active_by_price_q = f.active * price_column;
  f.active_by_u = f.active * u_column;

  f.reactive = invert(k.qq - dot(q_column, f.active_by_q), k.qb - dot(q_column, f.active_by_price_q),
                      k.bb - dot(price_column, f.active_by_price_q), excess_inertia);
  const Pair u_rest{k.qu - dot(q_column, f.active_by_u), k.ub - dot(price_column, f.active_by_u)};
  const Pair parent_price_rest{-f.active_by_q.flow, -f.active_by_price_q.flow};
  f.reactive_by_u = f.reactive * u_rest;
  f.reactive_by_parent_price = f.reactive * parent_price_rest;

  parent.vv += (ratio * ratio) * (k.uu - dot(u_column, f.active_by_u) - dot(u_rest, f.reactive_by_u));
  parent.vp -= ratio * (f.active_by_u.flow + dot(u_rest, f.reactive_by_parent_price));
  parent.vq -= ratio * f.reactive_by_u.flow;
  parent.pp -= f.active.flow + dot(parent_price_rest, f.reactive_by_parent_price);
  parent.pq -= f.reactive_by_parent_price.flow;
  parent.qq -= f.reactive.flow;
}

struct BranchStep {
  Pair active, reactive;
};

/// Passes a branch's gradient up to its parent. Returns minus its step, were the parent to stay still.
HWY_INLINE BranchStep reduce_branch(const BranchFactor& f, const BranchVector& g, double ratio, BusVector& parent) {
  const Pair first{g.p, g.price_p};
  const Pair second{g.q - dot(f.active_by_q, first), g.price_q - dot(f.active_by_price_q, first)};
  const BranchStep held{f.active * first, f.reactive * second};
  parent.v += ratio * (g.u - dot(f.active_by_u, first) - dot(f.reactive_by_u, second));
  parent.price_p -= held.active.flow + dot(f.reactive_by_parent_price, second);
  parent.price_q -= held.reactive.flow;
  return held;
}

/// A branch's step, from what reduce_branch returned and the steps of u and the parent's prices.
HWY_INLINE BranchStep expand_branch(const BranchFactor& f, const BranchStep& held, Real u, Real price_p, Real price_q) {
  const Pair reactive{-(held.reactive.flow + f.reactive_by_u.flow * u + f.reactive_by_parent_price.flow * price_p +
                        f.reactive.flow * price_q),
                      -(held.reactive.price + f.reactive_by_u.price * u + f.reactive_by_parent_price.price * price_p +
                        f.reactive.cross * price_q)};
  const Pair active{-(held.active.flow + f.active_by_u.flow * u + f.active.flow * price_p +
                      f.active_by_q.flow * reactive.flow + f.active_by_price_q.flow * reactive.price),
                    -(held.active.price + f.active_by_u.price * u + f.active.cross * price_p +
                      f.active_by_q.price * reactive.flow + f.active_by_price_q.price * reactive.price)};
  return {active, reactive};
}

/// The slack of a relaxed cone is eliminated before the rest: `by` is its column over its diagonal entry.
struct SlackFactor {
  Real inverse;
  BranchVector by;
};

HWY_INLINE void factor_slack(Real diagonal, const BranchVector& c, SlackFactor& f, BranchMatrix& k) {
  f.inverse = 1.0 / diagonal;
  f.by = {c.p * f.inverse, c.q * f.inverse, c.u * f.inverse, c.price_p * f.inverse, c.price_q * f.inverse};
  const BranchVector& m = f.by;
  k.pp -= c.p * m.p;
  k.pq -= c.p * m.q;
  k.pu -= c.p * m.u;
  k.pa -= c.p * m.price_p;
  k.pb -= c.p * m.price_q;
  k.qq -= c.q * m.q;
  k.qu -= c.q * m.u;
  k.qa -= c.q * m.price_p;
  k.qb -= c.q * m.price_q;
  k.uu -= c.u * m.u;
  k.ua -= c.u * m.price_p;
  k.ub -= c.u * m.price_q;
  k.aa -= c.price_p * m.price_p;
  k.ab -= c.price_p * m.price_q;
  k.bb -= c.price_q * m.price_q;
}

HWY_INLINE Real reduce_slack(const SlackFactor& f, Real gradient, BranchVector& g) {
  g.p -= f.by.p * gradient;
  g.q -= f.by.q * gradient;
  g.u -= f.by.u * gradient;
  g.price_p -= f.by.price_p * gradient;
  g.price_q -= f.by.price_q * gradient;
  return f.inverse * gradient;
}

HWY_INLINE Real expand_slack(const SlackFactor& f, Real held, const BranchStep& step, Real u) {
  return -(held + f.by.p * step.active.flow + f.by.q * step.reactive.flow + f.by.u * u +
           f.by.price_p * step.active.price + f.by.price_q * step.reactive.price);
}

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
