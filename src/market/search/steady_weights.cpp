#include "market/search/steady_weights.hpp"

#include <array>
#include <cmath>
#include <numeric>

namespace feedermarket {
namespace {

constexpr double kShareOfNewRound = 0.15;
// One for each blend.
constexpr std::array kSharesOfLastWeights{2.0 / 3, 1.0 / 3, 0.0};

std::vector<double> blend(std::vector<double> from, std::span<const double> towards, double share) {
  for (std::size_t i = 0; i < from.size(); ++i) from[i] = std::lerp(from[i], towards[i], share);
  return from;
}

}  // namespace

void SteadyWeights::observe(std::span<const double> weights) {
  ++rounds_;
  // The first round's weights are only the penalties, since nothing can be paid yet.
  if (rounds_ == 1) return;
  if (mean_.empty()) {
    const double sum = std::reduce(weights.begin(), weights.end());
    mean_.resize(weights.size());
    for (const int i : needy_) mean_[i] = sum / static_cast<double>(needy_.size());
  }
  mean_ = blend(std::move(mean_), weights, kShareOfNewRound);
  blends_.clear();
  for (const double share : kSharesOfLastWeights) blends_.push_back(blend(mean_, weights, share));
}

}  // namespace feedermarket
