// One inequality's part of a Newton step. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_BARRIER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_BARRIER_INL
#undef FEEDERMARKET_BARRIER_INL
#else
#define FEEDERMARKET_BARRIER_INL
#endif

#include <utility>

#include "solver/iterate-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// A step aims for t z = weight * mu, less `correction` times the product of the last step's dt and dz.
struct Target {
  Real mu;
  Real correction;
};

HWY_INLINE Real wanted_change(const Barrier& barrier, const Target& target, double weight) {
  return weight * target.mu - barrier.t * barrier.z - target.correction * barrier.dt * barrier.dz;
}

/// A limit's equation is  excess + t = give * z,  where give is 0 unless limits are soft.
HWY_INLINE void linearise_limit(LimitState& limit, Real excess, double give, double damping) {
  limit.residual = excess + limit.t - give * limit.z;
  limit.inverse = 1.0 / (limit.t + (give + damping) * limit.z);
}

/// The step in z, were the limit's value to stay still.
HWY_INLINE Real aim(LimitState& limit, const Target& target, double weight) {
  return limit.dz = limit.inverse * (limit.z * limit.residual + wanted_change(limit, target, weight));
}

/// Completes the step, given the change in the limit's value.
HWY_INLINE void follow(LimitState& limit, Real change, double give_and_damping) {
  limit.dz += limit.z * limit.inverse * change;
  limit.dt = give_and_damping * limit.dz - limit.residual - change;
}

/// How far a step may go before a slack or a multiplier reaches 0, and what t z then comes to.
struct Reach {
  Real primal, dual;            ///< One over the longest step.
  Real t_z, dt_z, t_dz, dt_dz;  ///< Sums, each term over its weight.

  HWY_INLINE void include(const Barrier& barrier, Real inverse_t, double inverse_weight) {
    primal = max(primal, -barrier.dt * inverse_t);
    dual = max(dual, -barrier.dz / barrier.z);
    const Real t = inverse_weight * barrier.t;
    const Real dt = inverse_weight * barrier.dt;
    t_z += t * barrier.z, dt_z += dt * barrier.z, t_dz += t * barrier.dz, dt_dz += dt * barrier.dz;
  }

  HWY_INLINE void include(const Barrier& barrier, double inverse_weight) {
    include(barrier, 1.0 / barrier.t, inverse_weight);
  }

  [[nodiscard]] HWY_INLINE Real products_after(Real primal_step, Real dual_step) const {
    return t_z + primal_step * dt_z + dual_step * (t_dz + primal_step * dt_dz);
  }
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
