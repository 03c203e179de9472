// A batch of problems on its way to their solutions. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_BATCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_BATCH_INL
#undef FEEDERMARKET_BATCH_INL
#else
#define FEEDERMARKET_BATCH_INL
#endif

#include <span>

#include "solver/newton-inl.hpp"
#include "solver/start-inl.hpp"
#include "solver/termination.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

inline std::array<Termination::Errors, kLanes> errors_by_lane(const Residuals& residuals, Real mu) {
  const LaneValues primal = values_of(residuals.primal + 0.0 * residuals.residual_cost);
  const LaneValues dual = values_of(residuals.dual / residuals.largest_price);
  const LaneValues relative_mu = values_of(mu / residuals.largest_price);
  const LaneValues price = values_of(residuals.largest_price);
  std::array<Termination::Errors, kLanes> errors;
  for (int lane = 0; lane < kLanes; ++lane) errors[lane] = {primal[lane], dual[lane], relative_mu[lane], price[lane]};
  return errors;
}

/// It holds the iterate and its Newton system. Whoever owns it chooses the steps.
template <bool kRelaxed>
class BatchState {
 public:
  BatchState(const Layout& layout, bool soft_limits, const Batch& batch, Arena& arena)
      : at(layout, kRelaxed, arena),
        system(layout, at, soft_limits, arena),
        layout_(layout),
        batch_(batch),
        size_(static_cast<int>(layout.nodes.size())),
        are_limits_soft_(soft_limits) {}

  /// See Starter::start().
  void start(const Starts& starts, double price_scale = 0) {
    Starter(layout_, batch_, starts, at).start(kRelaxed, price_scale);
  }

  /// The inequalities of one problem.
  [[nodiscard]] double barriers() const {
    return static_cast<double>(2 * layout_.injections.size() + layout_.rows.size() +
                               (kRelaxed ? 2 * layout_.nodes.size() : 0));
  }

  /// Takes the last step of the flows, voltages and prices, in the lanes that are running.
  void move_nodes(Mask running, Real alpha_primal, Real alpha_dual) {
    for (const int j : at.live_nodes) {
      NodeState& node = at.nodes[j];
      const auto& step = system.step(j);
      advance(running, node.p, alpha_primal, step.active.flow);
      advance(running, node.q, alpha_primal, step.reactive.flow);
      advance(running, node.v, alpha_primal, step.v);
      advance(running, node.price_p, alpha_dual, step.active.price);
      advance(running, node.price_q, alpha_dual, step.reactive.price);
    }
  }

  /// Takes the whole of the last step in the lanes that are running, and returns the weighted sum of s z.
  Real move(Mask running, Real alpha_primal, Real alpha_dual) {
    move_nodes(running, alpha_primal, alpha_dual);
    Real products = 0.0;
    const auto advance_barrier = [&](Barrier& barrier, double inverse_weight) HWY_ATTR {
      advance(running, barrier.s, alpha_primal, barrier.ds);
      advance(running, barrier.z, alpha_dual, barrier.dz);
      products += inverse_weight * barrier.s * barrier.z;
    };
    for (int j = 0; kRelaxed && j < size_; ++j) {
      advance_barrier(at.cones[j].slack, 1 / layout_.nodes[j].slack_weight);
      advance_barrier(at.cones[j].cut, 1 / layout_.nodes[j].slack_weight);
    }
    for (int k = 0; k < std::ssize(layout_.rows); ++k) advance_barrier(at.limits[k], layout_.rows[k].inverse_weight);
    for (int k = 0; k < std::ssize(layout_.injections); ++k) {
      const double inverse_weight = layout_.injections[k].inverse_weight;
      advance_barrier(at.injections[k].lower, inverse_weight);
      advance_barrier(at.injections[k].upper, inverse_weight);
    }
    return products;
  }

  /// Writes all of each solution but how its iterations ended.
  void store(const Residuals& residuals, std::span<Solution* const> solutions) {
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
    const Real scale = at.price_scale;
    scatter(&Solution::p, size_, [&](int j) HWY_ATTR { return at.nodes[j].p; });
    scatter(&Solution::q, size_, [&](int j) HWY_ATTR { return at.nodes[j].q; });
    scatter(&Solution::l, size_, [&](int j) HWY_ATTR { return system.current(j); });
    scatter(&Solution::v, size_, [&](int j) HWY_ATTR { return at.nodes[j].v; });
    scatter(&Solution::price_p, size_, [&](int j) HWY_ATTR { return scale * at.nodes[j].price_p; });
    scatter(&Solution::price_q, size_, [&](int j) HWY_ATTR { return scale * at.nodes[j].price_q; });
    scatter(&Solution::injection, static_cast<int>(layout_.injections.size()),
            [&](int k) HWY_ATTR { return injected(k); });
    scatter(&Solution::multiplier, static_cast<int>(layout_.rows.size()),
            [&](int k) HWY_ATTR { return scale * at.limits[k].z; });

    // With no negative cone multiplier the Lagrangian is convex, so it lies above its tangent here, which is flat but
    // for the residuals. That makes the objective, less the gap and what the residuals could hide, a bound on every
    // feasible point.
    const Value sum = value();
    const LaneValues objective = values_of(scale * sum.objective);
    const LaneValues bound =
        values_of(scale * (sum.objective - sum.gap - residuals.residual_cost - residuals.false_loss_gain));
    const LaneValues false_loss_gain = values_of(residuals.false_loss_gain);
    const LaneValues lowest_cone_multiplier = values_of(residuals.lowest_cone_multiplier);
    const LaneValues excess_inertia = values_of(residuals.excess_inertia);
    for (int lane = 0; lane < count; ++lane) {
      Solution& solution = *solutions[lane];
      solution.objective = objective[lane];
      solution.bound = bound[lane];
      solution.global = false_loss_gain[lane] <= kFalseLossTolerance * layout_.total_scale;
      solution.exact = solution.global && lowest_cone_multiplier[lane] >= -kMultiplierTolerance;
      solution.saddle = !kRelaxed && !solution.global && excess_inertia[lane] != 0;
    }
  }

  /// Reduces the right-hand side for all loads rising a little. See demand_rise().
  void reduce_load_rise() {
    system.reduce_rise([&](int j) HWY_ATTR {
      return NodeData{gather([&](int lane) { return demand_rise(layout_, batch_[lane]->demand_p[j]); }),
                      gather([&](int lane) { return batch_[lane]->demand_q[j]; })};
    });
  }

  /// After store(), for a batch that is no part of a day: tests whether each solution's prices are unique.
  void store_price_jumps(std::span<Solution* const> solutions) {
    if constexpr (!kRelaxed) reduce_load_rise();
    const LaneValues response = values_of(kRelaxed ? Real(0.0) : system.largest_price_step());
    for (std::size_t lane = 0; lane < solutions.size(); ++lane)
      solutions[lane]->prices_jump = !(response[lane] < kPriceJump);
  }

  Iterate at;
  NewtonSystem<kRelaxed> system;

 private:
  // What false losses may gain, as a share of the period's turnover, and still be rounding.
  static constexpr double kFalseLossTolerance = 1e-9;
  // Likewise for how far a cone's multiplier is below 0, in price scales.
  static constexpr double kMultiplierTolerance = 1e-8;

  struct Value {
    Real objective;
    Real gap;  ///< The duality gap, and what the inequalities' residuals could hide.
  };

  // Selection, not a step of 0, holds the lanes that do not run: their steps may not be numbers.
  static HWY_INLINE void advance(Mask running, Real& value, Real length, Real step) {
    value = select(running, value + length * step, value);
  }

  [[nodiscard]] Real injected(int k) const {
    return gather([&](int lane) { return batch_[lane]->low[k]; }) + at.injections[k].range * at.injections[k].lower.s;
  }

  [[nodiscard]] Value value() const {
    Value sum{};
    const auto add_limit = [&](const LimitState& limit)
                               HWY_ATTR { sum.gap += limit.z * (limit.s + abs(limit.residual)); };
    for (int j = 0; j < size_; ++j) {
      if (layout_.nodes[j].parent < 0) sum.objective += at.nodes[layout_.nodes[j].above].price_p * at.nodes[j].p;
      if constexpr (kRelaxed) {
        add_limit(at.cones[j].cut);
        sum.gap += at.cones[j].slack.s * at.cones[j].slack.z;
      }
    }
    for (int k = 0; k < std::ssize(layout_.rows); ++k) {
      add_limit(at.limits[k]);
      const Real excess = layout_.rows[k].size * at.limits[k].z;
      if (are_limits_soft_) sum.objective += 0.5 * excess * excess;
    }
    for (int k = 0; k < std::ssize(layout_.injections); ++k) {
      const InjectionState& offer = at.injections[k];
      sum.objective += offer.cost * injected(k);
      sum.gap += offer.range * (offer.lower.s * offer.lower.z + offer.upper.s * offer.upper.z + abs(offer.residual));
    }
    return sum;
  }

  const Layout& layout_;
  Batch batch_;
  int size_;
  bool are_limits_soft_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
