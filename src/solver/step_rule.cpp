#include "solver/step_rule.hpp"

namespace feedermarket::solver {

double next_damping(double tried, double last_needed) {
  constexpr double kFirst = 1e-4;
  constexpr double kLeast = 1e-8;
  constexpr double kRise = 6;
  constexpr double kFall = 3;
  if (tried > 0) return kRise * tried;
  return last_needed > 0 ? std::max(last_needed / kFall, kLeast) : kFirst;
}

Termination::Errors errors_of(const DayResiduals& residuals, double mu) {
  const double price = residuals.largest_price;
  return {residuals.primal + 0 * residuals.checksum, residuals.dual / price, mu / price, price};
}

DayCentring corrector_centring(const DayRatioTest& predictor, const DayResiduals& residuals, double mu,
                               const Settings& settings) {
  const double least_mu = kLeastMuShare * Termination::kMuTolerance * residuals.largest_price;
  if (settings.cautious) {
    const double lag = std::max(residuals.primal * residuals.largest_price, residuals.dual);
    return {std::max({kCautiousSigma * mu, std::min(mu, kCautiousLag * lag), least_mu}), 0};
  }
  const double alpha_primal = 1 / std::max(predictor.primal, 1.0);
  const double alpha_dual = 1 / std::max(predictor.dual, 1.0);
  const double products_after =
      predictor.s_z + alpha_primal * predictor.ds_z + alpha_dual * (predictor.s_dz + alpha_primal * predictor.ds_dz);
  const double mu_ratio = std::min(products_after / std::max(predictor.s_z, kTiny), 1.0);
  const double alpha = std::min(alpha_primal, alpha_dual);
  return {std::max(mu_ratio * mu_ratio * mu_ratio * mu, least_mu), alpha < kShortStep ? alpha : 1};
}

StepLengths step_lengths(const DayRatioTest& test, double mu, const Settings& settings) {
  const double tau =
      settings.cautious ? kCautiousFraction : 1 - std::clamp(kMarginPerMu * mu, kLeastMargin, kMostMargin);
  return {tau / std::max(test.primal, tau), tau / std::max(test.dual, tau)};
}

}  // namespace feedermarket::solver
