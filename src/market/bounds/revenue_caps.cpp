#include "market/bounds/revenue_caps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "market/bounds/patience.hpp"

namespace feedermarket {
namespace {

// A split is not made if it could take less than this share off a cap.
constexpr double kLeastPromise = 0.001;
// About this share of a loss factor's range is owed to the ranges of reactive power.
constexpr double kReactiveShare = 0.1;
// What splitting a region whose floor rests on burnt power is taken to promise.
constexpr double kBurningPromise = 0.05;
// Some rounds are guided by this many times the best weight.
constexpr double kHeavier = 5;
// A sale of less than this share of what the target has is not worth knowing more exactly for being small.
constexpr double kSmallSale = 0.3;
// A bid this share of the wholesale price still sells before imports.
constexpr double kUndercutting = 0.97;

double width(Interval range) { return range.high - range.low; }

}  // namespace

RevenueCaps::RevenueCaps(SearchState& search, const Admitted& surely, const Admitted& possibly, int target)
    : search_(search),
      rules_(search.rules),
      proofs_(*search.lower_level.proofs()),
      target_(target),
      injection_(proofs_.injection_of(target)) {
  const int root = rules_.day.feeder.nodes[rules_.day.terminal_of(target)].root;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    const Offers& offers = rules_.offers[t];
    Period& period = periods_.emplace_back(Period{{t, offers.low, offers.high, with(surely, target), possibly}});
    period.floor = search.floors(possibly)[t];
    for (const Region& region : search.regions(t, root)) {
      if (region.outputs[injection_].high > 0) period.leaves.push_back({region});
      if (region.outputs[injection_].low > 0) continue;
      period.leaves.push_back({.region = region, .sale = Sale::none, .is_narrowed = false});
      period.leaves.back().region.outputs[injection_].high = 0;
    }
    for (Leaf& leaf : period.leaves) leaf.corners = corners_of(period, leaf);
  }
}

double first_day_cap(SearchState& search, int target) {
  const Day& day = search.rules.day;
  const int k = search.lower_level.proofs()->injection_of(target);
  double sum = 0;
  for (int t = 0; t < day.periods(); ++t) {
    double most = 0;
    for (const Region& region : search.regions(t, day.feeder.nodes[day.terminal_of(target)].root)) {
      if (region.outputs[k].high == 0) continue;
      most = std::max(most, region.outputs[k].high * (region.prices[k].high - day.min_unit_revenue(target, t)));
    }
    sum += day.hours() * most;
  }
  return sum;
}

double RevenueCaps::need() const { return need_in_proofs(rules_, target_); }

/// What a bid adds to the total beyond the lowest one, which is all that the floor counts.
double RevenueCaps::lifting_cost(const Box& box, int i, double bid, double output_mw) const {
  const double lifted = std::max(bid - 2 * price_rounding(rules_.day, box.period, bid), box.low[i]);
  return rules_.day.hours() * output_mw *
         (rules_.unit_cost(box.period, i, lifted) - rules_.unit_cost(box.period, i, box.low[i]));
}

// Whoever sells only a part of what it has is paid its own bid. The score is linear in the target's price and in its
// output, so it is lowest at a corner of their ranges, or at the output where one floor passes the other.
std::vector<Tradeoff> RevenueCaps::corners_of(const Period& period, const Leaf& leaf) const {
  const Box& box = period.box;
  const Offers& offers = rules_.offers[box.period];
  double rivals_cost = 0;
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    const int k = proofs_.injection_of(i);
    const Interval output = leaf.region.outputs[k];
    if (i == target_ || output.low <= 0 || output.high >= offers.available_mw[i]) continue;
    rivals_cost += lifting_cost(box, i, std::max(leaf.region.prices[k].low, box.low[i]), output.low);
  }
  const Interval output = leaf.region.outputs[injection_];
  const Interval prices = leaf.region.prices[injection_];
  std::vector<Tradeoff> corners;
  std::vector outputs_mw{output.low, output.high};
  const double crossing_mw = (period.floor - leaf.floor) / leaf.slope;
  if (output.low < crossing_mw && crossing_mw < output.high) outputs_mw.push_back(crossing_mw);
  for (const double output_mw : outputs_mw) {
    const double dispatch_cost = std::max(period.floor, leaf.floor + leaf.slope * output_mw);
    for (const double price : {std::min(std::max(prices.low, box.low[target_]), prices.high), prices.high}) {
      const double own_cost = leaf.sale == Sale::part ? lifting_cost(box, target_, price, output_mw) : 0;
      const double margin = output_mw > 0 ? price - offers.min_unit_revenue[target_] : 0;
      corners.push_back({dispatch_cost + rivals_cost + own_cost, rules_.day.hours() * output_mw * margin});
    }
  }
  return corners;
}

double RevenueCaps::cap(int t) const {
  double highest = 0;
  for (const Leaf& leaf : periods_[t].leaves) {
    for (const Tradeoff& corner : leaf.corners) highest = std::max(highest, corner.net_revenue);
  }
  return highest;
}

double RevenueCaps::day_cap() const {
  double sum = 0;
  for (int t = 0; t < std::ssize(periods_); ++t) sum += cap(t);
  return sum;
}

WeightedBound RevenueCaps::bound() const {
  std::vector<std::vector<Tradeoff>> by_period(periods_.size());
  for (std::size_t t = 0; t < periods_.size(); ++t) {
    for (const Leaf& leaf : periods_[t].leaves) std::ranges::copy(leaf.corners, std::back_inserter(by_period[t]));
  }
  return best_weighted_bound(by_period, need());
}

double RevenueCaps::least_total() const {
  std::vector<Groups> by_period;
  for (const Period& period : periods_) {
    std::map<Sale, std::vector<Tradeoff>> by_sale;
    for (const Leaf& leaf : period.leaves) std::ranges::copy(leaf.corners, std::back_inserter(by_sale[leaf.sale]));
    Groups& groups = by_period.emplace_back();
    for (auto& [sale, corners] : by_sale) groups.push_back(std::move(corners));
  }
  return best_bound_without_mixing(std::move(by_period), need());
}

std::vector<RevenueCaps::Leaf> RevenueCaps::parts_by_sale(const Box& box, const Leaf& leaf) const {
  const double lowest = box.low[target_] - price_rounding(rules_.day, box.period, box.low[target_]);
  const double highest = box.high[target_] + price_rounding(rules_.day, box.period, box.high[target_]);
  Leaf all = leaf;
  all.sale = Sale::all;
  all.region.outputs[injection_].low = rules_.offers[box.period].available_mw[target_];
  all.region.assume_price(injection_, {lowest, kNoLimit});
  Leaf part = leaf;
  part.sale = Sale::part;
  part.region.assume_price(injection_, {lowest, highest});
  return {std::move(part), std::move(all)};
}

// The last part is the one that needs narrowing at once. The others keep their parent's ranges until they are lowest.
std::vector<RevenueCaps::Leaf> RevenueCaps::parts_of(const Box& box, const Leaf& leaf, double weight) const {
  if (leaf.sale == Sale::some) return parts_by_sale(box, leaf);
  const bool floors_count = weight < kGuidingWeight;
  if (!leaf.is_narrowed || (floors_count && !leaf.has_own_floor)) return {leaf};
  const Region& region = leaf.region;
  const Interval output = region.outputs[injection_];
  const double price = region.prices[injection_].high;
  const Interval factor = region.loss_factors[injection_];
  const Interval root_price = region.root_price;

  // What each kind of split might take off the cap, as a share of it.
  const double output_scale_mw = std::max(output.high, kSmallSale * rules_.offers[box.period].available_mw[target_]);
  const double by_output = leaf.sale == Sale::part ? width(output) / output_scale_mw / 2 : 0;
  bool price_moves_a_rival = false;
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    const Interval other = region.outputs[proofs_.injection_of(i)];
    const bool may_be_forced = box.surely[i] != 0 && width(other) > 0 && box.high[i] < root_price.high * factor.high;
    const bool pays_to_lift = other.low > 0 && floors_count;
    price_moves_a_rival = price_moves_a_rival || (i != target_ && (may_be_forced || pays_to_lift));
  }
  const bool root_price_counts = price_moves_a_rival && root_price.low >= 0 && root_price.high < kNoLimit;
  const double by_root_price = root_price_counts && width(root_price) > 0 ? width(root_price) / root_price.high / 2 : 0;
  const int widest = widest_injection(proofs_, region);
  const double price_without_limits = (factor * root_price).high;
  const double price_scale = std::max({std::abs(price), std::abs(price_without_limits), 1.0});
  const double by_limits = price < kNoLimit ? std::max(price - price_without_limits, 0.0) / price_scale : 1;
  const double by_prices = leaf.sale == Sale::none ? 0 : by_limits + kReactiveShare * std::min(width(factor), 1.0);
  const double by_widest = widest < 0 ? 0 : by_prices + (leaf.burns && floors_count ? kBurningPromise : 0);

  std::vector parts{leaf, leaf};
  for (Leaf& part : parts) part.has_own_floor = false;
  const double best = std::max({by_output, by_root_price, by_widest});
  if (!(best >= kLeastPromise)) return {};
  if (best == by_root_price) {
    parts[0].region.root_price.high = std::midpoint(root_price.low, root_price.high);
    parts[1].region.root_price.low = parts[0].region.root_price.high;
  } else {
    split_output(rules_.day, proofs_, box, best == by_output ? injection_ : widest, parts[0].region, parts[1].region);
  }
  return parts;
}

std::vector<RevenueCaps::Leaf>::iterator RevenueCaps::lowest_leaf(Period& period, double weight) {
  return std::ranges::min_element(period.leaves, {},
                                  [&](const Leaf& leaf) { return lowest_score(leaf.corners, weight); });
}

void RevenueCaps::split_lowest_regions(const std::vector<int>& periods, double weight) {
  std::vector<char> was_split(periods.size());
  search_.workers.run(static_cast<int>(periods.size()), [&](int k, int) {
    Period& period = periods_[periods[k]];
    const auto lowest = lowest_leaf(period, weight);
    if (lowest == period.leaves.end() || !lowest->can_be_split) return;
    std::vector<Leaf> parts = parts_of(period.box, *lowest, weight);
    // With no split left to lower its cap, it may still have one to raise its floor.
    lowest->can_be_split = !parts.empty() || (weight >= kGuidingWeight && (lowest->burns || !lowest->has_own_floor));
    if (parts.empty()) return;
    was_split[k] = 1;
    period.leaves.erase(lowest);
    for (Leaf& part : parts) {
      part.is_narrowed = &part == &parts.back();
      const bool may_hold_a_clearing =
          part.is_narrowed ? proofs_.narrow(period.box, part.region) : !part.region.is_empty();
      if (!may_hold_a_clearing) continue;
      part.corners = corners_of(period, part);
      period.leaves.push_back(std::move(part));
    }
  });
  search_.count_work(std::ssize(periods) * proofs_.narrowing_work());
  if (weight >= kGuidingWeight) return;
  std::vector<int> split_periods;
  for (std::size_t k = 0; k < periods.size(); ++k) {
    if (was_split[k] != 0 && !periods_[periods[k]].leaves.empty()) split_periods.push_back(periods[k]);
  }
  find_floors(split_periods);
}

/// Of each period's newest leaf.
void RevenueCaps::find_floors(const std::vector<int>& periods) {
  if (!proofs_.bounds_costs()) {
    for (const int t : periods) periods_[t].leaves.back().has_own_floor = true;
    return;
  }
  std::vector<FloorQuery> queries;
  queries.reserve(periods.size());
  for (const int t : periods) queries.push_back({&periods_[t].box, &periods_[t].leaves.back().region});
  const std::vector<RegionFloor> floors = floors_of_regions(search_, queries);
  for (std::size_t k = 0; k < periods.size(); ++k) {
    Period& period = periods_[periods[k]];
    Leaf& leaf = period.leaves.back();
    leaf.has_own_floor = true;
    leaf.burns = !floors[k].burns_nothing;
    if (floors[k].least == kNoLimit) period.leaves.pop_back();
    if (floors[k].slopes.empty()) continue;
    leaf.slope = floors[k].slopes[injection_];
    leaf.floor = floors[k].least - leaf.slope * floors[k].outputs[injection_];
    leaf.corners = corners_of(period, leaf);
  }
}

void RevenueCaps::split_once() {
  std::vector<int> periods;
  for (int t = 0; t < std::ssize(periods_); ++t) {
    if (cap(t) > 0) periods.push_back(t);
  }
  split_lowest_regions(periods, kGuidingWeight);
}

// The target earns most with few rivals at their highest bids, and the day costs least with all at their lowest.
void RevenueCaps::sample_clearings() {
  std::vector<Proposal> proposals;
  for (Period& period : periods_) {
    const Box& box = period.box;
    if (std::ranges::all_of(period.leaves, [](const Leaf& leaf) { return leaf.sale == Sale::none; })) {
      period.attained = {{period.floor, 0}};
      continue;
    }
    const double undercutting = kUndercutting * rules_.day.dispatch_price(box.period);
    for (const double bid : {box.low[target_], box.high[target_], undercutting}) {
      if (bid < box.low[target_] || bid > box.high[target_]) continue;
      for (const std::vector<double>* rivals : {&box.low, &box.high}) {
        proposals.push_back({box.period, *rivals});
        proposals.back().bids[target_] = bid;
      }
    }
  }
  for (const Admitted& admitted : std::set{periods_[0].box.surely, periods_[0].box.possibly}) {
    for (const ColumnPtr& column : search_.clear(admitted, proposals)) {
      if (column) periods_[column->period].attained.push_back({column->cost, net_revenue(rules_, *column, target_)});
    }
  }
}

void RevenueCaps::tighten(double goal, std::int64_t last_work) {
  if (bound().value >= goal) return;
  sample_clearings();
  std::vector<std::vector<Tradeoff>> attained;
  attained.reserve(periods_.size());
  for (const Period& period : periods_) attained.push_back(period.attained);
  const WeightedBound reachable = best_weighted_bound(attained, need());
  if (reachable.weight == 0 && reachable.value < kNoLimit) return;  // the cheapest bids pay the target

  const double sampled_weight = reachable.value < kNoLimit ? reachable.weight : kGuidingWeight;
  Patience patience;
  std::size_t idle_rounds = 0;
  for (std::size_t round = 0; search_.may_work_until(last_work); ++round) {
    const WeightedBound proven = bound();
    if (proven.value >= goal) return;
    // The samples may have missed what pays the target, so the bound's own weight guides some rounds. Heavier ones
    // guide others: a period that may not mix its tradeoffs ends up with one that is best at another weight.
    const std::array weights{sampled_weight, proven.weight > 0 ? proven.weight : sampled_weight,
                             kHeavier * sampled_weight, kGuidingWeight};
    const double weight = std::min(weights[round % weights.size()], kGuidingWeight);
    std::vector<double> looseness;
    for (Period& period : periods_) {
      const auto lowest = lowest_leaf(period, weight);
      const bool is_open = lowest != period.leaves.end() && lowest->can_be_split;
      looseness.push_back(is_open ? lowest_score(period.attained, weight) - lowest_score(lowest->corners, weight) : 0);
    }
    const double loosest = std::ranges::max(looseness);
    std::vector<int> loose;
    for (int t = 0; t < std::ssize(periods_); ++t) {
      if (looseness[t] > 0 && looseness[t] >= kLooseEnough * loosest) loose.push_back(t);
    }
    const double left = std::accumulate(looseness.begin(), looseness.end(), 0.0);
    idle_rounds = loose.empty() ? idle_rounds + 1 : 0;
    const bool has_stalled = patience.has_run_out(left);
    if (has_stalled || idle_rounds == weights.size()) return;
    split_lowest_regions(loose, weight);
  }
}

}  // namespace feedermarket
