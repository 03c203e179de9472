// The network's equations and their derivatives, at one point for each problem of a batch.
#if defined(FEEDERMARKET_PHASES_EQUATIONS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_PHASES_EQUATIONS_INL
#undef FEEDERMARKET_PHASES_EQUATIONS_INL
#else
#define FEEDERMARKET_PHASES_EQUATIONS_INL
#endif

#include <cmath>
#include <span>
#include "solver/phases/matrix-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::phases::HWY_NAMESPACE {

using Batch = std::array<const Problem*, kLanes>;

/// Which second derivatives go into the matrix.
enum class Curvature {
  none,
  exact,
  of_quadratic_form,  ///< Constant powers are left out altogether. See Plan::is_quadratic.
};

/// The admittance of a draw of 1 MW and 1 MVAr, for each of the two, and its derivatives by w = |voltage|^2.
struct Response {
  Real value, first, second;
};

HWY_INLINE Response respond(const Dependence& of, Real w, Real inverse_w) {
  Real value = of.impedance;
  Real first = 0.0;
  Real second = 0.0;
  const auto add_power_of_w = [&](Real term, double exponent) HWY_ATTR {
    value += term;
    first += exponent * term;
    second += exponent * (exponent - 1) * term;
  };
  if (of.power != 0) add_power_of_w(of.power * inverse_w, -1);
  if (of.current != 0) add_power_of_w(of.current * sqrt(inverse_w), -0.5);
  if (of.other != 0) {
    LaneValues powers = values_of(w);
    for (double& power : powers) power = std::pow(power, of.exponent);
    add_power_of_w(of.other * real_of(powers), of.exponent);
  }
  return {value, first * inverse_w, second * inverse_w * inverse_w};
}

/// A draw's current is  y(w) u,  and its term in the Lagrangian that current's dot product with the multiplier.
struct DrawnCurrent {
  HWY_INLINE DrawnCurrent(const Draw& draw, const Quad* point)
      : u(across(point, kValue, draw)), multiplier(across(point, kMultiplier, draw)), worth(conj(multiplier) * u) {
    const Real w = dot(u, u);
    const Real inverse_w = 1.0 / w;
    active = respond(draw.active, w, inverse_w);
    reactive = draw.reactive == draw.active ? active : respond(draw.reactive, w, inverse_w);
  }

  [[nodiscard]] HWY_INLINE Phasor y(Phasor mva, Real Response::* order) const {
    return {mva.re * active.*order, -mva.im * reactive.*order};
  }
  [[nodiscard]] HWY_INLINE Real cost(Phasor mva, Real Response::* order) const { return (y(mva, order) * worth).re; }
  [[nodiscard]] HWY_INLINE Phasor current(Phasor mva) const { return y(mva, &Response::value) * u; }
  [[nodiscard]] HWY_INLINE Phasor gradient(Phasor mva) const {
    return conj(y(mva, &Response::value)) * multiplier + 2.0 * cost(mva, &Response::first) * u;
  }
  [[nodiscard]] HWY_INLINE Square jacobian(Phasor mva) const {
    return times(y(mva, &Response::value)) + outer(Real(2.0) * (y(mva, &Response::first) * u), u);
  }
  [[nodiscard]] HWY_INLINE Square hessian(Phasor mva) const {
    const Phasor b = Real(2.0) * (conj(y(mva, &Response::first)) * multiplier) + 2.0 * cost(mva, &Response::second) * u;
    return outer(b, u) + outer(u, b) + times({2.0 * cost(mva, &Response::first), 0.0});
  }

  Phasor u, multiplier, worth;
  Response active, reactive;
};

/// The point, and the derivatives of all but the limits and the controls' bounds. Costs are in price scales.
class Equations {
 public:
  Equations(const Plan& plan, const Batch& batch, Real price_scale, Arena& arena)
      : point(arena.take<Quad>(plan.size())),
        residuals(arena.take<Quad>(plan.size())),
        controls(arena.take<Real>(plan.grid.controls.size())),
        control_prices(arena.take<Real>(plan.grid.controls.size())),
        columns(arena.take<Quad>(plan.first_entry.back())),
        matrix(plan, arena),
        price(gather([&](int lane) { return batch[lane]->price; }) / price_scale),
        plan_(plan),
        grid_(plan.grid),
        settings_(arena.take<Real>(batch[0]->settings.size())),
        powers_(arena.take<Power>(grid_.draws.size())) {
    for (std::size_t k = 0; k < batch[0]->settings.size(); ++k)
      settings_[k] = gather([&](int lane) { return batch[lane]->settings[k]; });
    for (std::size_t k = 0; k < grid_.draws.size(); ++k) {
      const auto of = [&](std::vector<Complex> Problem::* member) HWY_ATTR {
        return Phasor{gather([&](int lane) { return (batch[lane]->*member)[k].real(); }),
                      gather([&](int lane) { return (batch[lane]->*member)[k].imag(); })};
      };
      powers_[k] = {of(&Problem::mva), of(&Problem::slopes), {0.0, 0.0}};
    }
    std::fill_n(point, plan.size(), zero_quad());
  }

  /// Sets the residuals as if nothing were drawn.
  void find_unloaded_residuals() {
    for (int j = 0; j < plan_.size(); ++j) {
      residuals[j] = zero_quad();
      if (grid_.unknowns[j].role == Grid::Role::voltage) continue;
      add_to(residuals[j], kEquation, -half_of(point[j], kValue));
      add_to(residuals[j], kGradient, -half_of(point[j], kMultiplier));
    }
    for (const Law& law : grid_.laws) add_residuals(law);
    for (const Source& source : grid_.sources) add_residuals(source);
  }

  /// Call it while the point is the feeder without load.
  void remember_unloaded_voltages() {
    for (std::size_t k = 0; k < grid_.draws.size(); ++k) powers_[k].unloaded_kv = across(point, kValue, grid_.draws[k]);
  }
  /// The square of the furthest that a draw's voltage has moved since, over that voltage. On one line, 1 is the limit
  /// of stability.
  [[nodiscard]] Real largest_squared_drop() const {
    Real largest = 0.0;
    for (std::size_t k = 0; k < grid_.draws.size(); ++k) {
      const Phasor kv = across(point, kValue, grid_.draws[k]);
      const Phasor drop = powers_[k].unloaded_kv - kv;
      largest = max(largest, dot(drop, drop) / dot(kv, kv));
    }
    return largest;
  }

  /// Sets the residuals, and the controls' prices and columns.
  void find_residuals() {
    find_unloaded_residuals();
    clear_controls();
    for (std::size_t k = 0; k < grid_.draws.size(); ++k) {
      const Draw& draw = grid_.draws[k];
      const DrawnCurrent drawn(draw, point);
      add_across(residuals, kEquation, draw, drawn.current(mva(k)));
      add_across(residuals, kGradient, draw, drawn.gradient(mva(k)));
      if (draw.control != kNoControl) add_to_control(draw, drawn, powers_[k].slope);
    }
  }

  /// The controls' prices and columns alone.
  void find_controls() {
    clear_controls();
    for (std::size_t k = 0; k < grid_.draws.size(); ++k) {
      const Draw& draw = grid_.draws[k];
      if (draw.control != kNoControl) add_to_control(draw, DrawnCurrent(draw, point), powers_[k].slope);
    }
  }

  void set_unloaded_matrix(Curvature curvature) {
    matrix.set_constants();
    for (const int k : plan_.tapped_laws) add_derivatives(grid_.laws[k]);
    for (const Source& source : grid_.sources) add_derivatives(source, curvature);
  }

  void set_matrix(Curvature curvature) {
    set_unloaded_matrix(curvature);
    for (std::size_t k = 0; k < grid_.draws.size(); ++k) {
      const Draw& draw = grid_.draws[k];
      if (curvature == Curvature::of_quadratic_form && draw.is_constant_power()) continue;
      const DrawnCurrent drawn(draw, point);
      matrix.add_jacobian(draw, draw, drawn.jacobian(mva(k)));
      if (curvature == Curvature::exact) matrix.add_hessian(draw, drawn.hessian(mva(k)));
    }
  }

  /// The residuals' derivative by a control has these entries at its nodes.
  [[nodiscard]] HWY_INLINE const Quad* column_of(int control) const { return columns + plan_.first_entry[control]; }
  HWY_INLINE void add_column(int control, Real factor, Quad* quads) const {
    const Quad* entry = column_of(control);
    for (const int node : grid_.controls[control].nodes) add_to(quads[node], factor, *entry++);
  }
  /// How a step changes a control's price.
  [[nodiscard]] HWY_INLINE Real price_step(int control, const Quad* step) const {
    Real fall = 0.0;
    const Quad* entry = column_of(control);
    for (const int node : grid_.controls[control].nodes) fall += dot(step[node], *entry++);
    return -fall;
  }

  Quad* point;
  Quad* residuals;
  Real* controls;
  Real* control_prices;
  Quad* columns;
  NewtonMatrix matrix;
  Real price;

 private:
  struct Power {
    Phasor mva, slope;
    Phasor unloaded_kv;
  };

  [[nodiscard]] HWY_INLINE Phasor mva(std::size_t draw) const {
    const int control = grid_.draws[draw].control;
    return control == kNoControl ? powers_[draw].mva : powers_[draw].mva + controls[control] * powers_[draw].slope;
  }

  [[nodiscard]] HWY_INLINE Real weight(const Link& link) const {
    return link.setting == kNoSetting ? Real(link.weight) : link.weight / settings_[link.setting];
  }

  // Each law's currents come from its own voltage drops. So the rounding in a switch's current is equal and opposite
  // at its two ends, and does not reach the rest of the feeder.
  HWY_INLINE void add_residuals(const Law& law) {
    const Matrix& siemens = *law.siemens;
    std::array<Quad, kMostElementRows> drops;
    std::array<Quad, kMostElementRows> flows;
    for (int row = 0; row < siemens.size(); ++row) drops[row] = zero_quad();
    for (const Link& coil : law.coils) {
      add_to(drops[coil.row], kValue, weight(coil) * across(point, kValue, coil));
      add_to(drops[coil.row], kMultiplier, weight(coil) * across(point, kMultiplier, coil));
    }
    for (const Link& meter : law.meters)
      add_to(drops[meter.row], kMultiplier, weight(meter) * across(point, kMultiplier, meter));
    for (std::size_t row = 0; row < law.emf_kv.size(); ++row)
      add_to(drops[row], kValue, -settings_[law.emf_setting] * phasor(law.emf_kv[row]));
    for (int row = 0; row < siemens.size(); ++row) {
      Quad flow = zero_quad();
      for (int other = 0; other < siemens.size(); ++other) {
        add_to(flow, kEquation, phasor(siemens(row, other)) * half_of(drops[other], kValue));
        add_to(flow, kGradient, conj(phasor(siemens(other, row))) * half_of(drops[other], kMultiplier));
      }
      flows[row] = flow;
    }
    for (const Link& coil : law.coils) {
      if (coil.from != kGround) add_to(residuals[coil.from], weight(coil), flows[coil.row]);
      if (coil.to != kGround) add_to(residuals[coil.to], -weight(coil), flows[coil.row]);
    }
    for (const Link& meter : law.meters)
      add_across(residuals, kEquation, meter, weight(meter) * half_of(flows[meter.row], kEquation));
  }

  void add_derivatives(const Law& law) {
    for (const std::vector<Link>* outlets : {&law.coils, &law.meters}) {
      for (const Link& outlet : *outlets) {
        for (const Link& coil : law.coils) {
          const Phasor siemens = phasor((*law.siemens)(outlet.row, coil.row));
          matrix.add_jacobian(outlet, coil, times(weight(outlet) * weight(coil) * siemens));
        }
      }
    }
  }

  // The power that a source supplies is minus the sum of  u conj(i)  over its phases.
  void add_residuals(const Source& source) {
    const Phasor prices = half_of(point[source.supply], kMultiplier);
    residuals[source.supply][kGradient] += price;
    for (std::size_t k = 0; k < source.phases.size(); ++k) {
      const Phasor u = across(point, kValue, source.phases[k]);
      const Phasor i = half_of(point[source.meters[k]], kValue);
      add_to(residuals[source.supply], kEquation, -(u * conj(i)));
      add_across(residuals, kGradient, source.phases[k], -(prices * i));
      add_to(residuals[source.meters[k]], kGradient, -(conj(prices) * u));
    }
  }

  void add_derivatives(const Source& source, Curvature curvature) {
    const NodePair supply{.from = source.supply};
    for (std::size_t k = 0; k < source.phases.size(); ++k) {
      const NodePair meter{.from = source.meters[k]};
      const Phasor u = across(point, kValue, source.phases[k]);
      matrix.add_jacobian(supply, source.phases[k], times(-conj(across(point, kValue, meter))));
      matrix.add_jacobian(supply, meter, {-u, {-u.im, u.re}});
      if (curvature != Curvature::none)
        matrix.add_hessian(source.phases[k], meter, times(-across(point, kMultiplier, supply)));
    }
  }

  void clear_controls() {
    std::fill_n(columns, plan_.first_entry.back(), zero_quad());
    std::fill_n(control_prices, grid_.controls.size(), Real(0.0));
  }

  HWY_INLINE void add_to_control(const Draw& draw, const DrawnCurrent& drawn, Phasor slope) {
    control_prices[draw.control] -= drawn.cost(slope, &Response::value);
    const Phasor gradient = drawn.gradient(slope);
    const Phasor current = drawn.current(slope);
    Quad* entry = columns + plan_.first_entry[draw.control];
    for (const int node : grid_.controls[draw.control].nodes) {
      if (node == draw.from || node == draw.to)
        add_to(*entry, node == draw.from ? 1.0 : -1.0, {gradient.re, gradient.im, current.re, current.im});
      ++entry;
    }
  }

  const Plan& plan_;
  const Grid& grid_;
  Real* settings_;
  Power* powers_;
};

}  // namespace feedermarket::solver::phases::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
