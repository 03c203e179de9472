#include "analysis/power/gains.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <tuple>

#include "market/settlement/figures.hpp"
#include "model/day.hpp"

namespace feedermarket::power {
namespace {

// Shifts are shares of the day's mean wholesale price, and overstatements are shares of the honest revenue.
constexpr std::array kShifts{0.01, 0.04, 0.1, 0.25, 0.5, 1.0};
constexpr std::array kUndercuts{-0.01, -0.1};
constexpr std::array kOverstatements{0.01, 0.04, 0.1, 0.25, 1.0};
constexpr int kBisections = 4;
// An owner moves all its retailers together, and each of so many of the largest alone.
constexpr std::size_t kMostMovedAlone = 3;
// Less than half a cent is no gain.
constexpr double kLeastGain = 0.005;

double mean_price(const Result& result) {
  double sum = 0;
  for (const double price : result.substation.price) sum += std::abs(price);
  return std::max(1.0, sum / static_cast<double>(result.periods.size()));
}

void shift(Retailer& retailer, double amount) {
  for (double& bid : retailer.bid_min) bid += amount;
  for (double& bid : retailer.bid_max) bid += amount;
}

// At its honest output the retailer would now need what it honestly receives and that share more.
void overstate(Retailer& retailer, const RetailerResult& honest, double share) {
  const double received = honest.revenue + honest.uplift;
  retailer.min_revenue += received - honest.required_revenue + share * received;
}

class GainSearch {
 public:
  GainSearch(const Case& market_case, const Result& honest, const Owner& owner, Strategy strategy, Trials& trials)
      : case_(market_case),
        honest_(honest),
        owner_(owner),
        trials_(trials),
        shifts_(strategy == Strategy::shift_interval),
        best_{.owner = owner.name,
              .deviation_weight = market_case.objective.deviation_weight,
              .strategy = strategy,
              .gap = honest.objective.gap} {}

  Gain run() && {
    for (const std::vector<int>& movers : groups()) {
      shifts_ ? climb(movers, kShifts) : climb(movers, kOverstatements);
      if (shifts_) climb(movers, kUndercuts);
    }
    return std::move(best_);
  }

 private:
  struct Outcome {
    double gain = -kNoLimit;
    bool went_too_far = true;  ///< The movers were left out or sold nothing, or the day did not clear.
  };

  [[nodiscard]] bool can_move(int i) const {
    const RetailerResult& retailer = honest_.retailers[i];
    if (shifts_) return retailer.reason != Reason::never && retailer.available_mwh > 0;
    return retailer.admitted && retailer.revenue + retailer.uplift > kLeastGain;
  }

  [[nodiscard]] std::vector<std::vector<int>> groups() const {
    std::vector<int> all = owner_.retailers;
    std::erase_if(all, [&](int i) { return !can_move(i); });
    if (all.empty()) return {};
    std::vector<std::vector<int>> groups{all};
    if (all.size() == 1) return groups;
    std::ranges::sort(all, {},
                      [&](int i) { return std::pair(-honest_.retailers[i].available_mwh, honest_.retailers[i].name); });
    for (std::size_t k = 0; k < std::min(all.size(), kMostMovedAlone); ++k) groups.push_back({all[k]});
    return groups;
  }

  // Profit tends to rise with the amount up to a cliff, where a rival takes over or the operator leaves the mover out.
  // So this walks up the steps, and then closes in on the cliff beyond the best of them.
  void climb(const std::vector<int>& movers, std::span<const double> steps) {
    std::size_t peak = steps.size();
    double height = kLeastGain;
    for (std::size_t k = 0; k < steps.size(); ++k) {
      const Outcome outcome = attempt(movers, steps[k], k + 1 == steps.size());
      if (outcome.gain > height) std::tie(peak, height) = std::pair(k, outcome.gain + kLeastGain);
      if (outcome.went_too_far) break;
    }
    if (peak + 1 >= steps.size()) return;
    double good = steps[peak];
    double bad = steps[peak + 1];
    for (int k = 0; k < kBisections; ++k) {
      const double middle = (good + bad) / 2;
      const double gain = attempt(movers, middle, false).gain;
      (gain > height ? good : bad) = middle;
      height = std::max(height, gain);
    }
  }

  Outcome attempt(const std::vector<int>& movers, double step, bool largest) {
    if (trials_.stopped()) return {};
    const double amount = shifts_ ? step * mean_price(honest_) : step;
    Case variant = case_;
    variant.forbid_identical_intervals = false;
    for (const int i : movers) {
      shifts_ ? shift(variant.retailers[i], amount) : overstate(variant.retailers[i], honest_.retailers[i], amount);
    }
    const std::optional<Result> result = trials_.clear(variant).result;
    if (!result) return {};
    const double gain = profit(case_, owner_, *result) - profit(case_, owner_, honest_);
    if (gain > best_.gain + kLeastGain) record(movers, amount, largest, gain, *result);
    const auto is_idle = [&](int i) { return result->retailers[i].energy_mwh < 1e-6; };
    return {.gain = gain, .went_too_far = step > 0 && std::ranges::all_of(movers, is_idle)};
  }

  void record(const std::vector<int>& movers, double amount, bool largest, double gain, const Result& result) {
    best_.retailers.clear();
    for (const int i : movers) best_.retailers.push_back(case_.retailers[i].name);
    best_.amount = amount;
    best_.largest_tried = largest;
    best_.gain = gain;
    best_.cost_to_loads = loads_bill(result) - loads_bill(honest_);
    best_.gap = std::max(honest_.objective.gap, result.objective.gap);
  }

  const Case& case_;
  const Result& honest_;
  const Owner& owner_;
  Trials& trials_;
  bool shifts_;
  Gain best_;
};

}  // namespace

double profit(const Case& honest_case, const Owner& owner, const Result& result) {
  double sum = 0;
  for (const int i : owner.retailers) {
    sum += result.retailers[i].revenue + result.retailers[i].uplift;
    for (int t = 0; t < std::ssize(result.periods); ++t) {
      sum -= result.step_minutes / 60 * at(honest_case.retailers[i].bid_min, t) * result.retailers[i].p_mw[t];
    }
  }
  const double hours = period_hours(honest_case);
  for (const int k : owner.stores) {
    sum += result.storage[k].revenue;
    for (const double mw : result.storage[k].discharge_mw) sum -= hours * honest_case.storage[k].cycle_cost * mw;
  }
  for (const int k : owner.flexible_loads) {
    sum -= result.flexible_loads[k].pays;
    for (int t = 0; t < std::ssize(result.periods); ++t)
      sum += hours * at(honest_case.flexible_loads[k].bid, t) * result.flexible_loads[k].p_mw[t];
  }
  return sum;
}

Gain best_gain(const Case& market_case, const Result& honest, const Owner& owner, Strategy strategy, Trials& trials) {
  return GainSearch(market_case, honest, owner, strategy, trials).run();
}

}  // namespace feedermarket::power
