// The steps of the interior-point method. The limits and the controls are eliminated first, which leaves the matrix
// the shape of the network.
#if defined(FEEDERMARKET_PHASES_NEWTON_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_PHASES_NEWTON_INL
#undef FEEDERMARKET_PHASES_NEWTON_INL
#else
#define FEEDERMARKET_PHASES_NEWTON_INL
#endif

#include "solver/phases/equations-inl.hpp"
#include "solver/step_rule.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::phases::HWY_NAMESPACE {

/// Each step aims at  s z = sigma_mu,  less this share of the predictor's ds dz.
struct Centring {
  Real sigma_mu, second_order;
};

/// The largest falls of any s and any z as shares of them, and the sums that give mu after any step.
struct RatioTest {
  Real primal = 0.0, dual = 0.0;
  Real s_z = 0.0, ds_z = 0.0, s_dz = 0.0, ds_dz = 0.0;
};

struct Residuals {
  Real primal = 0.0, dual = 0.0;
  Real largest_price = 1.0;
  Real checksum = 0.0;  ///< Not a number if any residual is not.
};

/// An inequality's slack and multiplier, and their steps.
struct Barrier {
  Real s, z, ds, dz;

  /// What the step should add to s z.
  [[nodiscard]] HWY_INLINE Real wanted(const Centring& centring) const {
    return centring.sigma_mu - s * z - centring.second_order * ds * dz;
  }
  HWY_INLINE void add_to(RatioTest& test) const {
    const Real inverse = 1.0 / (s * z);
    test.primal = max(test.primal, -ds * z * inverse);
    test.dual = max(test.dual, -dz * s * inverse);
    test.s_z += s * z;
    test.ds_z += ds * z;
    test.s_dz += s * dz;
    test.ds_dz += ds * dz;
  }
};

/// A control's bounds. Its slacks are in units of its size, and its multipliers in price scales.
struct Range {
  Barrier lower, upper;
  Real size;  ///< 0 if it has no choice, and for a reservoir's.
  Real cost;
  Real margin;      ///< Its cost less its price, or 0 if it has no choice.
  Real compliance;  ///< Its slack's step for a unit step in its price.
};

/// A limit as  factor * quantity - offset <= 0,  where 1 is a large violation.
struct Row {
  Barrier barrier;
  Real factor, offset;
  Real violation;
  Phasor gradient;
  Real stiffness;  ///< Its multiplier's step for a unit step in its violation.
};

class Newton {
 public:
  Newton(const Plan& plan, const Batch& batch, Real price_scale, const Settings& settings, Arena& arena)
      : at(plan, batch, price_scale, arena),
        step(arena.take<Quad>(plan.size())),
        ranges(arena.take<Range>(plan.grid.controls.size()), plan.grid.controls.size()),
        rows(arena.take<Row>(plan.grid.limits.size()), plan.grid.limits.size()),
        plan_(plan),
        grid_(plan.grid),
        softness_(settings.soft_limits ? 1 : 0),
        caps_(settings.cautious ? kCautiousCaps : kUsualCaps),
        voltage_weight_(grid_.usual_mw * std::min(1.0, kWeightOfAllVoltages / static_cast<double>(rows.size()))) {
    for (std::size_t k = 0; k < ranges.size(); ++k) load_control(k, batch, price_scale);
    for (std::size_t k = 0; k < rows.size(); ++k) load_limit(k, batch);
  }

  [[nodiscard]] double barriers() const { return static_cast<double>(2 * ranges.size() + rows.size()); }
  /// What a row's violation and multiplier weigh in the Lagrangian, in MW.
  [[nodiscard]] HWY_INLINE double weight(std::size_t limit) const {
    return grid_.limits[limit].of == Limit::Of::squared_voltage ? voltage_weight_ : grid_.usual_mw;
  }

  /// Starts from the feeder without load, and one step towards its power flow.
  void start() {
    at.set_unloaded_matrix(Curvature::none);
    at.matrix.factor();
    for (const Source& source : grid_.sources) at.point[source.supply][kMultiplier] = at.price;
    at.find_unloaded_residuals();
    take_plain_step();
    at.remember_unloaded_voltages();
    at.find_residuals();
    take_plain_step();
    for (const Source& source : grid_.sources) start_supply(source);
    at.find_residuals();
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      Range& range = ranges[k];
      const Real margin = margin_of(k);
      range.lower.z = kColdMu / range.lower.s + max(margin, 0.0);
      range.upper.z = kColdMu / range.upper.s + max(-margin, 0.0);
    }
    for (std::size_t k = 0; k < rows.size(); ++k) {
      evaluate_row(k);
      const Real s = max(abs(rows[k].violation), kLeastFirstSlack);
      rows[k].barrier = {s, kColdMu / s, 0.0, 0.0};
    }
  }

  Residuals find_residuals() {
    Residuals found;
    at.find_residuals();
    for (std::size_t k = 0; k < rows.size(); ++k) {
      evaluate_row(k);
      add_across(at.residuals, kGradient, grid_.limits[k], weight(k) * rows[k].barrier.z * rows[k].gradient);
      found.primal = max(found.primal, abs(residual_of(rows[k])) / max(rows[k].barrier.s, 1.0));
    }
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      Range& range = ranges[k];
      range.margin = margin_of(k);
      found.dual = max(found.dual, abs(range.margin - range.lower.z + range.upper.z));
      found.largest_price = max(found.largest_price, abs(at.control_prices[k]));
    }
    for (int j = 0; j < plan_.size(); ++j) {
      const Quad& residual = at.residuals[j];
      found.primal = max(found.primal, plan_.scales[j].equation * size_of(half_of(residual, kEquation)));
      found.dual = max(found.dual, plan_.scales[j].gradient * size_of(half_of(residual, kGradient)));
      found.checksum += residual[kGradient] + residual[kEquation];
      if (grid_.unknowns[j].role != Grid::Role::voltage) continue;
      found.largest_price =
          max(found.largest_price, size_of(half_of(at.point[j], kMultiplier)) * (1 / grid_.unknowns[j].kv));
    }
    return found;
  }

  /// `damping` is added to the curvature of every control. The matrix is not yet factored.
  void set_matrix(Real damping) {
    at.set_matrix(Curvature::exact);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      Row& row = rows[k];
      row.stiffness = row.barrier.z / (row.barrier.s + (softness_ + caps_.limit) * row.barrier.z);
      at.matrix.add_hessian(grid_.limits[k],
                            curvature_of(k) + outer(weight(k) * row.stiffness * row.gradient, row.gradient));
    }
    for (int k = 0; k < std::ssize(ranges); ++k) {
      Range& range = ranges[k];
      range.compliance =
          1.0 / (range.lower.z / range.lower.s + range.upper.z / range.upper.s + caps_.control + damping);
      at.matrix.add_square_of(grid_.controls[k].nodes, at.column_of(k), -range.size * range.compliance);
    }
  }

  /// A limit's own part of the Lagrangian's second derivative.
  [[nodiscard]] HWY_INLINE Square curvature_of(std::size_t limit) const {
    const Row& row = rows[limit];
    return times({grid_.limits[limit].is_of_supply() ? 0.0 : 2 * weight(limit) * row.barrier.z * row.factor, 0.0});
  }

  /// Sets `step` to the right-hand side. Until finish_step(), each dz holds its value were nothing else to move.
  void set_right_side(const Centring& centring) {
    set_step_against_residuals();
    for (std::size_t k = 0; k < rows.size(); ++k) {
      Row& row = rows[k];
      Barrier& barrier = row.barrier;
      barrier.ds = barrier.wanted(centring) / barrier.z;
      barrier.dz = row.stiffness * (residual_of(row) + barrier.ds);
      add_across(step, kGradient, grid_.limits[k], -weight(k) * barrier.dz * row.gradient);
    }
    for (int k = 0; k < std::ssize(ranges); ++k) {
      Range& range = ranges[k];
      range.lower.dz = range.lower.wanted(centring) / range.lower.s;
      range.upper.dz = range.upper.wanted(centring) / range.upper.s;
      const Real pull = range.lower.z + range.lower.dz - range.upper.z - range.upper.dz - range.margin;
      range.lower.ds = range.compliance * pull;
      at.add_column(k, -range.size * range.lower.ds, step);
    }
  }

  /// Completes the step once `step` holds the solution.
  RatioTest finish_step() {
    RatioTest test;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      Barrier& barrier = rows[k].barrier;
      barrier.dz += rows[k].stiffness * dot(rows[k].gradient, across(step, kValue, grid_.limits[k]));
      barrier.ds -= barrier.s / barrier.z * barrier.dz;
      barrier.add_to(test);
    }
    for (int k = 0; k < std::ssize(ranges); ++k) {
      Range& range = ranges[k];
      range.lower.ds += select(range.size > 0.0, range.compliance * at.price_step(k, step), 0.0);
      range.upper.ds = -range.lower.ds;
      for (Barrier* bound : {&range.lower, &range.upper}) {
        bound->dz -= bound->z / bound->s * bound->ds;
        bound->add_to(test);
      }
    }
    return test;
  }

  /// Takes the step in the lanes that are `moving`. Returns the sum of s z.
  Real move(Mask moving, Real alpha_primal, Real alpha_dual) {
    const auto advance = [moving](Real& value, Real change) HWY_ATTR { value = select(moving, value + change, value); };
    Real products = 0.0;
    const auto advance_barrier = [&](Barrier& barrier) HWY_ATTR {
      advance(barrier.s, alpha_primal * barrier.ds);
      advance(barrier.z, alpha_dual * barrier.dz);
      products += barrier.s * barrier.z;
    };
    for (int j = 0; j < plan_.size(); ++j) {
      for (int k = 0; k < kWidth; ++k)
        advance(at.point[j][k], (k < kMultiplier ? alpha_primal : alpha_dual) * step[j][k]);
    }
    for (Row& row : rows) advance_barrier(row.barrier);
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      advance(at.controls[k], alpha_primal * ranges[k].size * ranges[k].lower.ds);
      advance_barrier(ranges[k].lower);
      advance_barrier(ranges[k].upper);
    }
    return products;
  }

  Equations at;
  Quad* step;
  std::span<Range> ranges;
  std::span<Row> rows;

 private:
  /// These cap a control's response to its price and a limit's response to its violation, each at one over it, so that
  /// the matrix keeps some digits of its other terms. They shorten steps, and do not move the solution.
  struct Caps {
    double control, limit;
  };
  static constexpr Caps kUsualCaps{1e-7, 1e-8};
  // What stalls with those is a control's rounding, or a multiplier with far to go between two limits that nearly
  // agree.
  static constexpr Caps kCautiousCaps{1e-6, 1e-10};
  // Thousands of voltage barriers at full weight would outweigh the cost for many iterations.
  static constexpr double kWeightOfAllVoltages = 10;
  static constexpr double kLeastFirstSlack = 0.1;

  // A control starts at 0, or as near to it as half its size from either bound allows.
  void load_control(std::size_t k, const Batch& batch, Real price_scale) {
    const Real low = gather([&](int lane) { return batch[lane]->low[k]; });
    const Real high = gather([&](int lane) { return batch[lane]->high[k]; });
    Range& range = ranges[k];
    range.size = min(high - low, grid_.controls[k].usable);
    range.cost = gather([&](int lane) { return batch[lane]->cost[k]; }) / price_scale;
    at.controls[k] = max(low + 0.5 * range.size, min(high - 0.5 * range.size, 0.0));
    range.lower = {select(range.size > 0.0, (at.controls[k] - low) / range.size, 0.5), 0.0, 0.0, 0.0};
    range.upper = {select(range.size > 0.0, (high - at.controls[k]) / range.size, 0.5), 0.0, 0.0, 0.0};
  }

  void load_limit(std::size_t k, const Batch& batch) {
    const Limit& limit = grid_.limits[k];
    const Real most = gather([&](int lane) { return batch[lane]->max[k]; });
    const Real inverse_size = limit.of == Limit::Of::squared_current ? 1.0 / most : Real(1 / limit.size);
    rows[k].factor = select(most < HUGE_VAL, limit.sign * inverse_size, 0.0);
    rows[k].offset = select(most < HUGE_VAL, most * inverse_size, 1.0);
  }

  HWY_INLINE void evaluate_row(std::size_t k) {
    const Limit& limit = grid_.limits[k];
    const Phasor value = across(at.point, kValue, limit);
    const Phasor along =
        limit.is_of_supply() ? phasor(limit.of == Limit::Of::active_supply ? 1 : Complex(0, 1)) : value;
    rows[k].violation = rows[k].factor * dot(along, value) - rows[k].offset;
    rows[k].gradient = (limit.is_of_supply() ? 1.0 : 2.0) * rows[k].factor * along;
  }

  /// A soft limit may be broken by as much as its multiplier.
  [[nodiscard]] HWY_INLINE Real residual_of(const Row& row) const {
    return row.violation + row.barrier.s - softness_ * row.barrier.z;
  }

  [[nodiscard]] HWY_INLINE Real margin_of(std::size_t k) const {
    return select(ranges[k].size > 0.0, ranges[k].cost - at.control_prices[k], 0.0);
  }

  void set_step_against_residuals() {
    for (int j = 0; j < plan_.size(); ++j) {
      for (int k = 0; k < kWidth; ++k) step[j][k] = -at.residuals[j][k];
    }
  }

  void take_plain_step() {
    set_step_against_residuals();
    at.matrix.solve(step);
    for (int j = 0; j < plan_.size(); ++j) add_to(at.point[j], 1.0, step[j]);
  }

  void start_supply(const Source& source) {
    Phasor mva{0.0, 0.0};
    for (std::size_t k = 0; k < source.phases.size(); ++k)
      mva += -(across(at.point, kValue, source.phases[k]) * conj(half_of(at.point[source.meters[k]], kValue)));
    at.point[source.supply] = {mva.re, mva.im, at.price, 0.0};
  }

  const Plan& plan_;
  const Grid& grid_;
  double softness_;
  Caps caps_;
  double voltage_weight_;
};

}  // namespace feedermarket::solver::phases::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
