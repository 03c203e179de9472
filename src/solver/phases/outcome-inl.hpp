// What is read from the last iterate: the solution, the parts of its prices, and the certificate.
#if defined(FEEDERMARKET_PHASES_OUTCOME_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_PHASES_OUTCOME_INL
#undef FEEDERMARKET_PHASES_OUTCOME_INL
#else
#define FEEDERMARKET_PHASES_OUTCOME_INL
#endif

#include "solver/phases/newton-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::phases::HWY_NAMESPACE {

inline void record(const Termination& termination, Solution& solution) {
  solution.stop = termination.stop();
  solution.is_unstable = solution.is_unstable && has_converged(solution.stop);
  solution.solved = has_converged(solution.stop) && !solution.is_unstable;
  solution.iterations = termination.iterations();
}

/// It spoils the Newton system's matrix and step. Spare lanes have no solution.
class Outcome {
 public:
  Outcome(const Plan& plan, Newton& newton, Real price_scale, std::span<Solution* const> solutions)
      : plan_(plan),
        grid_(plan.grid),
        newton_(newton),
        at_(newton.at),
        price_scale_(price_scale),
        solutions_(solutions) {}

  void store(const Residuals& residuals, bool are_limits_soft, Extras extras) {
    store_halves(at_.point, kValue, 1.0, [](Solution& solution) { return &solution.values; });
    store_halves(at_.point, kMultiplier, price_scale_, [](Solution& solution) { return &solution.multipliers; });
    store_controls();
    const LaneValues squared_drops = values_of(at_.largest_squared_drop());
    for (std::size_t lane = 0; lane < solutions_.size(); ++lane)
      solutions_[lane]->is_unstable = !are_limits_soft && squared_drops[lane] > kMostDrop * kMostDrop;
    for (std::size_t k = 0; are_limits_soft && k < newton_.rows.size(); ++k)
      append(max(newton_.rows[k].violation, 0.0), &Solution::excesses);
    if (extras.certificate && plan_.is_quadratic) certify();
    const LaneValues binds = values_of(keep_binding_multipliers(residuals.largest_price));
    if (!extras.price_parts || std::ranges::max(binds) == 0) return;
    split_prices();
    for (std::size_t lane = 0; lane < solutions_.size(); ++lane) {
      if (binds[lane] == 0) solutions_[lane]->parts = {};
    }
  }

 private:
  // It is a voltage of 0.63 pu, or an angle of 35 degrees. No feeder works there, and the power flow soon has two
  // answers.
  static constexpr double kMostDrop = 0.6;
  // A limit binds if its multiplier is worth more than this share of the largest price, and it is within this share of
  // its size.
  static constexpr double kLeastMultiplier = 1e-9;
  static constexpr double kNearLimit = 1e-4;
  // The certificate asks for this much curvature in every current, as a share of  kV^2 / MW,  to be safe from rounding.
  static constexpr double kLeastCurvature = 1e-8;

  void append(Real value, std::vector<double> Solution::* member) const {
    const LaneValues values = values_of(value);
    for (std::size_t lane = 0; lane < solutions_.size(); ++lane) (solutions_[lane]->*member).push_back(values[lane]);
  }

  template <typename Target>
  void store_halves(const Quad* quads, Half half, Real factor, const Target& target) const {
    std::array<Complex*, kLanes> lists{};
    for (std::size_t lane = 0; lane < solutions_.size(); ++lane) {
      target(*solutions_[lane])->resize(plan_.size());
      lists[lane] = target(*solutions_[lane])->data();
    }
    for (int j = 0; j < plan_.size(); ++j) {
      const LaneValues re = values_of(factor * quads[j][half]);
      const LaneValues im = values_of(factor * quads[j][half + 1]);
      for (std::size_t lane = 0; lane < solutions_.size(); ++lane) lists[lane][j] = {re[lane], im[lane]};
    }
  }

  void store_controls() const {
    Real cost = 0.0;
    for (const Source& source : grid_.sources) cost += at_.price * at_.point[source.supply][kValue];
    for (std::size_t k = 0; k < grid_.controls.size(); ++k) {
      cost += newton_.ranges[k].cost * at_.controls[k];
      append(at_.controls[k], &Solution::controls);
      append(price_scale_ * at_.control_prices[k], &Solution::control_prices);
    }
    const LaneValues costs = values_of(price_scale_ * cost);
    for (std::size_t lane = 0; lane < solutions_.size(); ++lane) solutions_[lane]->objective = costs[lane];
  }

  /// Sets the others to 0. Returns 1 where a voltage or a current binds.
  Real keep_binding_multipliers(Real largest_price) {
    Real binds = 0.0;
    for (Solution* solution : solutions_) solution->shadow_prices.reserve(newton_.rows.size());
    for (std::size_t k = 0; k < newton_.rows.size(); ++k) {
      Barrier& barrier = newton_.rows[k].barrier;
      barrier.z =
          select(barrier.s < kNearLimit, select(barrier.z > kLeastMultiplier * largest_price, barrier.z, 0.0), 0.0);
      append(price_scale_ * newton_.weight(k) * barrier.z * abs(newton_.rows[k].factor), &Solution::shadow_prices);
      if (!grid_.limits[k].is_of_supply()) binds = select(barrier.z > 0.0, 1.0, binds);
    }
    return binds;
  }

  // Each part solves the power flow's adjoint for its own multipliers.
  void split_prices() {
    at_.set_matrix(Curvature::none);
    at_.matrix.factor();
    split_off(kOfCurrents, Limit::Of::squared_current);
    split_off(kOfVoltages, Limit::Of::squared_voltage);
  }

  void split_off(PricePart part, Limit::Of kind) {
    Quad* side = newton_.step;
    std::fill_n(side, plan_.size(), zero_quad());
    for (std::size_t k = 0; k < newton_.rows.size(); ++k) {
      const Row& row = newton_.rows[k];
      if (grid_.limits[k].of == kind)
        add_across(side, kGradient, grid_.limits[k], -newton_.weight(k) * row.barrier.z * row.gradient);
    }
    at_.matrix.solve(side);
    store_halves(side, kMultiplier, price_scale_, [part](Solution& solution) { return &solution.parts[part]; });
  }

  // Let the current across each constant-power pair be free, and price its power  u conj(i)  at the pair's prices. The
  // Lagrangian is then quadratic, and stationary at the solution. If it is convex in those currents, the solution is
  // its least value, and by weak duality no feasible dispatch costs less. Each current is given a slightly negative
  // curvature and eliminated, so the matrix must then lack two negative eigenvalues for each.
  void certify() {
    at_.set_matrix(Curvature::of_quadratic_form);
    for (std::size_t k = 0; k < newton_.rows.size(); ++k)
      at_.matrix.add_hessian(grid_.limits[k], newton_.curvature_of(k));
    for (const NodePair pair : plan_.constant_power_pairs) {
      const Phasor u = across(at_.point, kValue, pair);
      const Phasor prices = 1.0 / dot(u, u) * (conj(across(at_.point, kMultiplier, pair)) * u);
      const std::array ends{pair.from, pair.to};
      for (const Complex direction : {Complex(1, 0), Complex(0, 1)}) {
        const Phasor i = phasor(direction);
        const Phasor gradient = -(prices * i);
        const std::array column{Quad{gradient.re, gradient.im, i.re, i.im},
                                Quad{-gradient.re, -gradient.im, -i.re, -i.im}};
        at_.matrix.add_square_of(std::span(ends).first(pair.to == kGround ? 1 : 2), column.data(),
                                 grid_.usual_mw / (kLeastCurvature * dot(u, u)));
      }
    }
    const LaneValues excess_inertia = values_of(at_.matrix.factor());
    for (std::size_t lane = 0; lane < solutions_.size(); ++lane)
      solutions_[lane]->is_certified =
          excess_inertia[lane] == -2 * static_cast<double>(plan_.constant_power_pairs.size());
  }

  const Plan& plan_;
  const Grid& grid_;
  Newton& newton_;
  Equations& at_;
  Real price_scale_;
  std::span<Solution* const> solutions_;
};

}  // namespace feedermarket::solver::phases::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
