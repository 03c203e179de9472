#include "solver/termination.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket::solver {
namespace {

constexpr double kResidualTolerance = 1e-10;
// Where rounding stalls the last digits, errors this many times the tolerances still make a solution.
constexpr double kStalledResidual = 100;
constexpr double kStalledMu = 1e3;
// Prices this far above every offer mean that the limits cannot be met.
constexpr double kRunawayPrice = 1e10;
// An iteration gains if it brings the error below this share of the best so far. In the error, mu has this weight.
constexpr double kGainShare = 0.7;
constexpr double kMuWeight = 1e-3;

struct Patience {
  int without_gain;
  int in_all;
};
constexpr Patience kUsual{20, 100};
constexpr Patience kCautious{60, 400};
constexpr int kWithoutGainWhenNear = 3;

}  // namespace

bool Termination::are_tolerances_met(const Errors& errors) {
  return errors.primal <= kResidualTolerance && errors.dual <= kResidualTolerance && errors.mu <= kMuTolerance &&
         errors.largest_price <= kRunawayPrice;
}

void Termination::observe(const Errors& errors, const Settings& settings) {
  if (stop_ != Stop::running) return;
  ++iterations_;
  const double residual = std::max(errors.primal, errors.dual) / kResidualTolerance;
  const double mu = errors.mu / kMuTolerance;
  const double error = std::max(residual, kMuWeight * mu);
  const bool has_gained = error < kGainShare * best_error_;
  if (has_gained) best_error_ = error;
  iterations_without_gain_ = has_gained ? 0 : iterations_without_gain_ + 1;

  const Patience patience = settings.cautious ? kCautious : kUsual;
  const bool is_near = residual <= kStalledResidual && mu <= kStalledMu;
  if (std::isnan(errors.primal + errors.dual + errors.mu)) {
    stop_ = Stop::not_a_number;
  } else if (errors.largest_price > kRunawayPrice) {
    stop_ = Stop::prices_diverged;
  } else if (are_tolerances_met(errors)) {
    stop_ = Stop::converged;
  } else if (is_near && iterations_without_gain_ >= kWithoutGainWhenNear) {
    stop_ = Stop::converged_loosely;
  } else if (iterations_without_gain_ >= patience.without_gain) {
    stop_ = Stop::stalled;
  } else if (iterations_ >= patience.in_all) {
    stop_ = Stop::iteration_limit;
  }
}

}  // namespace feedermarket::solver
