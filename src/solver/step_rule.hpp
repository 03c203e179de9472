#pragma once

#include "solver/period_batch.hpp"
#include "solver/termination.hpp"

// The rules of the interior-point method, for single periods and for whole days alike.
namespace feedermarket::solver {

// The first iterate.
inline constexpr double kColdMu = 0.02;
inline constexpr double kWarmMu = 1e-4;
inline constexpr double kWarmMargin = 3e-3;  ///< The share of its range that a warm start keeps from a bound.

/// Centring stops at this share of the tolerance on mu.
inline constexpr double kLeastMuShare = 0.1;
/// A predictor that is blocked before this step length says little about the curvature of the full step.
inline constexpr double kShortStep = 0.1;
/// The fraction to the boundary is  1 - kMarginPerMu * mu,  with that margin held between the next two.
inline constexpr double kMarginPerMu = 10;
inline constexpr double kLeastMargin = 1e-6;
inline constexpr double kMostMargin = 0.01;
/// Cautious steps have a fixed sigma and fraction to the boundary, and keep mu above kCautiousLag times the residuals.
inline constexpr double kCautiousSigma = 0.2;
inline constexpr double kCautiousFraction = 0.9;
inline constexpr double kCautiousLag = 0.01;

/// A price response of more than this many price scales means that the prices are not unique.
inline constexpr double kPriceJump = 1e4;
/// Keeps a division finite.
inline constexpr double kTiny = 1e-300;

/// Damping against a saddle rises until it passes this. It is in price scales for a control's whole size.
inline constexpr double kMostDamping = 1e4;
/// The damping to try after `tried`, which is 0 at first, given what the last damped step needed.
double next_damping(double tried, double last_needed);

Termination::Errors errors_of(const DayResiduals& residuals, double mu);
/// Mehrotra's rule:  sigma = (mu_affine / mu)^3,  where mu_affine is what the predictor's longest step would leave.
DayCentring corrector_centring(const DayRatioTest& predictor, const DayResiduals& residuals, double mu,
                               const Settings& settings);

struct StepLengths {
  double primal = 0;
  double dual = 0;
};
StepLengths step_lengths(const DayRatioTest& test, double mu, const Settings& settings);

}  // namespace feedermarket::solver
