#include "market/bounds/prover.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

constexpr int kCutsInRound = 32;
constexpr double kWeightRatio = 5;
constexpr double kStepRatio = 3;

}  // namespace

Prover::Prover(Workbench& bench, Exactness& exactness, const Admitted& surely, const Admitted& possibly, int target,
               std::vector<double> caps)
    : bench_(bench),
      rules_(bench.rules),
      exactness_(exactness),
      target_(target),
      caps_(std::move(caps)),
      plain_floor_(bench.floor(possibly)) {
  std::vector<Proposal> favourable;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    const Offers& offers = rules_.offers[t];
    periods_.push_back({.whole = {t, offers.low, offers.high, surely, possibly}});
    Proposal& proposal = favourable.emplace_back(Proposal{t, offers.high});
    if (target >= 0) proposal.bids[target] = offers.low[target];
  }
  const Columns highest = bench.clear(surely, std::move(favourable));
  const Columns& lowest = bench.at_lowest_bids(possibly);
  std::vector<Leaf> roots;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    start_period(t, lowest.empty() ? nullptr : lowest[t], highest[t], bench.floors(possibly)[t]);
    if (periods_[t].needs_exactness || is_point(periods_[t].whole)) {
      roots.push_back(std::move(periods_[t].leaves[0]));
      periods_[t].leaves.clear();
    }
  }
  evaluate(std::move(roots));
}

bool Prover::target_sells(int t) const { return target_ >= 0 && caps_[t] > 0; }

bool Prover::is_point(const Box& box) const {
  for (std::size_t i = 0; i < box.low.size(); ++i) {
    const bool has_range = box.low[i] < box.high[i] && rules_.offers[box.period].available_mw[i] > 0;
    if (box.possibly[i] != 0 && (box.surely[i] == 0 || has_range)) return false;
  }
  return true;
}

Tradeoff Prover::tradeoff_of(const Column& column) const {
  return {column.cost, target_ >= 0 ? surplus(rules_, column, target_) : 0};
}

void Prover::start_period(int t, const ColumnPtr& lowest, const ColumnPtr& highest, double floor) {
  Period& period = periods_[t];
  const double load_mw = gross_load_mw(rules_.day, t);
  const double step_mw = 0.5 * std::max(load_mw, target_ >= 0 ? rules_.offers[t].available_mw[target_] : 0);
  period.leaves = {Leaf{period.whole, {floor, target_sells(t) ? caps_[t] : 0}, step_mw}};
  for (const ColumnPtr& column : {lowest, highest}) {
    if (column) period.attained.push_back(tradeoff_of(*column));
  }
  const bool floor_is_loose = !lowest || lowest->cost - floor > 1e-5 * std::abs(floor);
  const bool seems_exact = (!lowest || lowest->exact) && (!highest || highest->exact);
  period.needs_exactness = !is_point(period.whole) && seems_exact && (target_sells(t) || floor_is_loose);
  if (!seems_exact && !is_point(period.whole)) give_up_on(t);
}

void Prover::give_up_on(int t) {
  Period& period = periods_[t];
  period.leaves = {Leaf{period.whole, {bench_.floors(period.whole.possibly)[t], target_sells(t) ? caps_[t] : 0}}};
  period.attained = {period.leaves[0].bound};
  period.needs_exactness = false;
}

// A box of one choice has one outcome. Where that is only a local optimum, its floor stays the relaxation's.
void Prover::evaluate_points(std::vector<Leaf>& leaves) {
  std::map<Admitted, std::vector<Leaf>> points;
  std::erase_if(leaves,
                [&](const Leaf& leaf) { return is_point(leaf) && (points[leaf.surely].push_back(leaf), true); });
  for (auto& [admitted, same] : points) {
    std::vector<Proposal> proposals;
    for (const Leaf& leaf : same) proposals.push_back({leaf.period, leaf.low});
    const Columns columns = bench_.clear(admitted, std::move(proposals));
    for (std::size_t k = 0; k < same.size(); ++k) {
      Leaf& leaf = same[k];
      Period& period = periods_[leaf.period];
      leaf.floor_cut = leaf.cap_cut = {};
      if (columns[k]) {
        leaf.bound = tradeoff_of(*columns[k]);
        if (!columns[k]->exact) leaf.bound.cost = bench_.floors(admitted)[leaf.period];
        period.attained.push_back(leaf.bound);
      }
      if (columns[k] || bench_.floors(admitted)[leaf.period] < kNoLimit) period.leaves.push_back(std::move(leaf));
    }
  }
}

// A true clearing is a global optimum, so a feasible witness has no negative regret against it. Taking any multiple
// of that regret from the total therefore keeps a floor.
void Prover::evaluate_floors(std::vector<Leaf>& leaves) {
  std::vector<const Box*> boxes;
  boxes.reserve(leaves.size());
  for (const Leaf& leaf : leaves) boxes.push_back(&leaf);
  auto witnesses = find_witnesses(bench_, boxes, std::vector<Change>(boxes.size()));
  std::vector<RegretQuery> queries;
  std::vector<Leaf*> owners;
  for (std::size_t k = 0; k < leaves.size(); ++k) {
    Leaf& leaf = leaves[k];
    if (!witnesses[k]) {
      queries.push_back({&leaf, nullptr, 1, 0}), owners.push_back(&leaf);
      continue;
    }
    const Witness& witness = leaf.plain.emplace(std::move(*witnesses[k]));
    const Dispatch dispatch{.import_mw = witness.import_mw, .p_mw = witness.p_mw, .dlmp = witness.dlmp};
    periods_[leaf.period].attained.push_back(
        tradeoff_of(*make_column(rules_, {leaf.period, leaf.middle()}, dispatch, true)));
    const std::array weights{leaf.floor_weight, leaf.floor_weight * kWeightRatio,
                             leaf.floor_weight * kWeightRatio * kWeightRatio};
    for (const double weight : std::span(weights).first(floor_tries_))
      queries.push_back({&leaf, &witness, 1, weight}), owners.push_back(&leaf);
  }
  const std::vector<RegretBound> bounds = bound_regrets(bench_, queries);
  double highest = 0;
  for (std::size_t n = 0; n < bounds.size(); ++n) {
    Leaf& leaf = *owners[n];
    // A heavier weight has to earn its place, since it magnifies rounding too.
    if (n > 0 && owners[n - 1] == &leaf && bounds[n].least <= highest + 1e-7 * std::abs(highest)) continue;
    highest = bounds[n].least;
    leaf.bound.cost = std::max(leaf.bound.cost, rules_.day.hours() * highest);
    leaf.floor_cut = bounds[n].cut;
    if (queries[n].witness != nullptr)
      leaf.floor_weight = std::max(1.0, queries[n].regret_weight / (floor_tries_ > 2 ? kWeightRatio : 1));
  }
}

// Let a witness hold the target a step below its availability a. Prices are subgradients, so whenever the target sells,
//   step * (price - bid) <= regret,   and   surplus <= (bid - unit minimum) * output + weight * regret
// for any weight of at least a / step. When it does not sell, its surplus is 0.
// A long step spreads the regret of a wide box thinly, and a short one adds less of the network's curvature. Where the
// target sells only a part, a heavy weight is what keeps the bound from counting all that it has.
void Prover::evaluate_caps(std::vector<Leaf>& leaves) {
  std::vector<Leaf*> owners;
  std::vector<Change> changes;
  std::vector<RegretQuery> queries;
  std::vector<Leaf*> asked;
  for (Leaf& leaf : leaves) {
    if (!target_sells(leaf.period) || leaf.bound.cost == kNoLimit) continue;
    const double available = rules_.offers[leaf.period].available_mw[target_];
    const double unsold = leaf.plain ? available - leaf.plain->p_mw[target_] : 0;
    const bool sells_part = unsold > 0.05 * available;
    for (const double factor : {1.0, kStepRatio}) {
      if (sells_part) {
        queries.push_back({&leaf, &*leaf.plain, 0, std::max(factor * leaf.cap_weight, available / unsold), target_});
        asked.push_back(&leaf);
      }
      if (sells_part && factor > 1) continue;
      owners.push_back(&leaf);
      changes.push_back({.retailer = target_, .p_mw = available - leaf.step_mw / factor});
    }
    leaf.cap_cut = leaf.floor_cut;
  }
  const std::size_t first_stepped = queries.size();
  const auto witnesses = find_witnesses(bench_, std::vector<const Box*>(owners.begin(), owners.end()), changes);
  for (std::size_t n = 0; n < owners.size(); ++n) {
    const double available = rules_.offers[owners[n]->period].available_mw[target_];
    if (witnesses[n]) {
      queries.push_back({owners[n], &*witnesses[n], 0, available / (available - changes[n].p_mw), target_});
      asked.push_back(owners[n]);
    } else {
      owners[n]->step_mw /= kStepRatio;
    }
  }
  const std::vector<RegretBound> bounds = bound_regrets(bench_, queries);
  std::map<const Leaf*, double> lowest;
  for (std::size_t n = 0; n < bounds.size(); ++n) {
    Leaf& leaf = *asked[n];
    const double cap = std::max(0.0, -rules_.day.hours() * bounds[n].least);
    double& so_far = lowest.try_emplace(&leaf, kNoLimit).first->second;
    if (cap >= so_far) continue;
    so_far = cap;
    leaf.bound.surplus = std::min(leaf.bound.surplus, cap);
    leaf.cap_cut = bounds[n].cut;
    if (n < first_stepped) {
      leaf.cap_weight = queries[n].regret_weight;
    } else {
      leaf.step_mw = rules_.offers[leaf.period].available_mw[target_] / queries[n].regret_weight;
    }
  }
}

void Prover::evaluate(std::vector<Leaf> leaves) {
  evaluate_points(leaves);
  evaluate_floors(leaves);
  evaluate_caps(leaves);
  for (Leaf& leaf : leaves) {
    leaf.plain.reset();
    if (leaf.bound.cost < kNoLimit) periods_[leaf.period].leaves.push_back(std::move(leaf));
  }
}

double Prover::need() const { return target_ >= 0 ? need_in_proofs(rules_, target_) : 0; }

WeightedBound Prover::bound() const {
  std::vector<std::vector<Tradeoff>> outcomes(periods_.size());
  for (std::size_t t = 0; t < periods_.size(); ++t) {
    for (const Leaf& leaf : periods_[t].leaves) outcomes[t].push_back(leaf.bound);
  }
  return best_weighted_bound(outcomes, need());
}

WeightedBound Prover::potential() const {
  std::vector<std::vector<Tradeoff>> outcomes;
  outcomes.reserve(periods_.size());
  for (const Period& period : periods_) outcomes.push_back(period.attained);
  return best_weighted_bound(outcomes, need());
}

// Cuts the boxes that lie furthest below what their period is known to attain.
bool Prover::cut_boxes(double weight) {
  const auto score = [&](const Tradeoff& o) { return o.score(weight); };
  struct Candidate {
    double looseness;
    Leaf* leaf;
    Cut cut;
  };
  std::vector<Candidate> candidates;
  for (Period& period : periods_) {
    if (!period.needs_exactness) continue;
    const auto best = std::ranges::min_element(period.attained, {}, score);
    for (Leaf& leaf : period.leaves) {
      const Tradeoff attained = best != period.attained.end() ? *best : Tradeoff{kNoLimit, 0};
      const bool cap_is_looser =
          weight > 0 && weight * (leaf.bound.surplus - attained.surplus) > 0.3 * (attained.cost - leaf.bound.cost);
      const Cut cut = cap_is_looser && leaf.cap_cut.retailer >= 0 ? leaf.cap_cut : leaf.floor_cut;
      const double looseness = score(attained) - score(leaf.bound);
      if (cut.retailer >= 0 && looseness > 0) candidates.push_back({looseness, &leaf, cut});
    }
  }
  const auto count = std::min<std::ptrdiff_t>(kCutsInRound, std::ssize(candidates));
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::looseness);
  std::vector<Leaf> halves;
  for (const Candidate& chosen : std::span(candidates).first(count)) {
    for (Box& half : split(*chosen.leaf, chosen.cut))
      halves.push_back({std::move(half), chosen.leaf->bound, chosen.leaf->step_mw, chosen.leaf->cap_weight,
                        chosen.leaf->floor_weight});
    chosen.leaf->period = -1;
  }
  for (Period& period : periods_) std::erase_if(period.leaves, [](const Leaf& leaf) { return leaf.period < 0; });
  evaluate(std::move(halves));
  return count > 0;
}

void Prover::check_exactness(std::int64_t last_work) {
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
bool Prover::is_in_reach(double goal, std::int64_t work_left) const {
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
  if (room <= 1e-7 * std::abs(plain_floor_) || (attained < goal && looseness <= 0.02 * room)) return false;
  if (work_spent_ < 100 * std::int64_t{rules_.day.periods()} || goal == kNoLimit) return true;
  return looseness < room * std::sqrt(1 + static_cast<double>(work_left) / static_cast<double>(work_spent_));
}

// The boxes are cut as if every period were exact. That is proven last, and only for a bound worth having.
double Prover::prove(double goal, std::int64_t turn, std::int64_t last_work) {
  const std::int64_t first_work = bench_.work();
  WeightedBound proven = bound();
  while (proven.value < goal && has_hope_ && bench_.work() < std::min(first_work + turn, last_work) &&
         !bench_.interrupted()) {
    const std::int64_t before = bench_.work();
    const WeightedBound reachable = potential();
    floor_tries_ = target_ < 0 ? 3 : reachable.value < kNoLimit ? 2 : 1;
    has_hope_ = is_in_reach(goal, last_work - before) &&
                cut_boxes(std::min(std::max(proven.weight, reachable.weight), kGuidingWeight));
    work_spent_ += bench_.work() - before;
    proven = bound();
  }
  if (proven.value < goal && proven.value - plain_floor_ < 0.02 * (goal - plain_floor_)) return plain_floor_;
  const std::int64_t allowance = 12 * std::int64_t{rules_.day.periods()} * rules_.day.feeder.size();
  check_exactness(bench_.work() + std::max(turn, allowance));
  return std::max(plain_floor_, bound().value);
}

}  // namespace feedermarket
