#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "solver/band.hpp"

namespace feedermarket::solver {

/// What the trees and the reservoirs tell each other in an iteration. Entry  t * ports + k  is port k in period t.
/// A reservoir's step in supply is  pull + compliance * the price's step + coupling * the energy value's step.
struct PortValues {
  PortValues(int periods, int port_count)
      : ports(port_count),
        supply(static_cast<std::size_t>(periods) * ports),
        pull(supply),
        compliance(supply),
        coupling(supply),
        price(supply),
        price_step(supply) {}

  int ports;
  std::vector<double> supply, pull, compliance, coupling;  ///< From the reservoirs.
  std::vector<double> price, price_step;                   ///< From the trees.
  double damping = 0;  ///< Curvature that is added to every choice, to keep a step from a saddle.
};

/// As a Centring, for the whole day.
struct DayCentring {
  double sigma_mu = 0;
  double second_order = 0;
};

/// As a RatioTest, for any part of the day.
struct DayRatioTest {
  double primal = 0, dual = 0;
  double s_z = 0, ds_z = 0, s_dz = 0, ds_dz = 0;

  void add(const DayRatioTest& other) {
    primal = std::max(primal, other.primal);
    dual = std::max(dual, other.dual);
    s_z += other.s_z;
    ds_z += other.ds_z;
    s_dz += other.s_dz;
    ds_dz += other.ds_dz;
  }
};

/// As Residuals, for any part of the day.
struct DayResiduals {
  double primal = 0, dual = 0;
  double largest_price = 1;
  double excess_inertia = 0;
  double checksum = 0;  ///< Not a number if any residual is not.

  void add(const DayResiduals& other) {
    primal = std::max(primal, other.primal);
    dual = std::max(dual, other.dual);
    largest_price = std::max(largest_price, other.largest_price);
    excess_inertia += other.excess_inertia;
    checksum += other.checksum;
  }
};

/// Some periods of a day, each in a SIMD lane. Batches touch only their own periods' entries and rows.
class PeriodBatch {
 public:
  PeriodBatch() = default;
  PeriodBatch(const PeriodBatch&) = delete;
  PeriodBatch& operator=(const PeriodBatch&) = delete;
  virtual ~PeriodBatch() = default;

  /// The number of inequalities in its periods.
  [[nodiscard]] virtual double barriers() const = 0;
  /// Takes the last step, and sets the ports' prices. Returns the weighted sum of s z.
  virtual double move(double alpha_primal, double alpha_dual) = 0;
  /// Linearises and factors, and reduces the predictor's right-hand side. With `convexify`, periods whose last
  /// factors had the wrong inertia leave out the cones' negative curvature.
  virtual DayResiduals factor(bool convexify) = 0;
  /// Sets its periods' rows to minus  coupling * (the fall in one port's price for a MW at another) * coupling.
  virtual void write_responses(BandMatrix& band) = 0;
  /// Reduces another right-hand side. This and factor() set the price steps, were energy values to stay still.
  virtual void reduce(const DayCentring& centring) = 0;
  /// Completes a step, given those of the energy values, and sets the price steps.
  virtual DayRatioTest finish_step(std::span<const double> value_steps) = 0;
};

}  // namespace feedermarket::solver
