// A quicker way to the interior-point method's own end, which may fail. Highway includes this once for each SIMD
// target.
//
// It starts from the merit order, takes bold interior steps until it is plain which inequalities bind, and then solves
// for those by Newton's method. No lane's steps depend on the others'.
#if defined(FEEDERMARKET_SHORTCUT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_SHORTCUT_INL
#undef FEEDERMARKET_SHORTCUT_INL
#else
#define FEEDERMARKET_SHORTCUT_INL
#endif

#include <span>

#include "solver/active_set-inl.hpp"
#include "solver/batch-inl.hpp"
#include "solver/fringe-inl.hpp"
#include "solver/merit_order-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

class Shortcut {
 public:
  Shortcut(const Layout& layout, const Batch& batch, Arena& arena)
      : layout_(layout),
        state_(layout, false, batch, arena),
        inverse_barriers_(1 / std::max(1.0, state_.barriers())),
        fringe_(layout, state_.at, arena) {
    MeritOrder merit_order(layout, batch, state_.at, arena);
    merit_order.load(0);
    fringe_.fold();
    running_ = merit_order.start();
  }

  /// A solution is `solved` only if it meets the full tolerances and is proven to be a global optimum.
  void solve(std::span<Solution* const> solutions) {
    for (Solution* solution : solutions) solution->solved = false;
    approach();
    if (!any(running_)) return;
    choose_active_set();
    fringe_.unfold();
    converge();
    store(solutions);
  }

 private:
  /// Below this mu it is mostly plain which inequalities bind.
  static constexpr double kPlainMu = 2e-3;
  static constexpr double kFractionToBoundary = 0.999;
  /// In price scales. The path's end rises with the prices, and above this a tiny slack might no longer be tiny.
  static constexpr double kMostPrice = 1e4;
  static constexpr int kMostInteriorSteps = 15;
  static constexpr int kMostActiveSetSteps = 14;

  // Mehrotra's steps, without centring. A lane that is near enough waits for the others.
  void approach() {
    mu_ = state_.move(running_, 0.0, 0.0) * inverse_barriers_;
    for (int step = 0; step < kMostInteriorSteps && any(far_lanes()); ++step) {
      const Mask moving = far_lanes();
      system_.factor_and_reduce(-HUGE_VAL);
      const RatioTest predictor = system_.back_substitute();
      const Real alpha = 1.0 / max(max(predictor.primal, predictor.dual), 1.0);
      system_.reduce_again({0.0, select(alpha < kShortStep, alpha, 1.0)});
      const RatioTest corrector = system_.back_substitute();
      const Real alpha_primal = step_length(corrector.primal, kFractionToBoundary);
      const Real alpha_dual = step_length(corrector.dual, kFractionToBoundary);
      mu_ = state_.move(moving, alpha_primal, alpha_dual) * inverse_barriers_;
      steps_ += select(moving, 1.0, 0.0);
    }
    running_ = hn::And(running_, mu_ < kPlainMu);
  }

  [[nodiscard]] Mask far_lanes() const { return hn::And(running_, mu_ > kPlainMu); }

  void choose_active_set() {
    residuals_ = system_.factor_and_reduce(-HUGE_VAL);
    take_active_set_step(true);
  }

  void converge() {
    check_convergence();
    for (int step = 0; step < kMostActiveSetSteps && any(running_); ++step) {
      take_active_set_step(false);
      check_convergence();
    }
  }

  void take_active_set_step(bool is_first) {
    running_ = hn::And(running_, residuals_.largest_price < kMostPrice);
    const Real alpha = 1.0 / max(system_.back_substitute<LenientTest>().primal, 1.0);
    mu_ = select(running_, kLeastMuShare * Termination::kMuTolerance * residuals_.largest_price, mu_);
    state_.move_nodes(running_, alpha, alpha);
    ActiveSetStep{running_, alpha, mu_, is_first}.take(layout_, state_.at);
    steps_ += select(running_, 1.0, 0.0);
  }

  /// It also prepares the next step.
  void check_convergence() {
    residuals_ = system_.factor_and_reduce(-HUGE_VAL, mu_);
    const auto errors = errors_by_lane(residuals_, mu_);
    const Mask is_within = gather([&](int lane) { return Termination::are_tolerances_met(errors[lane]); }) > 0.0;
    converged_ = hn::Or(converged_, hn::And(running_, is_within));
    running_ = hn::AndNot(is_within, running_);
  }

  void store(std::span<Solution* const> solutions) {
    if (!any(converged_)) return;
    state_.store(residuals_, solutions);
    state_.store_price_jumps(solutions);
    const LaneValues converged = values_of(select(converged_, 1.0, 0.0));
    const LaneValues steps = values_of(steps_);
    for (std::size_t lane = 0; lane < solutions.size(); ++lane) {
      Solution& solution = *solutions[lane];
      solution.solved = converged[lane] != 0 && solution.global;
      solution.stop = solution.solved ? Stop::converged : Stop::running;
      solution.iterations = static_cast<int>(steps[lane]);
    }
  }

  const Layout& layout_;
  BatchState<false> state_;
  NewtonSystem<false>& system_ = state_.system;
  double inverse_barriers_;
  Fringe fringe_;
  Mask running_;
  Mask converged_ = hn::MaskFalse(Tag());
  Residuals residuals_{};
  Real mu_;
  Real steps_ = 0.0;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
