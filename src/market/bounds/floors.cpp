#include "market/bounds/floors.hpp"

#include <algorithm>
#include <cmath>

#include "market/bounds/price_ranges.hpp"

namespace feedermarket {
namespace {

// A period is left alone if its floor is within this share of the day's total, over the number of periods.
constexpr double kTightEnough = 1e-5;
// Periods that are looser than this share of the loosest are cut in the same round.
constexpr double kLooseEnough = 0.2;
// The work ends if so many rounds take less than this share off what is left to close.
constexpr int kRoundsToShowProgress = 8;
constexpr double kLeastProgress = 0.1;
// A heavier weight on the lower level's cost would magnify its rounding too much.
constexpr double kHeaviestWeight = 1e4;
// How much an injection's width counts towards cutting it, beside how far from its bounds the relaxation has it.
constexpr double kWidthWeight = 0.1;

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
      period.most_dispatch_cost = bench.clearer.most_cost(t);
      period.weight = period.most_dispatch_cost < kNoLimit ? std::min(weight, kHeaviestWeight) : 0;
    }
    for (Region& region : first_regions(bench.clearer.formulation(), period.box, 0)) {
      leaves.push_back({static_cast<int>(periods_.size()), std::move(region), floors[t]});
    }
    periods_.push_back(std::move(period));
  }
  evaluate(std::move(leaves));
}

void FloorRaiser::fill(const Leaf& leaf, double weight, const Formulation& formulation,
                       solver::Problem& problem) const {
  const Box& box = periods_[leaf.period].box;
  std::vector<double> costs = box.low;
  for (int i = 0; i < std::ssize(costs); ++i) costs[i] = rules_.unit_cost(box.period, i, costs[i]) + weight * costs[i];
  formulation.fill(box.period, costs, possibly_, problem);
  problem.price = rules_.import_cost(box.period) + weight * problem.price;
  leaf.region.limit_outputs(problem);
}

// Moving an output off the bound that the relaxation holds it at costs at least its price's distance from its cost. So
// it cannot move far before the total passes what the lowest bids attain.
void FloorRaiser::learn_from(const Task& task, Leaf& leaf) const {
  const solver::Layout& layout = bench_.clearer.formulation().layout();
  const solver::Solution* solution = task.bounding_solution();
  double loosest = 0;
  leaf.injection_to_cut = -1;
  for (int k = 0; k < std::ssize(leaf.region.outputs); ++k) {
    const solver::Injection& source = layout.sources[k];
    Interval& range = leaf.region.outputs[k];
    double inside = 0;
    if (solution != nullptr) {
      const double room = std::max(periods_[leaf.period].attained / rules_.day.hours() - solution->bound, 0.0);
      const double margin =
          task.problem.cost[k] - (source.reactive ? solution->price_q : solution->price_p)[source.node];
      const double output = solution->injection[k];
      if (margin > 0) range.high = std::min(range.high, output + room / margin);
      if (margin < 0) range.low = std::max(range.low, output + room / margin);
      inside = (range.high - output) * (output - range.low);
    }
    const double width = range.high - range.low;
    const double burning = (inside + kWidthWeight * width * width) / source.usable;
    if (burning <= loosest) continue;
    loosest = burning;
    leaf.injection_to_cut = k;
  }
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

  for (const bool is_weighted : {true, false}) {
    std::vector<Leaf*> asked;
    for (Leaf& leaf : leaves) {
      if (!is_weighted || periods_[leaf.period].weight > 0) asked.push_back(&leaf);
    }
    bench_.clearer.run(
        static_cast<int>(asked.size()), Goal::bound,
        [&](int k, const Formulation& of, solver::Problem& problem) {
          const Period& period = periods_[asked[k]->period];
          fill(*asked[k], is_weighted ? period.weight : 0, of, problem);
          return period.box.period;
        },
        [&](int k, const Formulation&, Task& task) {
          Leaf& leaf = *asked[k];
          const Period& period = periods_[leaf.period];
          const double added = is_weighted ? period.weight * period.most_dispatch_cost : 0;
          leaf.floor = std::max(leaf.floor, rules_.day.hours() * (task.bound - added));
          if (!is_weighted) learn_from(task, leaf);
        });
  }
  for (Leaf& leaf : leaves) {
    Period& period = periods_[leaf.period];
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
  double left_to_close = looseness();
  for (int round = 1; bench_.floor(possibly_) < goal && bench_.work() < last_work && !bench_.interrupted(); ++round) {
    if (!cut_lowest_regions()) return;
    if (round % kRoundsToShowProgress != 0) continue;
    const double left = looseness();
    if (left > (1 - kLeastProgress) * left_to_close) return;
    left_to_close = left;
  }
}

}  // namespace feedermarket
