// Mehrotra's predictor-corrector method on a batch of problems. Highway includes this once for each SIMD target.
// Each lane has its own steps and its own end, so no problem's answer depends on the others in its batch.
#if defined(FEEDERMARKET_INTERIOR_POINT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_INTERIOR_POINT_INL
#undef FEEDERMARKET_INTERIOR_POINT_INL
#else
#define FEEDERMARKET_INTERIOR_POINT_INL
#endif

#include <span>

#include "solver/newton-inl.hpp"
#include "solver/start-inl.hpp"
#include "solver/termination.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

template <bool kRelaxed>
class InteriorPoint {
 public:
  InteriorPoint(const Layout& layout, const Settings& settings, Arena& arena)
      : layout_(layout),
        settings_(settings),
        size_(static_cast<int>(layout.nodes.size())),
        inverse_barriers_(1 / std::max(1.0, static_cast<double>(2 * layout.injections.size() + layout.rows.size() +
                                                                (kRelaxed ? 2 * layout.nodes.size() : 0)))),
        at_(layout, kRelaxed, arena),
        system_(layout, at_, settings.soft_limits, arena) {}

  void solve(const Batch& batch, std::span<Solution* const> solutions) {
    Starter(layout_, batch, at_).start(kRelaxed);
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
    store(batch, residuals, solutions);
  }

 private:
  // A price response of more than this many price scales means that the prices are not unique.
  static constexpr double kPriceJump = 1e4;
  // What false losses may gain, as a share of the period's turnover, and still be rounding.
  static constexpr double kFalseLossTolerance = 1e-9;
  // Likewise for how far a cone's multiplier is below 0, in price scales.
  static constexpr double kMultiplierTolerance = 1e-8;
  // Centring stops at this share of the tolerance on mu.
  static constexpr double kLeastMuShare = 0.1;
  // A predictor that is blocked before this step length says little about the curvature of the full step.
  static constexpr double kShortStep = 0.1;
  // The fraction to the boundary is  1 - kMarginPerMu * mu,  with that margin held between these two.
  static constexpr double kMarginPerMu = 100;
  static constexpr double kLeastMargin = 1e-6;
  static constexpr double kMostMargin = 0.01;
  // Cautious steps have a fixed sigma and fraction to the boundary, and keep mu above this share of the residuals.
  static constexpr double kCautiousSigma = 0.2;
  static constexpr double kCautiousFraction = 0.9;
  static constexpr double kCautiousLag = 0.01;
  static constexpr double kTiny = 1e-300;  // keeps a division finite

  // Negative cone multipliers make the problem concave. Where the exact step would then head for a saddle or a
  // maximum, their curvature is left out.
  void avoid_saddles(const Residuals& residuals) {
    const Mask saddle = hn::And(running_, abs(residuals.excess_inertia) > 0.5);
    if (!kRelaxed && any(saddle)) system_.factor_and_reduce(select(saddle, 0.0, -HUGE_VAL));
  }

  /// Returns whether any lane goes on.
  bool check_termination(const Residuals& residuals) {
    const LaneValues primal = values_of(residuals.primal + 0.0 * residuals.residual_cost);
    const LaneValues dual = values_of(residuals.dual / residuals.largest_price);
    const LaneValues mu = values_of(mu_ / residuals.largest_price);
    const LaneValues price = values_of(residuals.largest_price);
    running_ = gather([&](int lane) {
                 terminations_[lane].observe({primal[lane], dual[lane], mu[lane], price[lane]}, settings_);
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
    const Real alpha_primal = tau / max(ratio_test.primal, tau);
    const Real alpha_dual = tau / max(ratio_test.dual, tau);
    move(alpha_primal, alpha_dual);
  }

  // Selection, not a step of 0, holds a finished lane: its steps may not be numbers.
  void move(Real alpha_primal, Real alpha_dual) {
    const auto advance = [&](Real& value, Real length, Real step)
                             HWY_ATTR { value = select(running_, value + length * step, value); };
    Real products = 0.0;
    const auto advance_barrier = [&](Barrier& barrier, double inverse_weight) HWY_ATTR {
      advance(barrier.s, alpha_primal, barrier.ds);
      advance(barrier.z, alpha_dual, barrier.dz);
      products += inverse_weight * barrier.s * barrier.z;
    };
    for (int j = 0; j < size_; ++j) {
      NodeState& node = at_.nodes[j];
      const auto& step = system_.step(j);
      advance(node.p, alpha_primal, step.active.flow);
      advance(node.q, alpha_primal, step.reactive.flow);
      advance(node.v, alpha_primal, step.v);
      advance(node.price_p, alpha_dual, step.active.price);
      advance(node.price_q, alpha_dual, step.reactive.price);
      if constexpr (kRelaxed) {
        advance_barrier(at_.cones[j].slack, 1 / layout_.nodes[j].slack_weight);
        advance_barrier(at_.cones[j].cut, 1 / layout_.nodes[j].slack_weight);
      }
    }
    for (int k = 0; k < std::ssize(layout_.rows); ++k) advance_barrier(at_.limits[k], layout_.rows[k].inverse_weight);
    for (int k = 0; k < std::ssize(layout_.injections); ++k) {
      const double inverse_weight = layout_.injections[k].inverse_weight;
      advance_barrier(at_.injections[k].lower, inverse_weight);
      advance_barrier(at_.injections[k].upper, inverse_weight);
    }
    mu_ = products * inverse_barriers_;
  }

  struct Value {
    Real objective;
    Real gap;  ///< The duality gap, and what the inequalities' residuals could hide.
  };

  [[nodiscard]] Real injected(const Batch& batch, int k) const {
    return gather([&](int lane) { return batch[lane]->low[k]; }) + at_.injections[k].range * at_.injections[k].lower.s;
  }

  [[nodiscard]] Value value(const Batch& batch) const {
    Value sum{};
    const auto add_limit = [&](const LimitState& limit)
                               HWY_ATTR { sum.gap += limit.z * (limit.s + abs(limit.residual)); };
    for (int j = 0; j < size_; ++j) {
      if (layout_.nodes[j].parent < 0) sum.objective += at_.nodes[layout_.nodes[j].above].price_p * at_.nodes[j].p;
      if constexpr (kRelaxed) {
        add_limit(at_.cones[j].cut);
        sum.gap += at_.cones[j].slack.s * at_.cones[j].slack.z;
      }
    }
    for (int k = 0; k < std::ssize(layout_.rows); ++k) {
      add_limit(at_.limits[k]);
      const Real excess = layout_.rows[k].size * at_.limits[k].z;
      if (settings_.soft_limits) sum.objective += 0.5 * excess * excess;
    }
    for (int k = 0; k < std::ssize(layout_.injections); ++k) {
      const InjectionState& offer = at_.injections[k];
      sum.objective += offer.cost * injected(batch, k);
      sum.gap += offer.range * (offer.lower.s * offer.lower.z + offer.upper.s * offer.upper.z + abs(offer.residual));
    }
    return sum;
  }

  void store(const Batch& batch, const Residuals& residuals, std::span<Solution* const> solutions) {
    const int count = static_cast<int>(solutions.size());
    const auto scatter = [&](std::vector<double> Solution::* field, int entries, const auto& value_at) HWY_ATTR {
      std::array<double*, kLanes> targets{};
      for (int lane = 0; lane < count; ++lane) {
        (solutions[lane]->*field).resize(entries);
        targets[lane] = (solutions[lane]->*field).data();
      }
      for (int k = 0; k < entries; ++k) {
        const LaneValues values = values_of(value_at(k));
        for (int lane = 0; lane < count; ++lane) targets[lane][k] = values[lane];
      }
    };
    const Real scale = at_.price_scale;
    scatter(&Solution::p, size_, [&](int j) HWY_ATTR { return at_.nodes[j].p; });
    scatter(&Solution::q, size_, [&](int j) HWY_ATTR { return at_.nodes[j].q; });
    scatter(&Solution::l, size_, [&](int j) HWY_ATTR { return system_.current(j); });
    scatter(&Solution::v, size_, [&](int j) HWY_ATTR { return at_.nodes[j].v; });
    scatter(&Solution::price_p, size_, [&](int j) HWY_ATTR { return scale * at_.nodes[j].price_p; });
    scatter(&Solution::price_q, size_, [&](int j) HWY_ATTR { return scale * at_.nodes[j].price_q; });
    scatter(&Solution::injection, static_cast<int>(layout_.injections.size()),
            [&](int k) HWY_ATTR { return injected(batch, k); });
    scatter(&Solution::multiplier, static_cast<int>(layout_.rows.size()),
            [&](int k) HWY_ATTR { return scale * at_.limits[k].z; });

    // With no negative cone multiplier the Lagrangian is convex, so it lies above its tangent here, which is flat but
    // for the residuals. That makes the objective, less the gap and what the residuals could hide, a bound on every
    // feasible point.
    const Value sum = value(batch);
    const LaneValues objective = values_of(scale * sum.objective);
    const LaneValues bound =
        values_of(scale * (sum.objective - sum.gap - residuals.residual_cost - residuals.false_loss_gain));
    const LaneValues false_loss_gain = values_of(residuals.false_loss_gain);
    const LaneValues lowest_cone_multiplier = values_of(residuals.lowest_cone_multiplier);
    const LaneValues excess_inertia = values_of(residuals.excess_inertia);
    const LaneValues response = values_of(kRelaxed ? Real(0.0) : system_.price_response([&](int j) HWY_ATTR {
      return NodeData{gather([&](int lane) { return demand_rise(layout_, batch[lane]->demand_p[j]); }),
                      gather([&](int lane) { return batch[lane]->demand_q[j]; })};
    }));
    for (int lane = 0; lane < count; ++lane) {
      Solution& solution = *solutions[lane];
      solution.stop = terminations_[lane].stop();
      solution.solved = solution.stop == Stop::converged || solution.stop == Stop::converged_loosely;
      solution.iterations = terminations_[lane].iterations();
      solution.objective = objective[lane];
      solution.bound = bound[lane];
      solution.global = false_loss_gain[lane] <= kFalseLossTolerance * layout_.total_scale;
      solution.exact = solution.global && lowest_cone_multiplier[lane] >= -kMultiplierTolerance;
      solution.saddle = !kRelaxed && !solution.global && excess_inertia[lane] != 0;
      solution.prices_jump = !(response[lane] < kPriceJump);
    }
  }

  const Layout& layout_;
  const Settings& settings_;
  int size_;
  double inverse_barriers_;
  Iterate at_;
  NewtonSystem<kRelaxed> system_;
  std::array<Termination, kLanes> terminations_;
  Mask running_;
  Real mu_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
