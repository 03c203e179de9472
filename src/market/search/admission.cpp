#include "market/search/admission.hpp"

#include <algorithm>
#include <cmath>

#include "market/search/bid_search.hpp"
#include "market/search/day_search.hpp"

namespace feedermarket {
namespace {

constexpr int kRoundsToDecide = 6;
constexpr int kRoundsToFinish = 25;
// Where reservoirs tie the periods together: what their regret weighs while it is decided who stays.
constexpr double kRegretWeightToDecide = 0.3;
// A root's price this near the dispatch price is set by imports.
constexpr double kNearImportPrice = 1e-6;
// A shortfall's penalty is this many times its break-even rate, so that a close case is tried, and at least
// kLeastPenalty.
constexpr double kPenaltyMarkup = 1.1;
constexpr double kLeastPenalty = 0.02;
// Keeps a division by a retailer's worth finite.
constexpr double kLeastWorth = 1e-9;
// One who is left with less than this share of its shortfall counts as mostly paid.
constexpr double kMostlyPaid = 0.6;
// A condition binds if less than this share of it is to spare.
constexpr double kBindingShare = 1e-3;
// Guesses: the share of all lifting that one binding condition causes, and what lifting costs for each unit that it
// earns.
constexpr double kShareOfLifting = 0.2;
constexpr double kCostOfLifting = 0.5;
// One in so many of the promising flips are tried at once, since each try costs the same.
constexpr std::size_t kFlipBatches = 4;

template <typename Key>
std::vector<int> sorted_by(std::vector<int> retailers, const Key& key) {
  std::vector<std::pair<double, int>> keyed;
  keyed.reserve(retailers.size());
  for (const int i : retailers) keyed.emplace_back(key(i), i);
  std::ranges::sort(keyed);
  std::ranges::transform(keyed, retailers.begin(), &std::pair<double, int>::second);
  return retailers;
}

enum class Tried { never, in_a_batch, alone };

// A batch is decided in few rounds, which can write off one whom more rounds would pay. So when too few flips are left
// for a batch, all get a try of their own, the most promising first.
std::vector<int> next_flips(const std::vector<int>& promising, const std::vector<Tried>& tried) {
  std::vector<int> batch = promising;
  std::erase_if(batch, [&](int i) { return tried[i] != Tried::never; });
  batch.resize((batch.size() + kFlipBatches - 1) / kFlipBatches);
  if (batch.size() > 1) return batch;
  const auto single = std::ranges::find_if(promising, [&](int i) { return tried[i] != Tried::alone; });
  if (single == promising.end()) return {};
  return {*single};
}

}  // namespace

double AdmissionSearch::cost_of_losing(const Columns& day, int i) const {
  double cost = 0;
  for (const ColumnPtr& column : day) {
    const int t = column->period;
    const double carbon = column->root_price >= rules_.day.dispatch_price(t) - kNearImportPrice
                              ? rules_.import_cost(t) - rules_.day.dispatch_price(t)
                              : 0;
    cost += (column->dlmp[i] + carbon - rules_.unit_cost(t, i, rules_.offers[t].low[i])) * column->p_mw[i];
  }
  return rules_.day.hours() * cost;
}

bool AdmissionSearch::drop(const std::vector<int>& victims, Admitted& admitted, std::vector<char>& pinned) {
  for (std::size_t count = victims.size(); count > 0; count /= 2) {
    Admitted fewer = admitted;
    for (std::size_t k = 0; k < count; ++k) fewer[victims[k]] = 0;
    if (search_.at_lowest_bids(fewer).empty()) continue;
    admitted = std::move(fewer);
    return true;
  }
  if (!victims.empty()) pinned[victims.front()] = 1;
  return !victims.empty();
}

void AdmissionSearch::drop_those_short() {
  Admitted admitted = candidates_;
  std::vector<char> pinned(admitted.size());
  while (true) {
    const Plan plan{admitted, search_.at_lowest_bids(admitted)};
    if (plan.columns.empty()) return;
    std::vector<int> victims = falling_short(rules_, plan);
    if (victims.empty()) search_.consider(plan);
    std::erase_if(victims, [&](int i) { return rules_.optional[i] == 0 || pinned[i] != 0; });
    victims = sorted_by(std::move(victims),
                        [&](int i) { return cost_of_losing(plan.columns, i) / shortfall(rules_, plan.columns, i); });
    // Each one that leaves raises the others' prices, so the better half gets another chance.
    victims.resize((victims.size() + 1) / 2);
    const bool has_changed = drop(victims, admitted, pinned);
    if (!has_changed) return;
  }
}

void AdmissionSearch::try_highest_bids() {
  const std::vector<Proposal> proposals = at_bids(rules_, &Offers::high);
  for (const Admitted& admitted : std::set{rules_.eligible, candidates_, rules_.must_be_admitted()}) {
    const Plan plan{admitted, search_.clear_day(admitted, proposals)};
    if (!plan.columns.empty() && falling_short(rules_, plan).empty()) search_.consider(plan);
  }
}

// Paying the whole of a shortfall's penalty costs about as much as leaving the retailer out.
std::vector<double> AdmissionSearch::penalties_for(const Plan& lowest, const std::vector<char>& pinned) const {
  std::vector<double> penalties(lowest.admitted.size(), kHardPenalty);
  for (const int i : falling_short(rules_, lowest)) {
    if (rules_.optional[i] == 0 || pinned[i] != 0) continue;
    const double rate = cost_of_losing(lowest.columns, i) / shortfall(rules_, lowest.columns, i);
    penalties[i] = std::clamp(kPenaltyMarkup * rate, kLeastPenalty, kHardPenalty);
  }
  return penalties;
}

// The master may pay part of a shortfall, but a retailer is paid in full or leaves. So each in turn, from the one who
// lacks most for what it is worth, is written off unless paying it in full adds less to the master than the rest of its
// loss would.
std::vector<int> AdmissionSearch::write_off(Master& master, const Plan& lowest,
                                            const std::vector<double>& penalties) const {
  std::vector<int> victims;
  std::vector<char> decided(penalties.size());
  const auto lack_for_worth = [&](int i) {
    return master.shortfalls()[i] / (cost_of_losing(lowest.columns, i) + kLeastWorth);
  };
  while (true) {
    std::vector<int> unpaid;
    for (const int i : rules_.conditional) {
      if (master.shortfalls()[i] > 0 && rules_.optional[i] != 0 && decided[i] == 0) unpaid.push_back(i);
    }
    if (unpaid.empty() || search_.interrupted()) return victims;
    const int i = std::ranges::max(unpaid, {}, lack_for_worth);
    decided[i] = 1;
    const double written_off = master.total() + cost_of_losing(lowest.columns, i) -
                               std::min(penalties[i] * master.shortfalls()[i], cost_of_losing(lowest.columns, i));
    master.set_penalty(i, kHardPenalty);
    const bool is_solved = master.solve();
    if (is_solved && master.shortfalls()[i] == 0 && master.total() <= written_off) continue;
    master.set_penalty(i, 0);
    master.solve();
    victims.push_back(i);
  }
}

// Each one that leaves raises the others' prices, so only the worst go now: first those mostly unpaid.
std::vector<int> AdmissionSearch::worst_of(std::vector<int> victims, const Plan& lowest,
                                           const std::vector<double>& unpaid,
                                           const std::vector<double>& penalties) const {
  const auto is_mostly_paid = [&](int i) { return unpaid[i] < kMostlyPaid * shortfall(rules_, lowest.columns, i); };
  if (!std::ranges::all_of(victims, is_mostly_paid)) std::erase_if(victims, is_mostly_paid);
  victims = sorted_by(std::move(victims), [&](int i) { return penalties[i]; });
  victims.resize((victims.size() + 1) / 2);
  return victims;
}

void AdmissionSearch::lift_or_drop(Admitted admitted) {
  std::vector<char> pinned(admitted.size());
  for (int rounds = kRoundsToDecide; !search_.interrupted() && !search_.gap_is_closed(); rounds = kRoundsToDecide / 2) {
    const Plan lowest{admitted, search_.at_lowest_bids(admitted)};
    if (lowest.columns.empty() || lowest.total() >= search_.best_total()) return;
    if (falling_short(rules_, lowest).empty()) {
      search_.consider(lowest);
      return;
    }
    const std::vector<double> penalties = penalties_for(lowest, pinned);
    std::optional<SearchState> held;
    if (rules_.day.ties_periods()) held.emplace(search_, rules_, lowest, kRegretWeightToDecide);
    BidSearch bids(held ? *held : search_, lowest, penalties);
    bids.seed(seeds_);
    bids.generate(rounds, kNoLimit);
    seeds_.clear();
    for (int t = 0; t < rules_.day.periods(); ++t) {
      for (const Master::Share& part : bids.master().mix(t)) seeds_.push_back(part.column);
    }
    const std::vector<double> unpaid = bids.master().shortfalls();
    std::vector<int> victims = write_off(bids.master(), lowest, penalties);
    std::erase_if(victims, [&](int i) { return pinned[i] != 0; });
    if (victims.empty()) return lift(admitted);
    drop(worst_of(std::move(victims), lowest, unpaid, penalties), admitted, pinned);
  }
}

void AdmissionSearch::lift(const Admitted& admitted) {
  if (lifted_.contains(admitted)) return;
  lifted_.insert(admitted);
  const Plan lowest{admitted, search_.at_lowest_bids(admitted)};
  if (lowest.columns.empty()) return;
  if (falling_short(rules_, lowest).empty()) {
    search_.consider(lowest);
    return;
  }
  if (!rules_.bids_are_free || lowest.total() >= search_.best_total()) return;
  if (rules_.day.ties_periods()) return lift_tied_day(search_, lowest, seeds_);
  BidSearch bids(search_, lowest, std::vector<double>(admitted.size(), kHardPenalty));
  bids.seed(seeds_);
  if (search_.best()) bids.seed(search_.best()->columns);
  bids.generate(kRoundsToFinish, search_.best_total());
  if (bids.pays_everyone() && bids.master().total() < search_.best_total()) bids.round_to_plans();
}

void AdmissionSearch::scan(const Admitted& admitted, std::int64_t last_work) {
  const Plan lowest{admitted, search_.at_lowest_bids(admitted)};
  if (lowest.columns.empty() || rules_.day.ties_periods()) return;
  BidSearch bids(search_, lowest, std::vector<double>(admitted.size(), kHardPenalty));
  const bool has_scanned = bids.scan(last_work);
  if (!has_scanned) return;
  bids.generate(kRoundsToDecide, search_.best_total());
  if (!bids.pays_everyone() || bids.master().total() >= search_.cutoff()) return;
  bids.round_without_blending();
  bids.round_to_plans();
}

// Coming back is promising for one who nearly earns enough at the plan's prices, and is missed; leaving, for one who
// is little missed and whose condition binds.
std::vector<int> AdmissionSearch::promising_flips(const Plan& plan) const {
  std::vector<double> promise(plan.admitted.size());
  std::vector<int> flips;
  const double lifting = plan.total() - Plan{{}, search_.at_lowest_bids(plan.admitted)}.total();
  for (const int i : rules_.conditional) {
    if (rules_.optional[i] == 0 || candidates_[i] == 0) continue;
    if (plan.admitted[i] != 0) {
      const bool binds = shortfall(rules_, plan.columns, i) > -kBindingShare * std::abs(rules_.min_revenue(i));
      promise[i] = (binds ? kShareOfLifting * lifting : 0) - cost_of_losing(plan.columns, i);
    } else {
      double missing = rules_.min_revenue(i);
      for (const ColumnPtr& column : plan.columns) {
        const Offers& offers = rules_.offers[column->period];
        if (column->dlmp[i] < offers.low[i]) continue;
        const double energy = rules_.day.hours() * offers.available_mw[i];
        missing -= energy * (column->dlmp[i] - offers.min_unit_revenue[i]);
        promise[i] += energy * (column->dlmp[i] - rules_.unit_cost(column->period, i, offers.low[i]));
      }
      promise[i] -= kCostOfLifting * std::max(missing, 0.0);
    }
    if (promise[i] > (plan.admitted[i] != 0 ? search_.least_saving() : 0)) flips.push_back(i);
  }
  return sorted_by(std::move(flips), [&](int i) { return -promise[i]; });
}

// One who stays out for want of a little may be paid once a neighbour, who is missed less, makes room.
void AdmissionSearch::try_swaps(std::int64_t last_work) {
  const Plan plan = *search_.best();
  std::vector<int> leavers;
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    if (plan.admitted[i] != 0 && rules_.optional[i] != 0) leavers.push_back(i);
  }
  leavers = sorted_by(std::move(leavers), [&](int i) { return cost_of_losing(plan.columns, i); });
  for (const int newcomer : promising_flips(plan)) {
    if (plan.admitted[newcomer] != 0) continue;
    for (const int leaver : leavers) {
      if (!goes_on(last_work)) return;
      Plan swapped{plan.admitted};
      std::swap(swapped.admitted[newcomer], swapped.admitted[leaver]);
      swapped.columns = search_.at_lowest_bids(swapped.admitted);
      if (swapped.columns.empty()) continue;
      if (swapped.total() >= search_.best_total()) break;
      if (falling_short(rules_, swapped).empty()) search_.consider(std::move(swapped));
    }
  }
}

bool AdmissionSearch::goes_on(std::int64_t last_work) {
  return !search_.gap_is_closed() && search_.may_work_until(last_work);
}

void AdmissionSearch::improve(std::int64_t last_work) {
  std::vector<Tried> tried(rules_.eligible.size(), Tried::never);
  while (search_.best() && goes_on(last_work)) {
    const std::vector<int> flips = next_flips(promising_flips(*search_.best()), tried);
    if (flips.empty()) return try_swaps(last_work);
    Admitted admitted = search_.best()->admitted;
    for (const int i : flips) {
      admitted[i] ^= 1;
      tried[i] = flips.size() == 1 ? Tried::alone : Tried::in_a_batch;
    }
    if (flips.size() == 1) {
      lift(admitted);
    } else {
      lift_or_drop(std::move(admitted));
    }
  }
}

}  // namespace feedermarket
