#pragma once

#include <memory>
#include "solver/arena.hpp"
#include "solver/day_problem.hpp"
#include "solver/period_batch.hpp"

namespace feedermarket::solver {

/// Periods of a balanced feeder, on one layout.
class BalancedBatch : public PeriodBatch {
 public:
  /// As reduce(), for the right-hand side of all loads rising a little.
  virtual void reduce_load_rise() = 0;
  /// As finish_step(), after that. Returns the largest change in any price.
  virtual double finish_load_rise(std::span<const double> value_steps) = 0;
  virtual void store(std::vector<Solution>& by_period) = 0;
};

/// What a batch is made from. All of it must outlive the batch.
struct BatchInputs {
  const DayProblem& day;
  const Settings& settings;
  const DaySolution* start;
  double price_scale;
  PortValues& ports;
};

/// How many periods a batch takes on this processor.
int day_lanes();
/// Its periods are at their first iterate.
std::unique_ptr<BalancedBatch> make_batch(const BatchInputs& inputs, std::span<const int> periods, Arena& arena);

}  // namespace feedermarket::solver
