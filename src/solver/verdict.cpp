#include "solver/verdict.hpp"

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

}  // namespace

void Verdict::observe(const Errors& errors, const Settings& settings) {
  if (ended_) return;
  ++iterations_;
  const double residual = std::max(errors.primal, errors.dual) / kResidualTolerance;
  const double mu = errors.mu / kMuTolerance;
  if (std::isnan(errors.primal + errors.dual + errors.mu) || errors.largest_price > kRunawayPrice) {
    ended_ = true;
    return;
  }
  const double error = std::max(residual, 1e-3 * mu);
  stalled_ = error < 0.7 * best_ ? 0 : stalled_ + 1;
  if (stalled_ == 0) best_ = error;
  const bool near = residual <= kStalledResidual && mu <= kStalledMu;
  solved_ = (residual <= 1 && mu <= 1) || (near && stalled_ >= 3);
  ended_ = solved_ || stalled_ >= (settings.cautious ? 60 : 20) || iterations_ >= (settings.cautious ? 400 : 100);
}

}  // namespace feedermarket::solver
