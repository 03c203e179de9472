#include "market/bounds/price_ranges.hpp"

#include <algorithm>
#include <cmath>

#include "market/bounds/multipliers.hpp"

namespace feedermarket {
namespace {

constexpr int kSweeps = 4;
constexpr int kMostRounds = 3;
// A substation's limit that binds is met to within this share of the tree's flows.
constexpr double kSupplyRounding = 1e-5;

class RegionNarrower {
 public:
  RegionNarrower(const Formulation& formulation, const Box& box, Region& region)
      : formulation_(formulation), feeder_(formulation.day().feeder), box_(box), region_(region) {
    formulation.fill(box.period, box.low, box.possibly, possible_);
    formulation.fill(box.period, box.high, box.surely, sure_);
    for (std::size_t k = 0; k < region.outputs.size(); ++k) {
      region.outputs[k] = region.outputs[k].within({possible_.low[k], possible_.high[k]});
    }
  }

  bool run() {
    follow_prices();
    for (int round = 0; round < kMostRounds; ++round) {
      if (is_empty() || !narrow_prices() || is_empty()) return false;
      if (!follow_prices()) break;
    }
    return !is_empty();
  }

 private:
  [[nodiscard]] bool is_empty() const {
    const auto holds_nothing = [](Interval range) { return range.low > range.high; };
    return std::ranges::any_of(region_.outputs, holds_nothing) || std::ranges::any_of(region_.prices, holds_nothing);
  }

  [[nodiscard]] bool is_open(int k) const {
    const int node = formulation_.layout().sources[k].node;
    return feeder_.nodes[node].root == region_.root && region_.outputs[k].magnitude() > 0;
  }

  void narrow_price(int k, Interval to) {
    const auto rounding = [&](double price) {
      return kPriceRounding * (1 + std::abs(possible_.price) + (std::isfinite(price) ? std::abs(price) : 0));
    };
    region_.prices[k] = region_.prices[k].within({to.low - rounding(to.low), to.high + rounding(to.high)});
  }

  /// Returns false if no power flow is left.
  bool narrow_prices() {
    solver::Problem problem = possible_;
    region_.limit_outputs(problem);
    std::vector<NodeRanges> ranges = formulation_.ranges(box_.period, problem);
    hold_substation_at_its_limit(ranges[region_.root].p);
    if (!narrow_ranges(feeder_, ranges, kSweeps)) return false;
    const std::optional<Linearisation> linearisation = Linearisation::within(feeder_, ranges);
    if (!linearisation) return true;

    const std::vector<Interval> factors = linearisation->loss_factors();
    std::vector<LimitInReach> limits = limits_in_reach(formulation_, problem, region_.root, ranges);
    std::optional<Multipliers> multipliers;
    if (!limits.empty()) {
      multipliers.emplace(formulation_, box_, region_, problem, ranges, *linearisation, std::move(limits));
    }
    for (int k = 0; k < std::ssize(region_.outputs); ++k) {
      const solver::Injection& source = formulation_.layout().sources[k];
      if (!is_open(k) || (source.reactive && !multipliers)) continue;
      if (!source.reactive) region_.loss_factors[k] = factors[source.node];
      if (!multipliers) {
        narrow_price(k, times_root_price(factors[source.node]));
        continue;
      }
      // A price's lower end only matters for an output that it could force.
      const bool may_be_forced = source.reactive || sure_.high[k] > 0;
      narrow_price(k, {may_be_forced ? multipliers->lowest_price(k) : -kNoLimit, multipliers->highest_price(k)});
    }
    return true;
  }

  [[nodiscard]] Interval times_root_price(Interval factor) const {
    const bool is_bounded = region_.root_price.magnitude() < kNoLimit;
    return factor.low > 0 || is_bounded ? factor * region_.root_price : kAnyValue;
  }

  void hold_substation_at_its_limit(Interval& supply_mw) const {
    const Substation& terms = formulation_.day().input.substation;
    const double rounding = kSupplyRounding * formulation_.layout().total_scale;
    if (region_.root_price.high < possible_.price) supply_mw.high = -at(terms.export_max_mw, box_.period) + rounding;
    if (region_.root_price.low > possible_.price) supply_mw.low = at(terms.import_max_mw, box_.period) - rounding;
  }

  // Nobody sells below its bid, and whoever is admitted sells all that it has above it. Reactive power has a bid of 0.
  // Returns whether any output was narrowed.
  bool follow_prices() {
    bool narrowed = false;
    for (std::size_t k = 0; k < region_.outputs.size(); ++k) {
      const Interval before = region_.outputs[k];
      Interval& output = region_.outputs[k];
      if (region_.prices[k].high < possible_.cost[k]) output.high = std::min(output.high, sure_.low[k]);
      if (region_.prices[k].low > sure_.cost[k]) output.low = std::max(output.low, sure_.high[k]);
      narrowed = narrowed || output.low != before.low || output.high != before.high;
    }
    return narrowed;
  }

  const Formulation& formulation_;
  const Feeder& feeder_;
  const Box& box_;
  Region& region_;
  solver::Problem possible_;  ///< With all who may be admitted, at their lowest bids.
  solver::Problem sure_;      ///< With those who surely are, at their highest.
};

}  // namespace

bool narrow(const Formulation& formulation, const Box& box, Region& region) {
  return RegionNarrower(formulation, box, region).run();
}

// The other trees' prices are not cut into ranges, so each is narrowed in all of its ranges, and the results joined.
bool narrow_in_every_tree(const Formulation& formulation, const Box& box, Region& region) {
  for (int root = 0; root < formulation.layout().roots; ++root) {
    if (root == region.root) continue;
    std::vector joined(region.outputs.size(), Interval{kNoLimit, -kNoLimit});
    for (Region& other : first_regions(formulation, box, root)) {
      other.outputs = region.outputs;
      if (!narrow(formulation, box, other)) continue;
      std::ranges::transform(joined, other.outputs, joined.begin(), &Interval::hull);
    }
    region.outputs = std::move(joined);
  }
  return narrow(formulation, box, region);
}

int narrowing_work(const Formulation& formulation) {
  constexpr int kForTheEnclosure = 5;
  constexpr int kInjectionsForOneClearing = 4;
  return kForTheEnclosure + static_cast<int>(formulation.layout().sources.size()) / kInjectionsForOneClearing;
}

}  // namespace feedermarket
