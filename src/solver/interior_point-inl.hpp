// Mehrotra's predictor-corrector method on a batch of problems. Highway includes this once for each SIMD target.
// Each lane has its own steps and its own end, so no problem's answer depends on the others in its batch.
#if defined(FEEDERMARKET_INTERIOR_POINT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_INTERIOR_POINT_INL
#undef FEEDERMARKET_INTERIOR_POINT_INL
#else
#define FEEDERMARKET_INTERIOR_POINT_INL
#endif

#include <span>

#include "solver/batch-inl.hpp"
#include "solver/termination.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

template <bool kRelaxed>
class InteriorPoint {
 public:
  InteriorPoint(const Layout& layout, const Settings& settings, const Batch& batch, Arena& arena)
      : settings_(settings),
        state_(layout, settings.soft_limits, batch, arena),
        inverse_barriers_(1 / std::max(1.0, state_.barriers())) {
    Starts starts;
    std::ranges::transform(batch, starts.begin(), &Problem::start);
    state_.start(starts);
  }

  void solve(std::span<Solution* const> solutions) {
    running_ = Real(1.0) > 0.0;
    move(0.0, 0.0);
    Residuals residuals = system_.factor_and_reduce(-HUGE_VAL);
    while (check_termination(residuals)) {
      avoid_saddles(residuals);
      const RatioTest predictor = system_.back_substitute();
      system_.reduce_again(corrector_centring(predictor, residuals));
      const RatioTest corrector = system_.back_substitute();
      take_step(corrector);
      residuals = system_.factor_and_reduce(-HUGE_VAL);
    }
    store(residuals, solutions);
  }

 private:
  void move(Real alpha_primal, Real alpha_dual) {
    mu_ = state_.move(running_, alpha_primal, alpha_dual) * inverse_barriers_;
  }

  // Negative cone multipliers make the problem concave. Where the exact step would then head for a saddle or a
  // maximum, their curvature is left out.
  void avoid_saddles(const Residuals& residuals) {
    const Mask saddle = hn::And(running_, abs(residuals.excess_inertia) > 0.5);
    if (!kRelaxed && any(saddle)) system_.factor_and_reduce(select(saddle, 0.0, -HUGE_VAL));
  }

  /// Returns whether any lane goes on.
  bool check_termination(const Residuals& residuals) {
    const auto errors = errors_by_lane(residuals, mu_);
    running_ = gather([&](int lane) {
                 terminations_[lane].observe(errors[lane], settings_);
                 return terminations_[lane].stop() == Stop::running ? 1.0 : 0.0;
               }) > 0.0;
    return any(running_);
  }

  // Mehrotra's rule:  sigma = (mu_affine / mu)^3,  where mu_affine is what the predictor's longest step would leave.
  [[nodiscard]] Centring corrector_centring(const RatioTest& predictor, const Residuals& residuals) const {
    const Real alpha_primal = 1.0 / max(predictor.primal, 1.0);
    const Real alpha_dual = 1.0 / max(predictor.dual, 1.0);
    const Real mu_ratio = min(predictor.products_after(alpha_primal, alpha_dual) / max(predictor.s_z, kTiny), 1.0);
    const Real least_mu = kLeastMuShare * Termination::kMuTolerance * residuals.largest_price;
    if (settings_.cautious) {
      // Stay at this mu until the equations have caught up with it.
      const Real lag = max(residuals.primal, residuals.dual / residuals.largest_price);
      return {max(max(kCautiousSigma * mu_, min(mu_, kCautiousLag * lag * residuals.largest_price)), least_mu), 0.0};
    }
    const Real alpha = min(alpha_primal, alpha_dual);
    return {max(mu_ratio * mu_ratio * mu_ratio * mu_, least_mu), select(alpha < kShortStep, alpha, 1.0)};
  }

  // tau is the fraction to the boundary.
  void take_step(const RatioTest& ratio_test) {
    const Real tau =
        settings_.cautious ? Real(kCautiousFraction) : 1.0 - min(kMostMargin, max(kMarginPerMu * mu_, kLeastMargin));
    move(step_length(ratio_test.primal, tau), step_length(ratio_test.dual, tau));
  }

  void store(const Residuals& residuals, std::span<Solution* const> solutions) {
    state_.store(residuals, solutions);
    state_.store_price_jumps(solutions);
    for (std::size_t lane = 0; lane < solutions.size(); ++lane) {
      Solution& solution = *solutions[lane];
      solution.stop = terminations_[lane].stop();
      solution.solved = has_converged(solution.stop);
      solution.iterations = terminations_[lane].iterations();
    }
  }

  const Settings& settings_;
  BatchState<kRelaxed> state_;
  NewtonSystem<kRelaxed>& system_ = state_.system;
  double inverse_barriers_;
  std::array<Termination, kLanes> terminations_;
  Mask running_;
  Real mu_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
