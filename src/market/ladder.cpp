#include "market/ladder.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

constexpr int kMostLevels = 10;
constexpr int kWindow = 6;  // sellers around the margin, of which every subset is tried
constexpr int kKeptPerLevel = 3;
constexpr int kSubstation = -1;

struct Seller {
  int retailer = 0;
  double factor = 1;     ///< MW at the root for each MW at its bus.
  double price = 0;      ///< At its bus, on the level being tried.
  double size = 0;       ///< All it has, in MW at the root.
  double full_cost = 0;  ///< For each MW at the root, less its priced revenue.
  double marginal_cost = 0;
};

struct Choice {
  double score = 0;
  double level = 0;
  int window_start = 0;
  unsigned subset = 0;
  int marginal = kSubstation;  ///< Its place in the merit order.
};

class Ladder {
 public:
  Ladder(const Rules& rules, const Admitted& admitted, const Column& lowest, const Column& from,
         std::span<const double> weights)
      : rules_(rules),
        offers_(rules.offers[from.period]),
        lowest_(lowest),
        from_(from),
        weights_(weights),
        wholesale_(rules.day.dispatch_price(from.period)),
        demand_(from.import_mw - lowest.import_mw) {
    for (int i = 0; i < rules.day.retailers(); ++i) {
      if (admitted[i] == 0 || offers_.available_mw[i] == 0) continue;
      const double factor = loss_factor(from, i);
      sellers_.push_back({.retailer = i, .factor = factor, .size = factor * offers_.available_mw[i]});
      demand_ += factor * from.p_mw[i];
    }
  }

  std::vector<Proposal> best(int most) {
    std::vector<Choice> choices;
    for (const double level : levels()) {
      std::vector<Choice> found = choose(level);
      const auto kept = std::min<std::ptrdiff_t>(kKeptPerLevel, std::ssize(found));
      std::ranges::partial_sort(found, found.begin() + kept, {}, &Choice::score);
      choices.insert(choices.end(), found.begin(), found.begin() + kept);
    }
    std::ranges::stable_sort(choices, {}, &Choice::score);
    choices.resize(std::min<std::size_t>(most, choices.size()));
    std::vector<Proposal> proposals;
    proposals.reserve(choices.size());
    for (const Choice& choice : choices) proposals.push_back(bids_for(choice));
    return proposals;
  }

 private:
  // The score is linear in the level until someone's interval ends, so only those levels can be best.
  [[nodiscard]] std::vector<double> levels() const {
    const double floor = lowest_.root_price;
    const double near = 1e-6 * std::max(std::abs(floor), std::abs(wholesale_));
    if (std::abs(floor - wholesale_) <= near) return {};
    const double ceiling = floor < wholesale_ ? wholesale_ : kNoLimit;
    std::vector<double> ends;
    for (const Seller& seller : sellers_) {
      const double end =
          from_.root_price + (offers_.high[seller.retailer] - from_.dlmp[seller.retailer]) / seller.factor;
      if (end > floor + near && end < ceiling) ends.push_back(end - near);
    }
    std::ranges::sort(ends);
    std::vector<double> chosen;
    const double count = std::min<double>(kMostLevels, static_cast<double>(ends.size()));
    for (int k = 0; k < count; ++k) {
      // Denser among the first ends, past which lifting starts to push cheap sellers out.
      const double place = k + (static_cast<double>(ends.size()) - count) * std::pow(k / count, 3);
      chosen.push_back(ends[static_cast<std::size_t>(place)]);
    }
    if (!ends.empty()) chosen.push_back((floor + ends.front()) / 2);
    if (from_.root_price > floor + near && from_.root_price < ceiling - near) chosen.push_back(from_.root_price);
    if (ceiling < kNoLimit) chosen.insert(chosen.end(), {ceiling, ceiling - 0.02 * (ceiling - floor)});
    return chosen;
  }

  /// Puts those with a choice at this level in merit order. Returns the demand that is left to them.
  double rank(double level, double& forced_score) {
    double left = demand_;
    merit_.clear();
    for (Seller seller : sellers_) {
      const int i = seller.retailer;
      seller.price = from_.dlmp[i] + seller.factor * (level - from_.root_price);
      const double worth = weights_[i] * (seller.price - offers_.min_unit_revenue[i]);
      seller.full_cost = (rules_.unit_cost(from_.period, i, offers_.low[i]) - worth) / seller.factor;
      seller.marginal_cost = (rules_.unit_cost(from_.period, i, seller.price) - worth) / seller.factor;
      if (offers_.high[i] < seller.price) {
        left -= seller.size;
        forced_score += seller.size * seller.full_cost;
      } else if (offers_.low[i] <= seller.price) {
        merit_.push_back(seller);
      }
    }
    std::ranges::sort(merit_, {}, [](const Seller& seller) { return std::pair(seller.full_cost, seller.retailer); });
    return left;
  }

  std::vector<Choice> choose(double level) {
    double score = 0;
    double left = rank(level, score);
    const bool imports = level == wholesale_;
    const double import_cost = rules_.import_cost(from_.period);
    const int count = static_cast<int>(merit_.size());
    int margin = 0;
    for (double filled = 0; margin < count && (!imports || merit_[margin].full_cost < import_cost); ++margin) {
      filled += merit_[margin].size;
      if (filled > left) break;
    }
    const int start = std::max(0, std::min(margin - kWindow / 2, count - kWindow));
    const int width = std::min(kWindow, count - start);
    for (int k = 0; k < start; ++k) left -= merit_[k].size, score += merit_[k].size * merit_[k].full_cost;

    std::vector<Choice> found;
    for (unsigned subset = 0; subset < 1U << width; ++subset) {
      double rest = left;
      double sum = score;
      for (int k = 0; k < width; ++k) {
        if ((subset >> k & 1) != 0)
          rest -= merit_[start + k].size, sum += merit_[start + k].size * merit_[start + k].full_cost;
      }
      if (rest <= 0) continue;
      Choice choice{imports ? sum + rest * import_cost : kNoLimit, level, start, subset};
      for (int k = 0; k < width && !imports; ++k) {
        const Seller& seller = merit_[start + k];
        if ((subset >> k & 1) != 0 || seller.size < rest || sum + rest * seller.marginal_cost >= choice.score) continue;
        choice.score = sum + rest * seller.marginal_cost;
        choice.marginal = start + k;
      }
      if (choice.score < kNoLimit) found.push_back(choice);
    }
    return found;
  }

  Proposal bids_for(const Choice& choice) {
    double unused = 0;
    rank(choice.level, unused);
    Proposal proposal{from_.period, offers_.high};
    for (const Seller& seller : sellers_) {
      if (weights_[seller.retailer] > 0) proposal.bids[seller.retailer] = offers_.low[seller.retailer];
    }
    for (int k = 0; k < std::ssize(merit_); ++k) {
      const int i = merit_[k].retailer;
      const int place = k - choice.window_start;
      const bool chosen = place < 0 || (place < kWindow && (choice.subset >> place & 1) != 0);
      proposal.bids[i] = k == choice.marginal ? merit_[k].price : chosen ? offers_.low[i] : offers_.high[i];
    }
    return proposal;
  }

  const Rules& rules_;
  const Offers& offers_;
  const Column& lowest_;
  const Column& from_;
  std::span<const double> weights_;
  double wholesale_;
  double demand_;  ///< What the retailers and any further import must cover, in MW at the root.
  std::vector<Seller> sellers_;
  std::vector<Seller> merit_;
};

}  // namespace

std::vector<Proposal> climb_ladder(const Rules& rules, const Admitted& admitted, const Column& lowest,
                                   const Column& from, std::span<const double> weights, int most) {
  return Ladder(rules, admitted, lowest, from, weights).best(most);
}

}  // namespace feedermarket
