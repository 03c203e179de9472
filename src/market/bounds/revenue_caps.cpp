#include "market/bounds/revenue_caps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "market/bounds/price_ranges.hpp"

namespace feedermarket {
namespace {

// A cut is not made if it could take less than this share off a cap.
constexpr double kLeastPromise = 0.004;
// Periods whose caps are looser than this share of the loosest's are cut in the same round.
constexpr double kLooseEnough = 0.2;
// The work ends if so many rounds take less than this share off what is left to close.
constexpr int kRoundsToShowProgress = 12;
constexpr double kLeastProgress = 0.1;

double width(Interval range) { return range.high - range.low; }
double middle(Interval range) { return (range.low + range.high) / 2; }

}  // namespace

RevenueCaps::RevenueCaps(Workbench& bench, const Admitted& surely, const Admitted& possibly, int target)
    : bench_(bench),
      rules_(bench.rules),
      formulation_(bench.clearer.formulation()),
      target_(target),
      injection_(formulation_.active_injection(target)) {
  const int root = rules_.day.feeder.nodes[rules_.day.retailer_node(target)].root;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    const Offers& offers = rules_.offers[t];
    Period& period = periods_.emplace_back(Period{{t, offers.low, offers.high, with(surely, target), possibly}});
    if (offers.available_mw[target] == 0) continue;
    for (const Region& region : bench.regions(t, root)) {
      period.leaves.push_back({region});
      period.leaves.back().cap = cap_of(period.box, period.leaves.back());
    }
  }
}

// One that sells only a part of what it has is paid its own bid.
RevenueCaps::Earnings RevenueCaps::cap_of(const Box& box, const Leaf& leaf) const {
  const double energy_mwh = rules_.day.hours() * leaf.region.outputs[injection_].high;
  if (energy_mwh == 0) return {};
  const double unit_minimum = rules_.offers[box.period].min_unit_revenue[target_];
  const auto surplus_at = [&](double price) { return energy_mwh * std::max(price - unit_minimum, 0.0); };
  const double price = leaf.region.prices[injection_].high;
  const double lowest_bid = box.low[target_] + kPriceRounding * (1 + std::abs(box.low[target_]));
  return {surplus_at(price), surplus_at(leaf.output == Output::part ? std::min(price, lowest_bid) : price)};
}

double RevenueCaps::most(int t, Measure measure) const {
  double highest = 0;
  for (const Leaf& leaf : periods_[t].leaves) highest = std::max(highest, leaf.cap.*measure);
  return highest;
}

double RevenueCaps::day_sum(Measure measure) const {
  double sum = 0;
  for (int t = 0; t < std::ssize(periods_); ++t) sum += most(t, measure);
  return sum;
}

double RevenueCaps::need() const { return rules_.min_revenue(target_) - 2 * kRevenueTolerance; }

// Each unit of money that it gains by its own lifted bid adds one to the generation cost, and more as deviation.
double RevenueCaps::least_extra_cost() const {
  if (day_cap() < need()) return kNoLimit;
  return (1 + rules_.day.input.objective.deviation_weight) * std::max(need() - day_sum(&Earnings::unlifted), 0.0);
}

std::vector<RevenueCaps::Leaf> RevenueCaps::parts_by_output(const Box& box, const Leaf& leaf) const {
  const double available = rules_.offers[box.period].available_mw[target_];
  const double rounding = kPriceRounding * (1 + std::abs(box.low[target_]) + std::abs(box.high[target_]));
  Leaf all = leaf;
  all.output = Output::all;
  all.region.outputs[injection_].low = available;
  all.region.assume_price(injection_, {box.low[target_] - rounding, kNoLimit});
  Leaf part = leaf;
  part.output = Output::part;
  part.region.assume_price(injection_, {box.low[target_] - rounding, box.high[target_] + rounding});
  return {std::move(part), std::move(all)};
}

// The last part is the one that needs narrowing at once. The others keep their parent's ranges until they are on top.
std::vector<RevenueCaps::Leaf> RevenueCaps::parts_of(const Box& box, const Leaf& leaf) const {
  if (leaf.output == Output::any) return parts_by_output(box, leaf);
  if (!leaf.is_narrowed) return {leaf};
  const Region& region = leaf.region;
  const Interval output = region.outputs[injection_];
  const double price = region.prices[injection_].high;
  const Interval factor = region.loss_factors[injection_];
  const Interval root_price = region.root_price;

  // What each kind of cut might take off the cap, as a share of it.
  const double by_output = leaf.output == Output::part ? width(output) / output.high / 2 : 0;
  bool has_sure_rival = false;
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    const Interval other = region.outputs[formulation_.active_injection(i)];
    has_sure_rival = has_sure_rival || (i != target_ && box.surely[i] != 0 && width(other) > 0 &&
                                        box.high[i] < root_price.high * factor.high);
  }
  const bool root_price_counts = has_sure_rival && root_price.low >= 0 && root_price.high < kNoLimit;
  const double by_root_price = root_price_counts ? width(root_price) / root_price.high / 2 : 0;
  const int source = widest_reactive_source(formulation_, region);
  const double by_limits = price < kNoLimit ? std::max(1 - root_price.high * factor.high / price, 0.0) : 1;
  const double by_reactive = source < 0 ? 0 : by_limits + std::min(width(factor), 1.0) / 10;

  std::vector parts{leaf, leaf};
  const double best = std::max({by_output, by_root_price, by_reactive});
  if (best < kLeastPromise) return {};
  if (best == by_output) {
    cut_output(formulation_, box, injection_, parts[0].region, parts[1].region);
  } else if (best == by_root_price) {
    parts[0].region.root_price.high = middle(root_price);
    parts[1].region.root_price.low = middle(root_price);
  } else {
    cut_output(formulation_, box, source, parts[0].region, parts[1].region);
  }
  return parts;
}

bool RevenueCaps::cut_top_regions(const std::vector<int>& periods, Measure measure) {
  std::vector<char> was_cut(periods.size());
  bench_.clearer.workers().run(static_cast<int>(periods.size()), [&](int k, int) {
    Period& period = periods_[periods[k]];
    const auto top = std::ranges::max_element(period.leaves, {}, [&](const Leaf& leaf) { return leaf.cap.*measure; });
    if (top == period.leaves.end() || !top->can_be_cut || top->cap.*measure == 0) return;
    std::vector<Leaf> parts = parts_of(period.box, *top);
    top->can_be_cut = !parts.empty();
    if (parts.empty()) return;
    was_cut[k] = 1;
    period.leaves.erase(top);
    for (Leaf& part : parts) {
      part.is_narrowed = &part == &parts.back();
      if (part.is_narrowed && !narrow(formulation_, period.box, part.region)) continue;
      part.cap = cap_of(period.box, part);
      period.leaves.push_back(std::move(part));
    }
  });
  const std::int64_t cuts = std::ranges::count(was_cut, 1);
  bench_.count_work(cuts * narrowing_work(formulation_));
  return cuts > 0;
}

void RevenueCaps::cut_once() {
  std::vector<int> periods(periods_.size());
  std::iota(periods.begin(), periods.end(), 0);
  cut_top_regions(periods, &Earnings::surplus);
}

// The target does best with few rivals at their highest bids, whether its own bid is its lowest or its highest.
void RevenueCaps::sample_clearings() {
  is_sampled_ = true;
  std::vector<Proposal> proposals;
  for (const Period& period : periods_) {
    if (period.leaves.empty()) continue;
    proposals.push_back({period.box.period, period.box.high});
    proposals.push_back(proposals.back());
    proposals.back().bids[target_] = period.box.low[target_];
  }
  for (const ColumnPtr& column : bench_.clear(periods_[0].box.surely, std::move(proposals))) {
    if (!column) continue;
    Period& period = periods_[column->period];
    const double earned = surplus(rules_, *column, target_);
    const double lift = is_full(rules_, *column, target_) ? 0 : column->bids[target_] - period.box.low[target_];
    period.attained.surplus = std::max(period.attained.surplus, earned);
    period.attained.unlifted =
        std::max(period.attained.unlifted, earned - rules_.day.hours() * lift * column->p_mw[target_]);
  }
}

void RevenueCaps::tighten(double goal, std::int64_t last_work) {
  if (least_extra_cost() >= goal) return;
  if (!is_sampled_) sample_clearings();
  Earnings attained;
  for (const Period& period : periods_) {
    attained.surplus += period.attained.surplus;
    attained.unlifted += period.attained.unlifted;
  }
  if (attained.unlifted >= need()) return;
  const Measure measure = attained.surplus < need() ? &Earnings::surplus : &Earnings::unlifted;
  const double floor = attained.surplus < need() ? need() : attained.unlifted;

  double left_to_close = kNoLimit;
  for (int round = 1; least_extra_cost() < goal && bench_.work() < last_work && !bench_.interrupted(); ++round) {
    std::vector<double> looseness;
    for (int t = 0; t < std::ssize(periods_); ++t) {
      const std::vector<Leaf>& leaves = periods_[t].leaves;
      const auto top = std::ranges::max_element(leaves, {}, [&](const Leaf& leaf) { return leaf.cap.*measure; });
      const bool is_open = top != leaves.end() && top->can_be_cut;
      looseness.push_back(is_open ? top->cap.*measure - periods_[t].attained.*measure : 0);
    }
    const double loosest = std::ranges::max(looseness);
    std::vector<int> loose;
    for (int t = 0; t < std::ssize(periods_); ++t) {
      if (looseness[t] > 0 && looseness[t] >= kLooseEnough * loosest) loose.push_back(t);
    }
    if (loose.empty()) return;
    cut_top_regions(loose, measure);
    if (round % kRoundsToShowProgress != 0) continue;
    const double left = day_sum(measure) - floor;
    if (left > (1 - kLeastProgress) * left_to_close) return;
    left_to_close = left;
  }
}

}  // namespace feedermarket
