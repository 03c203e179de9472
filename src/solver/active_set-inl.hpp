// Steps that decide which inequalities bind, where the interior-point method would only approach them. Highway includes
// this once for each SIMD target.
//
// Such a step may carry a slack or a multiplier past 0. Each pair is then put back on the end of the central path:
// one that binds keeps its multiplier, one that does not keeps its slack, and the other of the two becomes tiny.
#if defined(FEEDERMARKET_ACTIVE_SET_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_ACTIVE_SET_INL
#undef FEEDERMARKET_ACTIVE_SET_INL
#else
#define FEEDERMARKET_ACTIVE_SET_INL
#endif

#include "solver/barrier-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// Stands in for the RatioTest, and lets a step pass 0 by a set amount. Where too many pairs bind, the multipliers'
/// step is huge, and is then cut short just after the first few of them have come free.
struct LenientTest {
  static constexpr double kShareOvershoot = 1;          ///< In an injection's range.
  static constexpr double kPriceOvershoot = 1e-3;       ///< In price scales.
  static constexpr double kMultiplierOvershoot = 0.05;  ///< In a limit's own scale.

  Real primal;  ///< One over the longest step, for slacks and multipliers alike.

  HWY_INLINE void include(const Barrier& limit, const Layout::Row& row) {
    primal = max(primal, -limit.dz / (limit.z + kMultiplierOvershoot * row.multiplier_scale));
  }

  HWY_INLINE void include(const InjectionState& offer, double /*inverse_weight*/) {
    const Real rise = offer.lower.ds;
    primal = max(primal, abs(rise) / (select(rise < 0.0, offer.lower.s, offer.upper.s) + kShareOvershoot));
    const Mask is_low = offer.lower.z > offer.upper.z;
    const Real z = select(is_low, offer.lower.z, offer.upper.z);
    primal = max(primal, -select(is_low, offer.lower.dz, offer.upper.dz) / (z + kPriceOvershoot));
  }
};

/// One step of all slacks and multipliers.
struct ActiveSetStep {
  Mask running;
  Real alpha;
  Real mu;  ///< Where the central path ends.
  /// It leaves an iterate of the interior-point method, in which no pair has yet chosen.
  bool is_first;

  void take(const Layout& layout, Iterate& at) const {
    for (int k = 0; k < std::ssize(layout.rows); ++k) move_limit(layout.rows[k], at.limits[k]);
    for (int k = 0; k < std::ssize(layout.injections); ++k)
      move_injection(layout.injections[k].weight, at.injections[k]);
  }

 private:
  // In a pair's own scales. A value that it keeps but that is below the first starts again from the second or third.
  static constexpr double kLeastKept = 1e-9;
  static constexpr double kFreedSlack = 1e-5;
  static constexpr double kNewMultiplier = 1e-3;

  struct Choice {
    Mask binds;
    Real kept;  ///< The multiplier if it binds, and otherwise the slack.
  };

  // At first a pair binds if its slack shrinks by a larger share than its multiplier. Later it changes sides only when
  // the value that it kept turns negative.
  [[nodiscard]] HWY_INLINE Choice choose(const Barrier& pair, double s_scale, double z_scale) const {
    const Real s = pair.s + alpha * pair.ds;
    const Real z = pair.z + alpha * pair.dz;
    const Mask binds = is_first ? z * pair.s > s * pair.z : select(pair.z * s_scale > pair.s * z_scale, z, -s) > 0.0;
    return {binds, select(binds, select(z > kLeastKept * z_scale, z, kNewMultiplier * z_scale),
                          select(s > kLeastKept * s_scale, s, kFreedSlack * s_scale))};
  }

  HWY_INLINE void set(Barrier& pair, Real s, Real z) const {
    pair.s = select(running, s, pair.s);
    pair.z = select(running, z, pair.z);
  }

  HWY_INLINE void move_limit(const Layout::Row& row, Barrier& limit) const {
    const auto [binds, kept] = choose(limit, row.size, row.multiplier_scale);
    const Real tiny = row.weight * mu / kept;
    set(limit, select(binds, tiny, kept), select(binds, kept, tiny));
  }

  // Its two slacks add up to 1, so the nearer end decides.
  HWY_INLINE void move_injection(double weight, InjectionState& offer) const {
    const Choice lower = choose(offer.lower, 1, weight);
    const Choice upper = choose(offer.upper, 1, weight);
    const Mask is_low = hn::Or(lower.binds, hn::AndNot(upper.binds, lower.kept < upper.kept));
    const Mask binds = hn::Or(lower.binds, upper.binds);
    const Real kept = select(is_low, lower.kept, upper.kept);
    const Real product = weight * mu;
    const Real tiny = product / kept;
    const Real near_s = select(binds, tiny, kept);
    const Real near_z = select(binds, kept, tiny);
    const Real far_s = 1.0 - near_s;
    const Real far_z = product / far_s;
    set(offer.lower, select(is_low, near_s, far_s), select(is_low, near_z, far_z));
    set(offer.upper, select(is_low, far_s, near_s), select(is_low, far_z, near_z));
  }
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
