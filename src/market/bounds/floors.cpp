#include "market/bounds/floors.hpp"

#include <algorithm>
#include <cmath>

#include "market/bounds/patience.hpp"
#include "market/bounds/price_ranges.hpp"

namespace feedermarket {
namespace {

// A period is left alone if its floor is within this share of the day's total, over the number of periods.
constexpr double kTightEnough = 1e-5;
// A heavier weight on the lower level's cost would magnify its rounding too much.
constexpr double kHeaviestWeight = 1e4;
// How much an injection's width counts towards cutting it, beside how far from its bounds the relaxation has it.
constexpr double kWidthWeight = 0.1;
// Where nothing is burnt, what counts is whether the lower level would buy. Beside a seller that it might not buy
// from, these weigh the widths of the other sellers and of reactive power.
constexpr double kSellerWeight = 0.5;
constexpr double kReactiveWeight = 0.1;

}  // namespace

FloorRaiser::FloorRaiser(Workbench& bench, const Admitted& possibly)
    : bench_(bench), rules_(bench.rules), possibly_(possibly) {
  const Plan lowest{possibly, bench.at_lowest_bids(possibly)};
  const std::vector<double>& floors = bench.floors(possibly);
  const double tight_enough = kTightEnough * std::max(1.0, std::abs(lowest.total())) / rules_.day.periods();
  std::vector<Leaf> leaves;
  for (const ColumnPtr& column : lowest.columns) {
    const int t = column->period;
    if (column->cost - floors[t] <= tight_enough) continue;
    Period period{{t, rules_.offers[t].low, rules_.offers[t].high, rules_.must_be_admitted(), possibly}, column->cost};
    const double weight = -rules_.import_cost(t) / rules_.day.dispatch_price(t);
    if (weight > 0) {
      period.most_dispatch_cost = rules_.day.hours() * bench.clearer.most_cost(t);
      period.weight = period.most_dispatch_cost < kNoLimit ? std::min(weight, kHeaviestWeight) : 0;
    }
    for (Region& region : first_regions(bench.clearer.formulation(), period.box, 0)) {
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

int FloorRaiser::injection_to_cut(const RegionFloor& floor, const Leaf& leaf) const {
  const Formulation& formulation = bench_.clearer.formulation();
  std::vector<double> weights(leaf.region.outputs.size(), kReactiveWeight);
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    const int k = formulation.active_injection(i);
    weights[k] = leaf.region.prices[k].low < periods_[leaf.period].box.low[i] ? 1 : kSellerWeight;
  }
  int chosen = -1;
  double loosest = 0;
  for (int k = 0; k < std::ssize(weights); ++k) {
    const Interval range = leaf.region.outputs[k];
    const double width = range.high - range.low;
    const double inside = floor.outputs.empty() ? 0 : (range.high - floor.outputs[k]) * (floor.outputs[k] - range.low);
    const double size = floor.burns_nothing ? weights[k] * width : inside + kWidthWeight * width * width;
    const double looseness = size / formulation.layout().sources[k].usable;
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
  const Formulation& formulation = bench_.clearer.formulation();
  bench_.clearer.workers().run(static_cast<int>(leaves.size()), [&](int k, int) {
    Leaf& leaf = leaves[k];
    if (!narrow_in_every_tree(formulation, periods_[leaf.period].box, leaf.region)) leaf.floor = kNoLimit;
  });
  bench_.count_work(std::ssize(leaves) * narrowing_work(formulation) * formulation.layout().roots);
  std::erase_if(leaves, [](const Leaf& leaf) { return leaf.floor == kNoLimit; });

  std::vector<FloorQuery> queries;
  for (const Leaf& leaf : leaves) {
    const Period& period = periods_[leaf.period];
    queries.push_back({&period.box, &leaf.region});
    if (period.weight > 0) queries.push_back({&period.box, &leaf.region, period.weight});
  }
  const std::vector<RegionFloor> floors = floors_of_regions(bench_, queries);
  auto answer = floors.begin();
  for (Leaf& leaf : leaves) {
    Period& period = periods_[leaf.period];
    const RegionFloor& plain = *answer++;
    leaf.floor = std::max(leaf.floor, plain.least);
    if (period.weight > 0)
      leaf.floor = std::max(leaf.floor, answer++->least - period.weight * period.most_dispatch_cost);
    shrink(plain, leaf);
    leaf.injection_to_cut = injection_to_cut(plain, leaf);
    if (leaf.floor < period.attained) period.leaves.push_back(std::move(leaf));
  }
  for (const Period& period : periods_) bench_.raise_floor(possibly_, period.box.period, floor_of(period));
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

bool FloorRaiser::cut_lowest_regions() {
  double loosest = 0;
  for (const Period& period : periods_) loosest = std::max(loosest, period.attained - floor_of(period));
  std::vector<Leaf> halves;
  for (Period& period : periods_) {
    const auto lowest = std::ranges::min_element(period.leaves, {}, &Leaf::floor);
    if (lowest == period.leaves.end() || lowest->injection_to_cut < 0) continue;
    if (period.attained - lowest->floor < kLooseEnough * loosest) continue;
    const int k = lowest->injection_to_cut;
    Leaf lower = std::move(*lowest);
    period.leaves.erase(lowest);
    Leaf upper = lower;
    cut_output(bench_.clearer.formulation(), period.box, k, lower.region, upper.region);
    halves.push_back(std::move(lower));
    halves.push_back(std::move(upper));
  }
  if (halves.empty()) return false;
  evaluate(std::move(halves));
  return true;
}

void FloorRaiser::raise(double goal, std::int64_t last_work) {
  Patience patience;
  while (bench_.floor(possibly_) < goal && bench_.work() < last_work && !bench_.interrupted()) {
    if (patience.has_run_out(looseness()) || !cut_lowest_regions()) return;
  }
}

}  // namespace feedermarket
