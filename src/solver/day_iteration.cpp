#include "solver/day_iteration.hpp"
#include "solver/step_rule.hpp"

namespace feedermarket::solver {

const Workers& workers_for_day(const Workers& workers, std::size_t node_periods) {
  constexpr std::size_t kLeastWorkForThreads = 10'000;
  static const Workers alone(1);
  return node_periods >= kLeastWorkForThreads ? workers : alone;
}

template <typename Job>
auto DayIteration::from_each_batch(const Job& job) const {
  std::vector<decltype(job(*in_.batches[0]))> answers(in_.batches.size());
  in_.workers.run(static_cast<int>(answers.size()), [&](int k, int) { answers[k] = job(*in_.batches[k]); });
  return answers;
}

PortValues& DayIteration::with_first_prices() {
  from_each_batch([](PeriodBatch& batch) { return batch.move(0, 0); });
  return in_.ports;
}

DayIteration::DayIteration(Inputs inputs)
    : in_(std::move(inputs)),
      reservoirs_(in_.ties, with_first_prices()),
      band_(static_cast<int>(in_.ports.supply.size()), in_.ports.ports, in_.band_memory),
      pivot_floors_(band_.size()),
      value_steps_(band_.padded_size()),
      barriers_(reservoirs_.barriers()) {
  for (const PeriodBatch* batch : in_.batches) barriers_ += batch->barriers();
}

void DayIteration::solve() {
  move(0, 0);
  DayResiduals residuals = linearise();
  while (goes_on(residuals)) {
    if (is_at_saddle_) avoid_saddle();
    const DayRatioTest predictor = finish_step();
    const DayCentring centring = corrector_centring(predictor, residuals, mu_, in_.settings);
    reservoirs_.reduce(centring);
    in_.workers.run(static_cast<int>(in_.batches.size()), [&](int k, int) { in_.batches[k]->reduce(centring); });
    const StepLengths lengths = step_lengths(finish_step(), mu_, in_.settings);
    move(lengths.primal, lengths.dual);
    residuals = linearise();
  }
}

void DayIteration::move(double alpha_primal, double alpha_dual) {
  double products = reservoirs_.move(alpha_primal, alpha_dual);
  for (const double part : from_each_batch([&](PeriodBatch& batch) { return batch.move(alpha_primal, alpha_dual); }))
    products += part;
  mu_ = products / barriers_;
}

DayResiduals DayIteration::linearise() {
  in_.ports.damping = 0;
  DayResiduals residuals = reservoirs_.linearise();
  residuals.add(factor(false));
  return residuals;
}

// A period may bend down along a reservoir's supply and the day still be at a minimum, if the reservoir's energy
// holds that supply in place. The band then has as many negative pivots as the trees have too many.
DayResiduals DayIteration::factor(bool convexify) {
  reservoirs_.reduce({});
  const auto factor_trees = [&](PeriodBatch& batch) {
    const DayResiduals own = batch.factor(convexify);
    batch.write_responses(band_);
    return own;
  };
  DayResiduals residuals;
  for (const DayResiduals& part : from_each_batch(factor_trees)) residuals.add(part);
  reservoirs_.add_to(band_, pivot_floors_);
  const int negative_pivots = band_.factor(pivot_floors_);
  is_at_saddle_ = residuals.excess_inertia != 0 && residuals.excess_inertia != negative_pivots;
  return residuals;
}

void DayIteration::avoid_saddle() {
  if (in_.convexifying == Convexifying::by_batches) {
    factor(true);
    return;
  }
  while (is_at_saddle_ && in_.ports.damping < kMostDamping) {
    in_.ports.damping = next_damping(in_.ports.damping, last_damping_);
    reservoirs_.linearise();
    factor(true);
  }
  last_damping_ = in_.ports.damping;
}

bool DayIteration::goes_on(const DayResiduals& residuals) {
  termination_.observe(errors_of(residuals, mu_), in_.settings);
  return termination_.stop() == Stop::running;
}

DayRatioTest DayIteration::finish_step() {
  reservoirs_.write_right_side(value_steps_);
  band_.solve(value_steps_);
  DayRatioTest test;
  for (const DayRatioTest& part : from_each_batch([&](PeriodBatch& batch) { return batch.finish_step(value_steps_); }))
    test.add(part);
  test.add(reservoirs_.finish_step(value_steps_));
  return test;
}

std::span<const double> DayIteration::value_steps_for_price_steps() {
  for (int entry = 0; entry < band_.size(); ++entry)
    value_steps_[entry] = -in_.ports.coupling[entry] * in_.ports.price_step[entry];
  band_.solve(value_steps_);
  return value_steps_;
}

}  // namespace feedermarket::solver
