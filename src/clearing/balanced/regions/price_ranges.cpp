#include "clearing/balanced/regions/price_ranges.hpp"

#include <algorithm>
#include <cmath>

#include "clearing/balanced/regions/multipliers.hpp"

namespace feedermarket {
namespace {

constexpr int kSweeps = 4;
constexpr int kMostRounds = 3;
// A substation's limit that binds is met to within this share of the tree's flows.
constexpr double kSupplyRounding = 1e-5;

class RegionNarrower {
 public:
  RegionNarrower(const Formulation& formulation, const Box& box, Region& region)
      : formulation_(formulation),
        feeder_(formulation.feeder()),
        box_(box),
        region_(region),
        demand_(formulation, box.period) {
    fill_without_flexible_demand(formulation, box.period, box.low, box.possibly, possible_);
    fill_without_flexible_demand(formulation, box.period, box.high, box.surely, sure_);
    for (std::size_t k = 0; k < region.outputs.size(); ++k) {
      region.outputs[k] = region.outputs[k].within({possible_.low[k], possible_.high[k]});
    }
  }

  bool run() {
    follow_prices();
    for (int round = 0; round < kMostRounds; ++round) {
      if (region_.is_empty()) return false;
      const bool has_power_flow = narrow_prices();
      if (!has_power_flow || region_.is_empty()) return false;
      const bool outputs_narrowed = follow_prices();
      if (!outputs_narrowed) break;
    }
    return !region_.is_empty();
  }

 private:
  void narrow_price(int k, Interval to) {
    const auto rounding = [&](double price) { return price_rounding(formulation_.day(), box_.period, price); };
    region_.prices[k] = region_.prices[k].within({to.low - rounding(to.low), to.high + rounding(to.high)});
  }

  /// Returns false if no power flow is left.
  bool narrow_prices() {
    solver::Problem problem = possible_;
    limit_outputs(region_, problem);
    std::vector<NodeRanges> ranges = formulation_.ranges(box_.period, problem);
    demand_.add_to(ranges);
    hold_substation_at_its_limit(ranges[region_.root].p);
    if (!narrow_ranges(feeder_, ranges, kSweeps)) return false;
    follow_flows(ranges);
    const std::optional<Linearisation> linearisation = Linearisation::within(feeder_, ranges);
    if (!linearisation) return true;

    const LossFactors factors = linearisation->loss_factors();
    std::vector<LimitInReach> limits = limits_in_reach(formulation_, problem, region_.root, ranges);
    std::optional<Multipliers> multipliers;
    if (!limits.empty()) {
      multipliers.emplace(formulation_, box_, region_, problem, demand_, ranges, *linearisation, std::move(limits));
    }
    for (int k = 0; k < std::ssize(region_.outputs); ++k) {
      const solver::Injection& injection = formulation_.layout().injections[k];
      if (!is_live(formulation_, region_, k)) continue;
      region_.loss_factors[k] = (injection.reactive ? factors.per_mvar : factors.per_mw)[injection.node];
      if (!multipliers) {
        narrow_price(k, times_root_price(region_.loss_factors[k]));
        continue;
      }
      // A price's lower end only matters for an output that it could force, or for a bid that must be lifted to it.
      const bool may_be_forced = injection.reactive || sure_.high[k] > 0 || region_.outputs[k].low > 0;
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

  // What a bus receives, less what it passes on, is its demand less its injections.
  void follow_flows(const std::vector<NodeRanges>& ranges) {
    const solver::Layout& layout = formulation_.layout();
    const Interval rounding = kSupplyRounding * layout.total_scale * Interval{-1, 1};
    std::vector<Interval> injected_mw(feeder_.size());
    for (int j = 0; j < feeder_.size(); ++j) {
      const Node& node = feeder_.nodes[j];
      const NodeRanges& own = ranges[j];
      injected_mw[j] = injected_mw[j] + demand_.mw(possible_, j) + node.g * own.v + node.r * own.l - own.p;
      if (node.parent >= 0) injected_mw[node.parent] = injected_mw[node.parent] + own.p;
    }
    for (int j = 0; j < feeder_.size(); ++j) {
      const solver::Layout::Node& node = layout.nodes[j];
      Interval all;
      for (int k = node.first_injection; k < node.end_injection; ++k) {
        if (!layout.injections[k].reactive) all = all + region_.outputs[k];
      }
      for (int k = node.first_injection; k < node.end_injection; ++k) {
        if (!formulation_.is_retailers(k)) continue;
        Interval& output = region_.outputs[k];
        const Interval others{all.low - output.low, all.high - output.high};
        output = output.within(injected_mw[j] - others + rounding);
      }
    }
  }

  // Nobody sells below its bid, and whoever is admitted sells all that it has above it. Reactive power has a bid of 0.
  // Returns whether any output was narrowed.
  bool follow_prices() {
    bool narrowed = false;
    for (int k = 0; k < std::ssize(region_.outputs); ++k) {
      const Interval before = region_.outputs[k];
      Interval& output = region_.outputs[k];
      if (region_.prices[k].high < possible_.cost[k]) output.high = std::min(output.high, sure_.low[k]);
      if (region_.prices[k].low > sure_.cost[k]) output.low = std::max(output.low, sure_.high[k]);
      follow_output(k);
      narrowed = narrowed || output.low != before.low || output.high != before.high;
    }
    return narrowed;
  }

  // The other way round: one that surely sells, or surely holds some back, says where its price is.
  void follow_output(int k) {
    const Interval output = region_.outputs[k];
    if (formulation_.layout().injections[k].reactive || !is_live(formulation_, region_, k)) return;
    const auto rounding = [&](double bid) { return price_rounding(formulation_.day(), box_.period, bid); };
    if (output.low > 0) region_.assume_price(k, {possible_.cost[k] - rounding(possible_.cost[k]), kNoLimit});
    if (output.high < sure_.high[k]) region_.assume_price(k, {-kNoLimit, sure_.cost[k] + rounding(sure_.cost[k])});
  }

  const Formulation& formulation_;
  const Feeder& feeder_;
  const Box& box_;
  Region& region_;
  FlexibleDemand demand_;
  solver::Problem possible_;  ///< With all who may be admitted, at their lowest bids.
  solver::Problem sure_;      ///< With those who surely are, at their highest.
};

}  // namespace

bool narrow_region(const Formulation& formulation, const Box& box, Region& region) {
  return RegionNarrower(formulation, box, region).run();
}

void limit_outputs(const Region& region, solver::Problem& problem) {
  for (std::size_t k = 0; k < region.outputs.size(); ++k) {
    problem.low[k] = region.outputs[k].low;
    problem.high[k] = region.outputs[k].high;
  }
}

}  // namespace feedermarket
