// Mehrotra's predictor-corrector method on a batch of single periods. Each lane has its own steps and its own end.
#if defined(FEEDERMARKET_PHASES_PERIODS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_PHASES_PERIODS_INL
#undef FEEDERMARKET_PHASES_PERIODS_INL
#else
#define FEEDERMARKET_PHASES_PERIODS_INL
#endif

#include "solver/phases/outcome-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::phases::HWY_NAMESPACE {

class SinglePeriods {
 public:
  SinglePeriods(const Plan& plan, const Settings& settings, const Batch& batch, Arena& arena)
      : plan_(plan),
        settings_(settings),
        price_scale_(gather([&](int lane) {
          const double largest = largest_offer(plan.grid, *batch[lane]);
          return largest > 0 ? largest : 1;
        })),
        newton_(plan, batch, price_scale_, settings, arena) {}

  void solve(Extras extras, std::span<Solution* const> solutions) {
    newton_.start();
    move(0.0, 0.0);
    Residuals residuals = newton_.find_residuals();
    while (goes_on(residuals)) {
      factor();
      const RatioTest predictor = find_step({0.0, 0.0});
      const RatioTest corrector = find_step(centring(predictor, residuals));
      take_step(corrector);
      residuals = newton_.find_residuals();
    }
    Outcome(plan_, newton_, price_scale_, solutions).store(residuals, settings_.soft_limits, extras);
    for (std::size_t lane = 0; lane < solutions.size(); ++lane) record(terminations_[lane], *solutions[lane]);
  }

 private:
  static DayResiduals in_lane(const Residuals& all, int lane) {
    return {.primal = values_of(all.primal)[lane],
            .dual = values_of(all.dual)[lane],
            .largest_price = values_of(all.largest_price)[lane],
            .checksum = values_of(all.checksum)[lane]};
  }

  static DayRatioTest in_lane(const RatioTest& all, int lane) {
    return {values_of(all.primal)[lane], values_of(all.dual)[lane], values_of(all.s_z)[lane],
            values_of(all.ds_z)[lane],   values_of(all.s_dz)[lane], values_of(all.ds_dz)[lane]};
  }

  [[nodiscard]] bool is_running(int lane) const { return terminations_[lane].stop() == Stop::running; }

  bool goes_on(const Residuals& residuals) {
    bool is_any_running = false;
    for (int lane = 0; lane < kLanes; ++lane) {
      terminations_[lane].observe(errors_of(in_lane(residuals, lane), mu_[lane]), settings_);
      is_any_running = is_any_running || is_running(lane);
    }
    return is_any_running;
  }

  // A negative price makes the cost concave. Where the exact step would then head for a saddle, it is damped.
  void factor() {
    LaneValues damping{};
    for (bool is_damped_more = true; is_damped_more;) {
      newton_.set_matrix(real_of(damping));
      const LaneValues excess_inertia = values_of(newton_.at.matrix.factor());
      is_damped_more = false;
      for (int lane = 0; lane < kLanes; ++lane) {
        if (excess_inertia[lane] <= 0 || !is_running(lane) || damping[lane] >= kMostDamping) continue;
        damping[lane] = next_damping(damping[lane], last_damping_[lane]);
        is_damped_more = true;
      }
    }
    for (int lane = 0; lane < kLanes; ++lane)
      last_damping_[lane] = damping[lane] > 0 ? damping[lane] : last_damping_[lane];
  }

  RatioTest find_step(const Centring& aim) {
    newton_.set_right_side(aim);
    newton_.at.matrix.solve(newton_.step);
    return newton_.finish_step();
  }

  [[nodiscard]] Centring centring(const RatioTest& predictor, const Residuals& residuals) const {
    std::array<DayCentring, kLanes> aims;
    for (int lane = 0; lane < kLanes; ++lane)
      aims[lane] = corrector_centring(in_lane(predictor, lane), in_lane(residuals, lane), mu_[lane], settings_);
    return {gather([&](int lane) { return aims[lane].sigma_mu; }),
            gather([&](int lane) { return aims[lane].second_order; })};
  }

  void take_step(const RatioTest& test) {
    std::array<StepLengths, kLanes> lengths;
    for (int lane = 0; lane < kLanes; ++lane) lengths[lane] = step_lengths(in_lane(test, lane), mu_[lane], settings_);
    move(gather([&](int lane) { return lengths[lane].primal; }), gather([&](int lane) { return lengths[lane].dual; }));
  }

  void move(Real alpha_primal, Real alpha_dual) {
    const Mask moving = gather([&](int lane) { return is_running(lane) ? 1.0 : 0.0; }) > 0.0;
    mu_ = values_of(newton_.move(moving, alpha_primal, alpha_dual) / std::max(newton_.barriers(), 1.0));
  }

  const Plan& plan_;
  const Settings& settings_;
  Real price_scale_;
  Newton newton_;
  std::array<Termination, kLanes> terminations_;
  LaneValues mu_{};
  LaneValues last_damping_{};
};

}  // namespace feedermarket::solver::phases::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
