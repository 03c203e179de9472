#include "market/bounds/regret_proof.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

constexpr int kSplitsInRound = 32;
// The weights on regret, and the steps, that are tried for a box lie these factors apart.
constexpr double kWeightRatio = 5;
constexpr double kStepRatio = 3;
// The first step, as a share of the load or of what the target has.
constexpr double kFirstStepShare = 0.5;
// A floor is loose if it is this share below the lowest bids' cost. A gain of less than kRounding of a bound is none.
constexpr double kLooseFloor = 1e-5;
constexpr double kRounding = 1e-7;
// The target sells only a part if more than this share of what it has is unsold.
constexpr double kLeastUnsoldShare = 0.05;
// A box is split for its cap's sake if that is looser than this share of how loose its floor is.
constexpr double kCapPreference = 0.3;
// Less than this share of what there is to gain is worth neither more splits nor a proof of exactness.
constexpr double kWorthwhileShare = 0.02;
// Clearings for each period before the pace of a proof is judged.
constexpr std::int64_t kWorkBeforeJudging = 100;
// Clearings for each period and bus that the proof of exactness gets at least.
constexpr std::int64_t kWorkForExactness = 12;

}  // namespace

RegretProof::RegretProof(SearchState& search, Exactness& exactness, const Admitted& surely, const Admitted& possibly,
                         int target, std::vector<double> caps)
    : search_(search),
      rules_(search.rules),
      exactness_(exactness),
      target_(target),
      caps_(std::move(caps)),
      plain_floor_(search.floor(possibly)) {
  std::vector<Proposal> favourable;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    const Offers& offers = rules_.offers[t];
    periods_.push_back({.whole = {t, offers.low, offers.high, surely, possibly}});
    Proposal& proposal = favourable.emplace_back(Proposal{t, offers.high});
    if (target >= 0) proposal.bids[target] = offers.low[target];
  }
  const Columns highest = search.clear(surely, std::move(favourable));
  const Columns& lowest = search.at_lowest_bids(possibly);
  std::vector<Leaf> roots;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    start_period(t, lowest.empty() ? nullptr : lowest[t], highest[t], search.floors(possibly)[t]);
    if (periods_[t].needs_exactness || is_point(periods_[t].whole)) {
      roots.push_back(std::move(periods_[t].leaves[0]));
      periods_[t].leaves.clear();
    }
  }
  evaluate(std::move(roots));
}

bool RegretProof::target_sells(int t) const { return target_ >= 0 && caps_[t] > 0; }

bool RegretProof::is_point(const Box& box) const {
  for (std::size_t i = 0; i < box.low.size(); ++i) {
    const bool has_range = box.low[i] < box.high[i] && rules_.offers[box.period].available_mw[i] > 0;
    if (box.possibly[i] != 0 && (box.surely[i] == 0 || has_range)) return false;
  }
  return true;
}

Tradeoff RegretProof::tradeoff_of(const Column& column) const {
  return {column.cost, target_ >= 0 ? net_revenue(rules_, column, target_) : 0};
}

void RegretProof::start_period(int t, const ColumnPtr& lowest, const ColumnPtr& highest, double floor) {
  Period& period = periods_[t];
  const double load_mw = gross_load_mw(rules_.day, t);
  const double step_mw = kFirstStepShare * std::max(load_mw, target_ >= 0 ? rules_.offers[t].available_mw[target_] : 0);
  period.leaves = {Leaf{period.whole, {floor, target_sells(t) ? caps_[t] : 0}, step_mw}};
  for (const ColumnPtr& column : {lowest, highest}) {
    if (column) period.attained.push_back(tradeoff_of(*column));
  }
  const bool floor_is_loose = !lowest || lowest->cost - floor > kLooseFloor * std::abs(floor);
  const bool seems_exact = (!lowest || lowest->exact) && (!highest || highest->exact);
  period.needs_exactness = !is_point(period.whole) && seems_exact && (target_sells(t) || floor_is_loose);
  if (!seems_exact && !is_point(period.whole)) give_up_on(t);
}

void RegretProof::give_up_on(int t) {
  Period& period = periods_[t];
  period.leaves = {Leaf{period.whole, {search_.floors(period.whole.possibly)[t], target_sells(t) ? caps_[t] : 0}}};
  period.attained = {period.leaves[0].bound};
  period.needs_exactness = false;
}

// A box of one choice has one outcome. Where that is only a local optimum, its floor stays the relaxation's.
void RegretProof::evaluate_points(std::vector<Leaf>& leaves) {
  std::map<Admitted, std::vector<Leaf>> points;
  for (const Leaf& leaf : leaves) {
    if (is_point(leaf)) points[leaf.surely].push_back(leaf);
  }
  std::erase_if(leaves, [&](const Leaf& leaf) { return is_point(leaf); });
  for (auto& [admitted, same] : points) {
    std::vector<Proposal> proposals;
    for (const Leaf& leaf : same) proposals.push_back({leaf.period, leaf.low});
    const Columns columns = search_.clear(admitted, std::move(proposals));
    for (std::size_t k = 0; k < same.size(); ++k) {
      Leaf& leaf = same[k];
      Period& period = periods_[leaf.period];
      leaf.floor_split = {};
      leaf.cap_split = {};
      if (columns[k]) {
        leaf.bound = tradeoff_of(*columns[k]);
        if (!columns[k]->exact) leaf.bound.cost = search_.floors(admitted)[leaf.period];
        period.attained.push_back(leaf.bound);
      }
      if (columns[k] || search_.floors(admitted)[leaf.period] < kNoLimit) period.leaves.push_back(std::move(leaf));
    }
  }
}

// A true clearing is a global optimum, so a feasible witness has no negative regret against it. Taking any multiple
// of that regret from the total therefore keeps a floor.
void RegretProof::evaluate_floors(std::vector<Leaf>& leaves) {
  std::vector<const Box*> boxes;
  boxes.reserve(leaves.size());
  for (const Leaf& leaf : leaves) boxes.push_back(&leaf);
  auto witnesses = find_witnesses(search_, boxes, std::vector<Change>(boxes.size()));
  std::vector<RegretQuery> queries;
  std::vector<Leaf*> owners;
  for (std::size_t k = 0; k < leaves.size(); ++k) {
    Leaf& leaf = leaves[k];
    if (!witnesses[k]) {
      queries.push_back({.box = &leaf, .total_weight = 1});
      owners.push_back(&leaf);
      continue;
    }
    const Dispatch& witness = leaf.plain.emplace(std::move(*witnesses[k]));

    periods_[leaf.period].attained.push_back(tradeoff_of(*make_column(rules_, {leaf.period, leaf.middle()}, witness)));
    const std::array weights{leaf.floor_weight, leaf.floor_weight * kWeightRatio,
                             leaf.floor_weight * kWeightRatio * kWeightRatio};
    for (const double weight : std::span(weights).first(floor_tries_)) {
      queries.push_back({.box = &leaf, .witness = &witness, .total_weight = 1, .regret_weight = weight});
      owners.push_back(&leaf);
    }
  }
  const std::vector<RegretBound> bounds = bound_regrets(search_, queries);
  double highest = 0;
  for (std::size_t n = 0; n < bounds.size(); ++n) {
    Leaf& leaf = *owners[n];
    // A heavier weight has to earn its place, since it magnifies rounding too.
    if (n > 0 && owners[n - 1] == &leaf && bounds[n].least <= highest + kRounding * std::abs(highest)) continue;
    highest = bounds[n].least;
    leaf.bound.cost = std::max(leaf.bound.cost, rules_.day.hours() * highest);
    leaf.floor_split = bounds[n].split;
    if (queries[n].witness != nullptr)
      leaf.floor_weight =
          std::max(1.0, queries[n].regret_weight / (floor_tries_ == kMostFloorTries ? kWeightRatio : 1));
  }
}

// Let a witness hold the target a step below its availability a. Prices are subgradients, so whenever the target sells,
//   step * (price - bid) <= regret,   and   net revenue <= (bid - unit minimum) * output + weight * regret
// for any weight of at least a / step. When it does not sell, its net revenue is 0.
// A long step spreads the regret of a wide box thinly, and a short one adds less of the network's curvature. Where the
// target sells only a part, a heavy weight is what keeps the bound from counting all that it has.
void RegretProof::evaluate_caps(std::vector<Leaf>& leaves) {
  std::vector<Leaf*> owners;
  std::vector<Change> changes;
  std::vector<RegretQuery> queries;
  std::vector<Leaf*> asked;
  for (Leaf& leaf : leaves) {
    if (!target_sells(leaf.period) || leaf.bound.cost == kNoLimit) continue;
    const double available = rules_.offers[leaf.period].available_mw[target_];
    const double unsold = leaf.plain ? available - leaf.plain->p_mw[target_] : 0;
    const bool sells_part = unsold > kLeastUnsoldShare * available;
    for (const double factor : {1.0, kStepRatio}) {
      if (sells_part) {
        queries.push_back({&leaf, &*leaf.plain, 0, std::max(factor * leaf.cap_weight, available / unsold), target_});
        asked.push_back(&leaf);
      }
      if (sells_part && factor > 1) continue;
      owners.push_back(&leaf);
      changes.push_back({.retailer = target_, .p_mw = available - leaf.step_mw / factor});
    }
    leaf.cap_split = leaf.floor_split;
  }
  const std::size_t first_stepped = queries.size();
  const auto witnesses = find_witnesses(search_, std::vector<const Box*>(owners.begin(), owners.end()), changes);
  for (std::size_t n = 0; n < owners.size(); ++n) {
    const double available = rules_.offers[owners[n]->period].available_mw[target_];
    if (witnesses[n]) {
      queries.push_back({owners[n], &*witnesses[n], 0, available / (available - changes[n].p_mw), target_});
      asked.push_back(owners[n]);
    } else {
      owners[n]->step_mw /= kStepRatio;
    }
  }
  const std::vector<RegretBound> bounds = bound_regrets(search_, queries);
  std::map<const Leaf*, double> lowest;
  for (std::size_t n = 0; n < bounds.size(); ++n) {
    Leaf& leaf = *asked[n];
    const double cap = std::max(0.0, -rules_.day.hours() * bounds[n].least);
    double& so_far = lowest.try_emplace(&leaf, kNoLimit).first->second;
    if (cap >= so_far) continue;
    so_far = cap;
    leaf.bound.net_revenue = std::min(leaf.bound.net_revenue, cap);
    leaf.cap_split = bounds[n].split;
    if (n < first_stepped) {
      leaf.cap_weight = queries[n].regret_weight;
    } else {
      leaf.step_mw = rules_.offers[leaf.period].available_mw[target_] / queries[n].regret_weight;
    }
  }
}

void RegretProof::evaluate(std::vector<Leaf> leaves) {
  evaluate_points(leaves);
  evaluate_floors(leaves);
  evaluate_caps(leaves);
  for (Leaf& leaf : leaves) {
    leaf.plain.reset();
    if (leaf.bound.cost < kNoLimit) periods_[leaf.period].leaves.push_back(std::move(leaf));
  }
}

double RegretProof::need() const { return target_ >= 0 ? need_in_proofs(rules_, target_) : 0; }

WeightedBound RegretProof::bound() const {
  std::vector<std::vector<Tradeoff>> outcomes(periods_.size());
  for (std::size_t t = 0; t < periods_.size(); ++t) {
    for (const Leaf& leaf : periods_[t].leaves) outcomes[t].push_back(leaf.bound);
  }
  return best_weighted_bound(outcomes, need());
}

WeightedBound RegretProof::potential() const {
  std::vector<std::vector<Tradeoff>> outcomes;
  outcomes.reserve(periods_.size());
  for (const Period& period : periods_) outcomes.push_back(period.attained);
  return best_weighted_bound(outcomes, need());
}

// Splits the boxes that lie furthest below what their period is known to attain.
bool RegretProof::split_boxes(double weight) {
  const auto score = [&](const Tradeoff& o) { return o.score(weight); };
  struct Candidate {
    double looseness;
    Leaf* leaf;
    Split split;
  };
  std::vector<Candidate> candidates;
  for (Period& period : periods_) {
    if (!period.needs_exactness) continue;
    const auto best = std::ranges::min_element(period.attained, {}, score);
    for (Leaf& leaf : period.leaves) {
      const Tradeoff attained = best != period.attained.end() ? *best : Tradeoff{kNoLimit, 0};
      const bool cap_is_looser = weight > 0 && weight * (leaf.bound.net_revenue - attained.net_revenue) >
                                                   kCapPreference * (attained.cost - leaf.bound.cost);
      const Split split = cap_is_looser && leaf.cap_split.retailer >= 0 ? leaf.cap_split : leaf.floor_split;
      const double looseness = score(attained) - score(leaf.bound);
      if (split.retailer >= 0 && looseness > 0) candidates.push_back({looseness, &leaf, split});
    }
  }
  const auto count = std::min<std::ptrdiff_t>(kSplitsInRound, std::ssize(candidates));
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::looseness);
  std::vector<Leaf> halves;
  for (const Candidate& chosen : std::span(candidates).first(count)) {
    for (Box& half : halves_of(*chosen.leaf, chosen.split))
      halves.push_back({std::move(half), chosen.leaf->bound, chosen.leaf->step_mw, chosen.leaf->cap_weight,
                        chosen.leaf->floor_weight});
    chosen.leaf->period = -1;
  }
  for (Period& period : periods_) std::erase_if(period.leaves, [](const Leaf& leaf) { return leaf.period < 0; });
  evaluate(std::move(halves));
  return count > 0;
}

void RegretProof::check_exactness(std::int64_t last_work) {
  std::vector<const Box*> wholes;
  for (const Period& period : periods_) {
    if (period.needs_exactness) wholes.push_back(&period.whole);
  }
  const std::vector<char> proven = exactness_.prove(wholes, last_work);
  for (std::size_t k = 0; k < wholes.size(); ++k) {
    if (proven[k] == 0) give_up_on(wholes[k]->period);
  }
}

// What is left to close falls at best as the square root of the work, which says early whether a goal is in reach.
bool RegretProof::is_in_reach(double goal, std::int64_t work_left) const {
  const WeightedBound reachable = potential();
  const double weight = std::min(reachable.weight, kGuidingWeight);
  const auto score = [&](const Tradeoff& o) { return o.score(weight); };
  double attained = target_ >= 0 ? weight * rules_.min_revenue(target_) : 0;
  double looseness = 0;
  for (const Period& period : periods_) {
    if (period.attained.empty() || period.leaves.empty()) return true;
    const double best = score(std::ranges::min(period.attained, {}, score));
    attained += best;
    looseness +=
        best -
        score(std::ranges::min_element(period.leaves, {}, [&](const Leaf& leaf) { return score(leaf.bound); })->bound);
  }
  const double room = attained - plain_floor_;
  if (room <= kRounding * std::abs(plain_floor_) || (attained < goal && looseness <= kWorthwhileShare * room))
    return false;
  if (work_spent_ < kWorkBeforeJudging * rules_.day.periods() || goal == kNoLimit) return true;
  return looseness < room * std::sqrt(1 + static_cast<double>(work_left) / static_cast<double>(work_spent_));
}

// The boxes are split as if every period were exact. That is proven last, and only for a bound worth having.
double RegretProof::prove(double goal, std::int64_t turn, std::int64_t last_work) {
  const std::int64_t first_work = search_.work();
  WeightedBound proven = bound();
  while (proven.value < goal && has_hope_ && search_.may_work_until(std::min(first_work + turn, last_work))) {
    const std::int64_t before = search_.work();
    const WeightedBound reachable = potential();
    // The floors matter less where there is a target, and least if no clearing so far can pay it.
    floor_tries_ = target_ < 0 ? kMostFloorTries : reachable.value < kNoLimit ? kMostFloorTries - 1 : 1;
    has_hope_ = is_in_reach(goal, last_work - before);
    if (has_hope_) has_hope_ = split_boxes(std::min(std::max(proven.weight, reachable.weight), kGuidingWeight));
    work_spent_ += search_.work() - before;
    proven = bound();
  }
  if (proven.value < goal && proven.value - plain_floor_ < kWorthwhileShare * (goal - plain_floor_))
    return plain_floor_;
  const std::int64_t allowance = kWorkForExactness * rules_.day.periods() * rules_.day.feeder.size();
  check_exactness(search_.work() + std::max(turn, allowance));
  return std::max(plain_floor_, bound().value);
}

}  // namespace feedermarket
