#include "solver/day_kernel.hpp"

#include <cmath>
#include <optional>

#include "solver/period_batch.hpp"
#include "solver/reservoir_system.hpp"
#include "solver/step_rule.hpp"
#include "solver/termination.hpp"

namespace feedermarket::solver {
namespace {

// On a day of fewer nodes times periods, a pass over the trees is done before another thread could join in.
constexpr std::size_t kLeastWorkForThreads = 10'000;

double price_scale_of(const DayProblem& day) {
  double largest = 0;
  for (std::size_t t = 0; t < day.periods.size(); ++t)
    largest = std::max(largest, largest_offer(day.layouts[t]->tree, day.periods[t]));
  for (const Reservoir& reservoir : day.reservoirs) {
    for (const Reservoir::Period& period : reservoir.periods) {
      const Mode& rest = period.modes[Reservoir::kResting];
      for (const Mode& mode : period.modes) {
        if (mode.supply_mw != rest.supply_mw)
          largest = std::max(largest, std::abs((mode.cost - rest.cost) / (mode.supply_mw - rest.supply_mw)));
      }
    }
  }
  return largest > 0 ? largest : 1;
}

/// The periods in groups that share a layout and fit the lanes.
std::vector<std::vector<int>> group_periods(const DayProblem& day) {
  std::vector<std::vector<int>> groups;
  for (int t = 0; t < std::ssize(day.periods); ++t) {
    const auto has_room = [&](const std::vector<int>& group) {
      return day.layouts[group[0]] == day.layouts[t] && std::ssize(group) < day_lanes();
    };
    auto group = std::ranges::find_if(groups, has_room);
    if (group == groups.end()) group = groups.emplace(group);
    group->push_back(t);
  }
  return groups;
}

/// Mehrotra's predictor-corrector method, as for a single period, but with one mu and one step length for the day.
class DayIteration {
 public:
  DayIteration(const DayProblem& day, const Settings& settings, const DaySolution* start, const Workers& workers,
               std::deque<Arena>& arenas, std::vector<double>& band_memory)
      : settings_(settings),
        workers_(workers),
        is_large_(day.periods.size() * day.layouts[0]->nodes.size() >= kLeastWorkForThreads),
        ports_(static_cast<int>(day.periods.size()), static_cast<int>(day.reservoirs.size())),
        inputs_{day, settings, start, price_scale_of(day), ports_},
        band_(static_cast<int>(ports_.supply.size()), ports_.ports, band_memory),
        pivot_floors_(band_.size()),
        value_steps_(band_.padded_size()) {
    const std::vector<std::vector<int>> groups = group_periods(day);
    if (arenas.size() < groups.size()) arenas.resize(groups.size());
    batches_.resize(groups.size());
    for_each_batch([&](int k) {
      batches_[k] = make_batch(inputs_, groups[k], arenas[k]);
      batches_[k]->move(0, 0);
    });
    reservoirs_.emplace(inputs_);
    barriers_ = reservoirs_->barriers();
    for (const Layout* layout : day.layouts)
      barriers_ += static_cast<double>(2 * layout->injections.size() + layout->rows.size());
  }

  DaySolution solve() {
    move(0, 0);
    DayResiduals residuals = linearise();
    while (goes_on(residuals)) {
      // As in a single period: where the exact step would head for a saddle, negative curvature is left out.
      if (is_at_saddle_) factor(true);
      const DayRatioTest predictor = finish_step();
      const DayCentring centring = corrector_centring(predictor, residuals);
      reservoirs_->reduce(centring);
      for_each_batch([&](int k) { batches_[k]->reduce(centring); });
      take_step(finish_step());
      residuals = linearise();
    }
    return solution();
  }

 private:
  void for_each_batch(const std::function<void(int)>& job) const {
    const int count = static_cast<int>(batches_.size());
    if (is_large_) return workers_.run(count, [&](int k, int) { job(k); });
    for (int k = 0; k < count; ++k) job(k);
  }

  /// What `job` gives for each batch, so that it can be added up in an order that threads do not change.
  template <typename Job>
  auto from_each_batch(const Job& job) const {
    std::vector<decltype(job(*batches_[0]))> answers(batches_.size());
    for_each_batch([&](int k) { answers[k] = job(*batches_[k]); });
    return answers;
  }

  void move(double alpha_primal, double alpha_dual) {
    double products = reservoirs_->move(alpha_primal, alpha_dual);
    for (const double part : from_each_batch([&](PeriodBatch& batch) { return batch.move(alpha_primal, alpha_dual); }))
      products += part;
    mu_ = products / barriers_;
  }

  DayResiduals linearise() {
    DayResiduals residuals = reservoirs_->linearise();
    residuals.add(factor(false));
    return residuals;
  }

  // A period may bend down along a reservoir's supply and the day still be at a minimum, if the reservoir's energy
  // holds that supply in place. The band then has as many negative pivots as the trees have too many.
  DayResiduals factor(bool convexify) {
    reservoirs_->reduce({});
    const auto factor_trees = [&](PeriodBatch& batch) {
      const DayResiduals own = batch.factor(convexify);
      batch.write_responses(band_);
      return own;
    };
    DayResiduals residuals;
    for (const DayResiduals& part : from_each_batch(factor_trees)) residuals.add(part);
    reservoirs_->add_to(band_, pivot_floors_);
    const int negative_pivots = band_.factor(pivot_floors_);
    is_at_saddle_ = residuals.excess_inertia != 0 && residuals.excess_inertia != negative_pivots;
    return residuals;
  }

  bool goes_on(const DayResiduals& residuals) {
    const double price = residuals.largest_price;
    termination_.observe({residuals.primal + 0 * residuals.checksum, residuals.dual / price, mu_ / price, price},
                         settings_);
    return termination_.stop() == Stop::running;
  }

  DayRatioTest finish_step() {
    reservoirs_->write_right_side(value_steps_);
    band_.solve(value_steps_);
    DayRatioTest test;
    for (const DayRatioTest& part :
         from_each_batch([&](PeriodBatch& batch) { return batch.finish_step(value_steps_); }))
      test.add(part);
    test.add(reservoirs_->finish_step(value_steps_));
    return test;
  }

  [[nodiscard]] DayCentring corrector_centring(const DayRatioTest& predictor, const DayResiduals& residuals) const {
    const double least_mu = kLeastMuShare * Termination::kMuTolerance * residuals.largest_price;
    if (settings_.cautious) {
      const double lag = std::max(residuals.primal * residuals.largest_price, residuals.dual);
      return {std::max({kCautiousSigma * mu_, std::min(mu_, kCautiousLag * lag), least_mu}), 0};
    }
    const double alpha_primal = 1 / std::max(predictor.primal, 1.0);
    const double alpha_dual = 1 / std::max(predictor.dual, 1.0);
    const double products_after =
        predictor.s_z + alpha_primal * predictor.ds_z + alpha_dual * (predictor.s_dz + alpha_primal * predictor.ds_dz);
    const double mu_ratio = std::min(products_after / std::max(predictor.s_z, kTiny), 1.0);
    const double alpha = std::min(alpha_primal, alpha_dual);
    return {std::max(mu_ratio * mu_ratio * mu_ratio * mu_, least_mu), alpha < kShortStep ? alpha : 1};
  }

  void take_step(const DayRatioTest& test) {
    const double tau =
        settings_.cautious ? kCautiousFraction : 1 - std::clamp(kMarginPerMu * mu_, kLeastMargin, kMostMargin);
    move(tau / std::max(test.primal, tau), tau / std::max(test.dual, tau));
  }

  /// The largest change in any price as all loads rise a little.
  double price_response() {
    for_each_batch([&](int k) { batches_[k]->reduce_load_rise(); });
    for (int entry = 0; entry < band_.size(); ++entry)
      value_steps_[entry] = -ports_.coupling[entry] * ports_.price_step[entry];
    band_.solve(value_steps_);
    return std::ranges::max(from_each_batch([&](PeriodBatch& batch) { return batch.finish_load_rise(value_steps_); }));
  }

  DaySolution solution() {
    DaySolution found{.stop = termination_.stop(),
                      .solved = has_converged(termination_.stop()),
                      .iterations = termination_.iterations(),
                      .periods = std::vector<Solution>(inputs_.day.periods.size())};
    for_each_batch([&](int k) { batches_[k]->store(found.periods); });
    for (Solution& period : found.periods) {
      period.stop = found.stop;
      period.solved = found.solved;
      period.saddle = false;
      found.objective += period.objective;
    }
    reservoirs_->store(found);
    found.saddle = is_at_saddle_ && !found.is_global();
    found.prices_jump = found.solved && !(price_response() < kPriceJump);
    return found;
  }

  const Settings& settings_;
  const Workers& workers_;
  bool is_large_;
  PortValues ports_;
  BatchInputs inputs_;
  BandMatrix band_;
  std::vector<double> pivot_floors_;
  std::vector<double> value_steps_;
  std::vector<std::unique_ptr<PeriodBatch>> batches_;
  std::optional<ReservoirSystem> reservoirs_;
  Termination termination_;
  double barriers_ = 0;
  double mu_ = 0;
  bool is_at_saddle_ = false;
};

}  // namespace

DaySolution DayKernel::solve(const DayProblem& problem, const Settings& settings, const DaySolution* start) {
  return DayIteration(problem, settings, start, workers_, arenas_, band_memory_).solve();
}

}  // namespace feedermarket::solver
