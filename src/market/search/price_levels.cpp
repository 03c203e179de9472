#include "market/search/price_levels.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

constexpr int kMostLevels = 10;
constexpr int kWindow = 6;  // sellers around the margin, of which every subset is tried
constexpr int kKeptPerLevel = 3;
constexpr int kSubstation = -1;
// Levels within this share of the prices are the same.
constexpr double kSameLevel = 1e-6;
// Levels are denser among the first ends, past which lifting starts to push cheap sellers out. This is the power of
// that.
constexpr int kCrowding = 3;
// One level lies this share of the way down from the wholesale price, where imports do not yet come in.
constexpr double kJustBelowImports = 0.02;

bool has(unsigned subset, int place) { return (subset >> place & 1) != 0; }

struct Seller {
  int retailer = 0;
  double factor = 1;     ///< MW at the root for each MW at its bus.
  double price = 0;      ///< At its bus, on the level being tried.
  double size_mw = 0;    ///< All it has, in MW at the root.
  double full_cost = 0;  ///< For each MW at the root, less its priced revenue.
  double marginal_cost = 0;
};

struct Selection {
  double score = 0;
  double level = 0;
  int window_start = 0;
  unsigned subset = 0;
  int marginal = kSubstation;  ///< Its place in the merit order.
};

class PriceLevels {
 public:
  PriceLevels(const Rules& rules, const Admitted& admitted, const Column& lowest, const Column& from,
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
      sellers_.push_back({.retailer = i, .factor = factor, .size_mw = factor * offers_.available_mw[i]});
      demand_ += factor * from.p_mw[i];
    }
  }

  std::vector<Proposal> best(int most) {
    std::vector<Selection> selections;
    for (const double level : levels()) {
      std::vector<Selection> found = choose(level);
      const auto kept = std::min<std::ptrdiff_t>(kKeptPerLevel, std::ssize(found));
      std::ranges::partial_sort(found, found.begin() + kept, {}, &Selection::score);
      selections.insert(selections.end(), found.begin(), found.begin() + kept);
    }
    std::ranges::stable_sort(selections, {}, &Selection::score);
    selections.resize(std::min<std::size_t>(most, selections.size()));
    std::vector<Proposal> proposals;
    proposals.reserve(selections.size());
    for (const Selection& selection : selections) proposals.push_back(bids_for(selection));
    return proposals;
  }

 private:
  // The score is linear in the level until someone's interval ends, so only those levels can be best.
  [[nodiscard]] std::vector<double> levels() const {
    const double lowest_level = lowest_.root_price;
    const double near = kSameLevel * std::max(std::abs(lowest_level), std::abs(wholesale_));
    if (std::abs(lowest_level - wholesale_) <= near) return {};
    const double highest_level = lowest_level < wholesale_ ? wholesale_ : kNoLimit;
    std::vector<double> ends;
    for (const Seller& seller : sellers_) {
      const double end =
          from_.root_price + (offers_.high[seller.retailer] - from_.dlmp[seller.retailer]) / seller.factor;
      if (end > lowest_level + near && end < highest_level) ends.push_back(end - near);
    }
    std::ranges::sort(ends);
    std::vector<double> chosen;
    const double count = std::min<double>(kMostLevels, static_cast<double>(ends.size()));
    for (int k = 0; k < count; ++k) {
      const double place = k + (static_cast<double>(ends.size()) - count) * std::pow(k / count, kCrowding);
      chosen.push_back(ends[static_cast<std::size_t>(place)]);
    }
    if (!ends.empty()) chosen.push_back((lowest_level + ends.front()) / 2);
    if (from_.root_price > lowest_level + near && from_.root_price < highest_level - near)
      chosen.push_back(from_.root_price);
    if (highest_level < kNoLimit)
      chosen.insert(chosen.end(), {highest_level, highest_level - kJustBelowImports * (highest_level - lowest_level)});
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
        left -= seller.size_mw;
        forced_score += seller.size_mw * seller.full_cost;
      } else if (offers_.low[i] <= seller.price) {
        merit_.push_back(seller);
      }
    }
    std::ranges::sort(merit_, {}, [](const Seller& seller) { return std::pair(seller.full_cost, seller.retailer); });
    return left;
  }

  std::vector<Selection> choose(double level) {
    double score = 0;
    double left = rank(level, score);
    const bool imports = level == wholesale_;
    const double import_cost = rules_.import_cost(from_.period);
    const int count = static_cast<int>(merit_.size());
    int margin = 0;
    for (double filled = 0; margin < count && (!imports || merit_[margin].full_cost < import_cost); ++margin) {
      filled += merit_[margin].size_mw;
      if (filled > left) break;
    }
    const int start = std::max(0, std::min(margin - kWindow / 2, count - kWindow));
    const int width = std::min(kWindow, count - start);
    for (int k = 0; k < start; ++k) {
      left -= merit_[k].size_mw;
      score += merit_[k].size_mw * merit_[k].full_cost;
    }

    std::vector<Selection> found;
    for (unsigned subset = 0; subset < 1U << width; ++subset) {
      double rest = left;
      double sum = score;
      for (int k = 0; k < width; ++k) {
        if (!has(subset, k)) continue;
        rest -= merit_[start + k].size_mw;
        sum += merit_[start + k].size_mw * merit_[start + k].full_cost;
      }
      if (rest <= 0) continue;
      Selection selection{imports ? sum + rest * import_cost : kNoLimit, level, start, subset};
      for (int k = 0; k < width && !imports; ++k) {
        const Seller& seller = merit_[start + k];
        if (has(subset, k) || seller.size_mw < rest || sum + rest * seller.marginal_cost >= selection.score) continue;
        selection.score = sum + rest * seller.marginal_cost;
        selection.marginal = start + k;
      }
      if (selection.score < kNoLimit) found.push_back(selection);
    }
    return found;
  }

  Proposal bids_for(const Selection& selection) {
    double unused = 0;
    rank(selection.level, unused);
    Proposal proposal{from_.period, offers_.high};
    for (const Seller& seller : sellers_) {
      if (weights_[seller.retailer] > 0) proposal.bids[seller.retailer] = offers_.low[seller.retailer];
    }
    for (int k = 0; k < std::ssize(merit_); ++k) {
      const int i = merit_[k].retailer;
      const int place = k - selection.window_start;
      const bool chosen = place < 0 || (place < kWindow && has(selection.subset, place));
      proposal.bids[i] = k == selection.marginal ? merit_[k].price : chosen ? offers_.low[i] : offers_.high[i];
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

std::vector<Proposal> bids_at_price_levels(const Rules& rules, const Admitted& admitted, const Column& lowest,
                                           const Column& from, std::span<const double> weights, int most) {
  return PriceLevels(rules, admitted, lowest, from, weights).best(most);
}

}  // namespace feedermarket
