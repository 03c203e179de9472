#include "market/bounds/floors.hpp"

#include <algorithm>
#include <cmath>

#include "market/bounds/patience.hpp"
#include "model/gap.hpp"

namespace feedermarket {
namespace {

// A period is left alone if its floor is within this share of the day's total, over the number of periods.
constexpr double kTightEnough = 1e-5;
// A heavier weight on the lower level's cost would magnify its rounding too much.
constexpr double kHeaviestCostWeight = 1e4;
// How much an injection's width counts towards splitting it, beside how far from its bounds the relaxation has it.
constexpr double kWidthWeight = 0.1;
// Where nothing is burnt, what counts is whether the lower level would buy. Beside a seller that it might not buy
// from, these weigh the widths of the other sellers and of reactive power.
constexpr double kSellerWeight = 0.5;
constexpr double kReactiveWeight = 0.1;

}  // namespace

FloorRaiser::FloorRaiser(SearchState& search, const Admitted& possibly)
    : search_(search), rules_(search.rules), proofs_(*search.lower_level.proofs()), possibly_(possibly) {
  const Plan lowest{possibly, search.at_lowest_bids(possibly)};
  const std::vector<double>& floors = search.floors(possibly);
  const double tight_enough = kTightEnough * gap_scale(lowest.total()) / rules_.day.periods();
  std::vector<Leaf> leaves;
  for (const ColumnPtr& column : lowest.columns) {
    const int t = column->period;
    if (column->cost - floors[t] <= tight_enough) continue;
    Period period{{t, rules_.offers[t].low, rules_.offers[t].high, rules_.must_be_admitted(), possibly}, column->cost};
    const double weight = -rules_.import_cost(t) / rules_.day.dispatch_price(t);
    if (weight > 0) {
      period.most_dispatch_cost = rules_.day.hours() * proofs_.most_cost(t);
      period.weight = period.most_dispatch_cost < kNoLimit ? std::min(weight, kHeaviestCostWeight) : 0;
    }
    for (Region& region : proofs_.first_regions(period.box, 0)) {
      leaves.push_back({static_cast<int>(periods_.size()), std::move(region), floors[t]});
    }
    periods_.push_back(std::move(period));
  }
  evaluate(std::move(leaves));
}

// An output cannot move far from where the relaxation has it before the total passes what the lowest bids attain.
void FloorRaiser::shrink(const RegionFloor& floor, Leaf& leaf) const {
  const double room = std::max(periods_[leaf.period].attained - floor.least, 0.0);
  for (std::size_t k = 0; k < floor.outputs.size(); ++k) {
    Interval& range = leaf.region.outputs[k];
    const double furthest = floor.outputs[k] + room / floor.slopes[k];
    if (floor.slopes[k] > 0) range.high = std::clamp(furthest, range.low, range.high);
    if (floor.slopes[k] < 0) range.low = std::clamp(furthest, range.low, range.high);
  }
}

int FloorRaiser::injection_to_split(const RegionFloor& floor, const Leaf& leaf) const {
  std::vector<double> weights(leaf.region.outputs.size(), kReactiveWeight);
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    const int k = proofs_.injection_of(i);
    weights[k] = leaf.region.prices[k].low < periods_[leaf.period].box.low[i] ? 1 : kSellerWeight;
  }
  int chosen = -1;
  double loosest = 0;
  for (int k = 0; k < std::ssize(weights); ++k) {
    const Interval range = leaf.region.outputs[k];
    const double width = range.high - range.low;
    const double inside = floor.outputs.empty() ? 0 : (range.high - floor.outputs[k]) * (floor.outputs[k] - range.low);
    const double size = floor.burns_nothing ? weights[k] * width : inside + kWidthWeight * width * width;
    const double looseness = size / proofs_.injections()[k].usable;
    if (looseness <= loosest) continue;
    loosest = looseness;
    chosen = k;
  }
  return chosen;
}

// No clearing costs the lower level more than the one without retailers. So adding any multiple of the difference to
// the total keeps a floor. At a negative price under a carbon price, that stops the floor from saving losses which the
// lower level would rather have.
void FloorRaiser::evaluate(std::vector<Leaf> leaves) {
  search_.workers.run(static_cast<int>(leaves.size()), [&](int k, int) {
    Leaf& leaf = leaves[k];
    const bool holds_a_clearing =
        narrow_in_every_tree(proofs_, rules_.day.feeder.roots, periods_[leaf.period].box, leaf.region);
    if (!holds_a_clearing) leaf.floor = kNoLimit;
  });
  search_.count_work(std::ssize(leaves) * proofs_.narrowing_work() * rules_.day.feeder.roots);
  std::erase_if(leaves, [](const Leaf& leaf) { return leaf.floor == kNoLimit; });

  std::vector<FloorQuery> queries;
  for (const Leaf& leaf : leaves) {
    const Period& period = periods_[leaf.period];
    queries.push_back({&period.box, &leaf.region});
    if (period.weight > 0) queries.push_back({&period.box, &leaf.region, period.weight});
  }
  const std::vector<RegionFloor> floors = floors_of_regions(search_, queries);
  auto answer = floors.begin();
  for (Leaf& leaf : leaves) {
    Period& period = periods_[leaf.period];
    const RegionFloor& plain = *answer++;
    leaf.floor = std::max(leaf.floor, plain.least);
    if (period.weight > 0) {
      const RegionFloor& weighted = *answer++;
      leaf.floor = std::max(leaf.floor, weighted.least - period.weight * period.most_dispatch_cost);
    }
    shrink(plain, leaf);
    leaf.injection_to_split = injection_to_split(plain, leaf);
    if (leaf.floor < period.attained) period.leaves.push_back(std::move(leaf));
  }
  for (const Period& period : periods_) search_.raise_floor(possibly_, period.box.period, floor_of(period));
}

double FloorRaiser::floor_of(const Period& period) {
  double lowest = period.attained;
  for (const Leaf& leaf : period.leaves) lowest = std::min(lowest, leaf.floor);
  return lowest;
}

double FloorRaiser::looseness() const {
  double sum = 0;
  for (const Period& period : periods_) sum += period.attained - floor_of(period);
  return sum;
}

bool FloorRaiser::split_lowest_regions() {
  double loosest = 0;
  for (const Period& period : periods_) loosest = std::max(loosest, period.attained - floor_of(period));
  std::vector<Leaf> halves;
  for (Period& period : periods_) {
    const auto lowest = std::ranges::min_element(period.leaves, {}, &Leaf::floor);
    if (lowest == period.leaves.end() || lowest->injection_to_split < 0) continue;
    if (period.attained - lowest->floor < kLooseEnough * loosest) continue;
    const int k = lowest->injection_to_split;
    Leaf lower = std::move(*lowest);
    period.leaves.erase(lowest);
    Leaf upper = lower;
    split_output(rules_.day, proofs_, period.box, k, lower.region, upper.region);
    halves.push_back(std::move(lower));
    halves.push_back(std::move(upper));
  }
  if (halves.empty()) return false;
  evaluate(std::move(halves));
  return true;
}

void FloorRaiser::raise(double goal, std::int64_t last_work) {
  Patience patience;
  while (search_.floor(possibly_) < goal && search_.may_work_until(last_work)) {
    const bool has_stalled = patience.has_run_out(looseness());
    if (has_stalled) return;
    const bool has_split = split_lowest_regions();
    if (!has_split) return;
  }
}

}  // namespace feedermarket
