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
#include "solver/verdict.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

template <bool kRelaxed>
class InteriorPoint {
 public:
  InteriorPoint(const Layout& layout, const Settings& settings, Arena& arena)
      : layout_(layout),
        settings_(settings),
        size_(static_cast<int>(layout.nodes.size())),
        inverse_barriers_(1 / std::max(1.0, static_cast<double>(2 * layout.sources.size() + layout.rows.size() +
                                                                (kRelaxed ? 2 * layout.nodes.size() : 0)))),
        at_(layout, kRelaxed, arena),
        system_(layout, at_, settings.soft_limits, arena) {}

  void solve(const Batch& batch, std::span<Solution* const> solutions) {
    Starter(layout_, batch, at_).start(kRelaxed);
    running_ = Real(1.0) > 0.0;
    move(0.0, 0.0);
    Residuals residuals = system_.linearise_and_aim(-HUGE_VAL);
    while (judge(residuals)) {
      avoid_saddles(residuals);
      system_.aim_at(corrected(system_.complete_step(), residuals));
      take_step(system_.complete_step());
      residuals = system_.linearise_and_aim(-HUGE_VAL);
    }
    store(batch, residuals, solutions);
  }

 private:
  static constexpr double kPriceJump = 1e4;     // price response, in price scales, past which prices are not unique
  static constexpr double kBurningSlop = 1e-9;  // worth of burning, in units of the period's turnover, that is rounding
  static constexpr double kWorthSlop = 1e-8;    // likewise for a cone's multiplier, in price scales

  // Negative cone multipliers make the problem concave. Where the exact step would then head for a saddle or a
  // maximum, their curvature is left out.
  void avoid_saddles(const Residuals& residuals) {
    const Mask saddle = hn::And(running_, abs(residuals.surplus) > 0.5);
    if (!kRelaxed && any(saddle)) system_.linearise_and_aim(select(saddle, 0.0, -HUGE_VAL));
  }

  /// Returns whether any lane goes on.
  bool judge(const Residuals& residuals) {
    const LaneValues primal = values_of(residuals.primal + 0.0 * residuals.doubt);
    const LaneValues dual = values_of(residuals.dual / residuals.largest_price);
    const LaneValues mu = values_of(mu_ / residuals.largest_price);
    const LaneValues price = values_of(residuals.largest_price);
    running_ = gather([&](int lane) {
                 verdicts_[lane].observe({primal[lane], dual[lane], mu[lane], price[lane]}, settings_);
                 return verdicts_[lane].ended() ? 0.0 : 1.0;
               }) > 0.0;
    return any(running_);
  }

  [[nodiscard]] Target corrected(const Reach& predictor, const Residuals& residuals) const {
    const Real primal = 1.0 / max(predictor.primal, 1.0);
    const Real dual = 1.0 / max(predictor.dual, 1.0);
    const Real ratio = min(predictor.products_after(primal, dual) / max(predictor.t_z, 1e-300), 1.0);
    const Real floor = 0.1 * Verdict::kMuTolerance * residuals.largest_price;
    if (settings_.cautious) {
      // Stay at this mu until the equations have caught up with it.
      const Real lag = max(residuals.primal, residuals.dual / residuals.largest_price);
      return {max(max(0.2 * mu_, min(mu_, 0.01 * lag * residuals.largest_price)), floor), 0.0};
    }
    // A predictor that is blocked early says little about the curvature of the full step.
    const Real shorter = min(primal, dual);
    return {max(ratio * ratio * ratio * mu_, floor), select(shorter < 0.1, shorter, 1.0)};
  }

  void take_step(const Reach& reach) {
    const Real fraction = settings_.cautious ? Real(0.9) : 1.0 - min(0.01, max(100.0 * mu_, 1e-6));
    Real primal = fraction / max(reach.primal, fraction);
    Real dual = fraction / max(reach.dual, fraction);
    move(primal, dual);
  }

  // Selection, not a step of 0, holds a finished lane: its steps may not be numbers.
  void move(Real primal, Real dual) {
    const auto advance = [&](Real& value, Real length, Real step)
                             HWY_ATTR { value = select(running_, value + length * step, value); };
    Real products = 0.0;
    const auto advance_barrier = [&](Barrier& barrier, double inverse_weight) HWY_ATTR {
      advance(barrier.t, primal, barrier.dt);
      advance(barrier.z, dual, barrier.dz);
      products += inverse_weight * barrier.t * barrier.z;
    };
    for (int j = 0; j < size_; ++j) {
      NodeState& node = at_.nodes[j];
      const auto& step = system_.step(j);
      advance(node.p, primal, step.active.flow);
      advance(node.q, primal, step.reactive.flow);
      advance(node.v, primal, step.v);
      advance(node.price_p, dual, step.active.price);
      advance(node.price_q, dual, step.reactive.price);
      if constexpr (kRelaxed) {
        advance_barrier(at_.cones[j].slack, 1 / layout_.nodes[j].slack_weight);
        advance_barrier(at_.cones[j].cut, 1 / layout_.nodes[j].slack_weight);
      }
    }
    for (int k = 0; k < std::ssize(layout_.rows); ++k) advance_barrier(at_.limits[k], layout_.rows[k].inverse_weight);
    for (int k = 0; k < std::ssize(layout_.sources); ++k) {
      const double inverse_weight = layout_.sources[k].inverse_weight;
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
    return gather([&](int lane) { return batch[lane]->low[k]; }) + at_.injections[k].range * at_.injections[k].lower.t;
  }

  [[nodiscard]] Value value(const Batch& batch) const {
    Value sum{};
    const auto add_limit = [&](const LimitState& limit)
                               HWY_ATTR { sum.gap += limit.z * (limit.t + abs(limit.residual)); };
    for (int j = 0; j < size_; ++j) {
      if (layout_.nodes[j].parent < 0) sum.objective += at_.nodes[layout_.nodes[j].above].price_p * at_.nodes[j].p;
      if constexpr (kRelaxed) {
        add_limit(at_.cones[j].cut);
        sum.gap += at_.cones[j].slack.t * at_.cones[j].slack.z;
      }
    }
    for (int k = 0; k < std::ssize(layout_.rows); ++k) {
      add_limit(at_.limits[k]);
      const Real excess = layout_.rows[k].size * at_.limits[k].z;
      if (settings_.soft_limits) sum.objective += 0.5 * excess * excess;
    }
    for (int k = 0; k < std::ssize(layout_.sources); ++k) {
      const InjectionState& offer = at_.injections[k];
      sum.objective += offer.cost * injected(batch, k);
      sum.gap += offer.range * (offer.lower.t * offer.lower.z + offer.upper.t * offer.upper.z + abs(offer.residual));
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
    scatter(&Solution::injection, static_cast<int>(layout_.sources.size()),
            [&](int k) HWY_ATTR { return injected(batch, k); });
    scatter(&Solution::multiplier, static_cast<int>(layout_.rows.size()),
            [&](int k) HWY_ATTR { return scale * at_.limits[k].z; });

    // With no negative cone multiplier the Lagrangian is convex, so it lies above its tangent here, which is flat but
    // for the residuals. That makes the objective, less the gap and the doubt, a bound on every feasible point.
    const Value sum = value(batch);
    const LaneValues objective = values_of(scale * sum.objective);
    const LaneValues bound = values_of(scale * (sum.objective - sum.gap - residuals.doubt - residuals.burning));
    const LaneValues burning = values_of(residuals.burning);
    const LaneValues lowest_worth = values_of(residuals.lowest_worth);
    const LaneValues surplus = values_of(residuals.surplus);
    const LaneValues response = values_of(kRelaxed ? Real(0.0) : system_.price_response([&](int j) HWY_ATTR {
      return NodeData{gather([&](int lane) { return demand_rise(layout_, batch[lane]->demand_p[j]); }),
                      gather([&](int lane) { return batch[lane]->demand_q[j]; })};
    }));
    for (int lane = 0; lane < count; ++lane) {
      Solution& solution = *solutions[lane];
      solution.solved = verdicts_[lane].solved();
      solution.iterations = verdicts_[lane].iterations();
      solution.objective = objective[lane];
      solution.bound = bound[lane];
      solution.global = burning[lane] <= kBurningSlop * layout_.total_scale;
      solution.exact = solution.global && lowest_worth[lane] >= -kWorthSlop;
      solution.saddle = !kRelaxed && !solution.global && surplus[lane] != 0;
      solution.prices_jump = !(response[lane] < kPriceJump);
    }
  }

  const Layout& layout_;
  const Settings& settings_;
  int size_;
  double inverse_barriers_;
  Iterate at_;
  NewtonSystem<kRelaxed> system_;
  std::array<Verdict, kLanes> verdicts_;
  Mask running_;
  Real mu_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
