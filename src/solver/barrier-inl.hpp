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

/// The right-hand side of the complementarity equations. A step aims for  s z = weight * sigma_mu,  less
/// `second_order` times the product of the predictor's ds and dz. The predictor itself has 0 for both.
struct Centring {
  Real sigma_mu;
  Real second_order;
};

HWY_INLINE Real complementarity_residual(const Barrier& barrier, const Centring& centring, double weight) {
  return weight * centring.sigma_mu - barrier.s * barrier.z - centring.second_order * barrier.ds * barrier.dz;
}

/// A limit's equation is  excess + s = softness * z,  where softness is 0 unless limits are soft.
HWY_INLINE void linearise_limit(LimitState& limit, Real excess, double softness, double damping) {
  limit.residual = excess + limit.s - softness * limit.z;
  limit.inverse = 1.0 / (limit.s + (softness + damping) * limit.z);
}

/// The step in z, were the limit's value to stay still.
HWY_INLINE Real start_dz(LimitState& limit, const Centring& centring, double weight) {
  return limit.dz = limit.inverse * (limit.z * limit.residual + complementarity_residual(limit, centring, weight));
}

/// Completes the step, given the change in the limit's value.
HWY_INLINE void finish_step(LimitState& limit, Real change, double softness_and_damping) {
  limit.dz += limit.z * limit.inverse * change;
  limit.ds = softness_and_damping * limit.dz - limit.residual - change;
}

/// The fraction `tau` of the longest step that a ratio test allows, but at most a full step.
HWY_INLINE Real step_length(Real ratio, Real tau) { return tau / max(ratio, tau); }

/// The ratio test: how far a step may go before a slack or a multiplier reaches 0, and what s z then comes to.
struct RatioTest {
  Real primal, dual;            ///< One over the longest step.
  Real s_z, ds_z, s_dz, ds_dz;  ///< Sums, each term over its weight.

  HWY_INLINE void include(const Barrier& barrier, Real inverse_s, double inverse_weight) {
    primal = max(primal, -barrier.ds * inverse_s);
    dual = max(dual, -barrier.dz / barrier.z);
    const Real s = inverse_weight * barrier.s;
    const Real ds = inverse_weight * barrier.ds;
    s_z += s * barrier.z;
    ds_z += ds * barrier.z;
    s_dz += s * barrier.dz;
    ds_dz += ds * barrier.dz;
  }

  HWY_INLINE void include(const Barrier& barrier, double inverse_weight) {
    include(barrier, 1.0 / barrier.s, inverse_weight);
  }

  HWY_INLINE void include(const Barrier& limit, const Layout::Row& row) { include(limit, row.inverse_weight); }

  HWY_INLINE void include(const InjectionState& offer, double inverse_weight) {
    include(offer.lower, offer.lower_inverse, inverse_weight);
    include(offer.upper, offer.upper_inverse, inverse_weight);
  }

  [[nodiscard]] HWY_INLINE Real products_after(Real primal_step, Real dual_step) const {
    return s_z + primal_step * ds_z + dual_step * (s_dz + primal_step * ds_dz);
  }
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
