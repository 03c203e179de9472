#include "support/proof_checks.hpp"

#include <algorithm>
#include <cmath>

#include "clearing/balanced/formulation.hpp"
#include "market/bounds/floors.hpp"
#include "market/bounds/regret_proof.hpp"
#include "market/bounds/revenue_caps.hpp"
#include "support/dice.hpp"
#include "support/enumeration.hpp"
#include "support/search_fixture.hpp"

namespace feedermarket::testing {
namespace {

constexpr int kWorkForEachPeriod = 300;
constexpr int kSplits = 10;
constexpr int kGridPoints = 7;
constexpr int kSamplesForEachAdmission = 8;
constexpr double kOutputRounding = 1e-6;  // as a share of the feeder's flows

class ProofChecker {
 public:
  ProofChecker(const Case& market, std::uint64_t seed) : dice_(seed), fixture_(market) {
    target_ = dice_.below(day_.retailers());
    for (int i = 0; i < day_.retailers(); ++i) {
      const bool must_be_in = rules_.optional[i] == 0 || i == target_;
      surely_.push_back(static_cast<char>(must_be_in || dice_.chance(0.4)));
      possibly_.push_back(static_cast<char>(surely_[i] != 0 || dice_.chance(0.8)));
    }
  }

  Margins check(int samples) {
    if (search_.at_lowest_bids(rules_.eligible).empty() || search_.at_lowest_bids(possibly_).empty()) return {};
    RevenueCaps caps(search_, surely_, possibly_, target_);
    for (int split = 0; split < kSplits; ++split) caps.split_once();
    FloorRaiser(search_, possibly_).raise(kNoLimit, last_work());
    for (int t = 0; t < day_.periods(); ++t) {
      const Box box{t, rules_.offers[t].low, rules_.offers[t].high, surely_, possibly_};
      const std::vector<Outcome> outcomes = sample(box, samples);
      check_price_ranges(box, outcomes);
      check_exactness(box, outcomes);
      for (const Outcome& outcome : outcomes) {
        const double stake = money_at_stake(t);
        const double cap = caps.cap(t);
        if (cap > 0 || outcome.net_revenue[target_] > 0)
          note(margins_.revenue_caps, (cap - outcome.net_revenue[target_]) / stake);
        note(margins_.floors, (outcome.cost - search_.floors(possibly_)[t]) / stake);
      }
    }
    if (day_.periods() <= 2 && day_.retailers() <= 3 && day_.has_condition(target_)) check_day(caps);
    return margins_;
  }

 private:
  static void note(double& least, double margin) { least = std::isnan(margin) ? -kNoLimit : std::min(least, margin); }

  [[nodiscard]] std::int64_t allowed_work() const { return std::int64_t{kWorkForEachPeriod} * day_.periods(); }
  [[nodiscard]] std::int64_t last_work() const { return search_.work() + allowed_work(); }
  [[nodiscard]] double price_at_stake(int t) const {
    const Offers& offers = rules_.offers[t];
    return 1 + std::max({std::abs(rules_.import_cost(t)), std::abs(day_.dispatch_price(t)),
                         -std::ranges::min(offers.low), std::ranges::max(offers.high)});
  }
  [[nodiscard]] double money_at_stake(int t) const { return day_.hours() * price_at_stake(t) * flow_scale_mw_; }

  // Ends of intervals are drawn often, since bounds are tightest there.
  std::vector<Outcome> sample(const Box& box, int samples) {
    std::vector<Outcome> outcomes;
    for (int drawn = 0; drawn < samples; drawn += kSamplesForEachAdmission) {
      Admitted admitted = drawn == 0 ? possibly_ : surely_;
      const double share_in = drawn <= kSamplesForEachAdmission ? 0 : dice_.uniform(0, 1);
      for (int i = 0; i < day_.retailers(); ++i) {
        if (possibly_[i] != 0 && dice_.chance(share_in)) admitted[i] = 1;
      }
      std::vector<std::vector<double>> bids{box.low, box.high, box.high};
      bids.back()[target_] = box.low[target_];
      while (bids.size() < kSamplesForEachAdmission) {
        std::vector<double>& next = bids.emplace_back();
        for (int i = 0; i < day_.retailers(); ++i) {
          next.push_back(std::lerp(box.low[i], box.high[i], std::clamp(dice_.uniform(-0.5, 1.5), 0.0, 1.0)));
        }
      }
      std::ranges::move(outcomes_at(day_, search_.lower_level, admitted, box.period, bids),
                        std::back_inserter(outcomes));
    }
    return outcomes;
  }

  /// How far inside a region a clearing's prices lie. It is below -1 if its outputs lie outside.
  [[nodiscard]] double depth_in(const Region& region, int t, const Outcome& outcome) const {
    const double rounding_mw = kOutputRounding * flow_scale_mw_;
    double depth = kNoLimit;
    for (int i = 0; i < day_.retailers(); ++i) {
      const Interval output = region.outputs[proofs_.injection_of(i)];
      const Interval price = region.prices[proofs_.injection_of(i)];
      if (outcome.p_mw[i] < output.low - rounding_mw || outcome.p_mw[i] > output.high + rounding_mw) return -kNoLimit;
      depth = std::min({depth, price.high - outcome.dlmp[i], outcome.dlmp[i] - price.low});
    }
    return depth / price_at_stake(t);
  }

  void check_price_ranges(const Box& box, const std::vector<Outcome>& outcomes) {
    for (int root = 0; root < day_.feeder.roots; ++root) {
      std::vector<Region> regions = proofs_.first_regions(box, root);
      std::erase_if(regions, [&](Region& region) { return !proofs_.narrow(box, region); });
      for (const Outcome& outcome : outcomes) {
        double deepest = -kNoLimit;
        for (const Region& region : regions) deepest = std::max(deepest, depth_in(region, box.period, outcome));
        note(margins_.price_ranges, deepest);
      }
    }
  }

  void check_exactness(const Box& box, const std::vector<Outcome>& outcomes) {
    const bool is_proven = exactness_.prove(std::array{&box}, last_work()).front() != 0;
    const bool is_exact = std::ranges::all_of(outcomes, &Outcome::exact);
    margins_.periods_proven_exact += static_cast<int>(is_proven);
    margins_.periods_not_exact += static_cast<int>(!is_exact);
    margins_.periods_falsely_proven += static_cast<int>(is_proven && !is_exact);
  }

  void check_day(RevenueCaps& caps) {
    double enumerated = kNoLimit;
    for (const Admitted& admitted : admissions_of(day_)) {
      const bool is_in_range = std::ranges::equal(surely_, admitted, std::less_equal()) &&
                               std::ranges::equal(admitted, possibly_, std::less_equal());
      if (!is_in_range) continue;
      const Admitted paid = with(Admitted(admitted.size()), target_);
      enumerated = std::min(enumerated, best_total_on_grid(day_, search_.lower_level, admitted, paid, kGridPoints));
    }
    if (enumerated == kNoLimit) return;
    const double stake = money_at_stake(0) + money_at_stake(day_.periods() - 1);
    const double floor = search_.floor(possibly_);
    caps.tighten(kNoLimit, last_work());
    if (caps.least_total() > floor) note(margins_.paid_day, (enumerated - caps.least_total()) / stake);
    // Without the caps, so that regret alone has to bound the net revenue.
    RegretProof regret_proof(search_, exactness_, surely_, possibly_, target_, std::vector(day_.periods(), kNoLimit));
    const double proven = regret_proof.prove(enumerated + stake * 1e-3, allowed_work(), last_work());
    if (proven > floor) note(margins_.regret, (enumerated - proven) / stake);
  }

  Dice dice_;
  SearchFixture fixture_;
  const Day& day_ = fixture_.day;
  const Rules& rules_ = fixture_.rules;
  SearchState& search_ = fixture_.search;
  const Proofs& proofs_ = *search_.lower_level.proofs();
  const double flow_scale_mw_ = Formulation(day_, Limits::all).layout().total_scale;
  Exactness exactness_{search_};
  int target_ = 0;
  Admitted surely_;
  Admitted possibly_;
  Margins margins_;
};

}  // namespace

void Margins::join(const Margins& other) {
  for (const auto margin :
       {&Margins::price_ranges, &Margins::revenue_caps, &Margins::paid_day, &Margins::floors, &Margins::regret}) {
    this->*margin = std::min(this->*margin, other.*margin);
  }
  periods_proven_exact += other.periods_proven_exact;
  periods_not_exact += other.periods_not_exact;
  periods_falsely_proven += other.periods_falsely_proven;
}

double Margins::least() const { return std::min({price_ranges, revenue_caps, paid_day, floors, regret}); }

Margins check_proofs(const Case& market, std::uint64_t seed, int samples) {
  return market.retailers.empty() ? Margins{} : ProofChecker(market, seed).check(samples);
}

}  // namespace feedermarket::testing
