#pragma once

#include <functional>
#include "base/workers.hpp"
#include "solver/reservoir_system.hpp"
#include "solver/termination.hpp"

namespace feedermarket::solver {

/// How a step is kept from heading for a saddle.
enum class Convexifying {
  by_batches,  ///< They leave out their negative curvature.
  by_damping,  ///< PortValues::damping rises until the inertia is right.
};

/// Mehrotra's predictor-corrector method, as for a single period, but with one mu and one step length for the day.
/// The threads do not change the answer.
class DayIteration {
 public:
  /// It refers to all of them. The batches are at their first iterate.
  struct Inputs {
    const Ties& ties;
    const Settings& settings;
    PortValues& ports;
    std::vector<PeriodBatch*> batches;
    const Workers& workers;
    std::vector<double>& band_memory;
    Convexifying convexifying;
  };
  explicit DayIteration(Inputs inputs);

  void solve();

  [[nodiscard]] const Termination& termination() const { return termination_; }
  [[nodiscard]] const ReservoirSystem& reservoirs() const { return reservoirs_; }
  [[nodiscard]] bool is_at_saddle() const { return is_at_saddle_; }
  /// The steps of the energy values, for a right-hand side that only the batches have a part in.
  std::span<const double> value_steps_for_price_steps();

 private:
  /// What `job` gives for each batch, so that it can be added up in an order that threads do not change.
  template <typename Job>
  auto from_each_batch(const Job& job) const;
  PortValues& with_first_prices();
  void move(double alpha_primal, double alpha_dual);
  DayResiduals linearise();
  DayResiduals factor(bool convexify);
  void avoid_saddle();
  bool goes_on(const DayResiduals& residuals);
  DayRatioTest finish_step();

  Inputs in_;
  ReservoirSystem reservoirs_;
  BandMatrix band_;
  std::vector<double> pivot_floors_;
  std::vector<double> value_steps_;
  Termination termination_;
  double barriers_ = 0;
  double mu_ = 0;
  double last_damping_ = 0;
  bool is_at_saddle_ = false;
};

/// The workers for a day of this many nodes times periods. On a small one, a pass over the trees is done before another
/// thread could join in.
const Workers& workers_for_day(const Workers& workers, std::size_t node_periods);
/// It may return its argument, so that cannot be a temporary.
const Workers& workers_for_day(const Workers&& workers, std::size_t node_periods) = delete;

}  // namespace feedermarket::solver
