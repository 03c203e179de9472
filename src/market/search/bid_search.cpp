#include "market/search/bid_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "market/search/price_levels.hpp"
#include "market/search/scan.hpp"

namespace feedermarket {
namespace {

// A feeder of fewer buses clears so fast that it can afford many more columns.
constexpr int kSmallFeederBuses = 200;

/// For each period in a round: how many proposals are cleared, and how many of their columns the master gets.
struct RoundSize {
  std::size_t cleared;
  std::size_t added;
};
constexpr RoundSize kWideRound{24, 24};
constexpr RoundSize kNarrowRound{6, 3};

// A round is quiet if it gains less than these shares of what lifting costs and of the total. Two in a row end the
// search.
constexpr double kQuietShareOfLifting = 0.003;
constexpr double kQuietShareOfTotal = 2e-6;
constexpr int kMostQuietRounds = 2;
// From this round on, it gives up if so many more gains like the last would not reach the cutoff.
constexpr int kFirstRoundToGiveUp = 2;
constexpr double kGainsToHopeFor = 10;
// It first tries wide rounds if what is unpaid is less than this share of what the admission could save.
constexpr double kNearlyPaidShare = 0.05;

}  // namespace

BidSearch::BidSearch(SearchState& search, Plan lowest, std::vector<double> penalties)
    : search_(search),
      rules_(search.rules),
      lowest_(std::move(lowest)),
      penalties_(std::move(penalties)),
      moves_(rules_, lowest_),
      master_(search, lowest_, penalties_),
      steady_weights_(falling_short(rules_, lowest_)),
      is_small_(rules_.day.feeder.size() < kSmallFeederBuses) {
  for (const ColumnPtr& column : lowest_.columns) {
    Proposal proposal{column->period, column->bids};
    tried_[tidy_and_hash(proposal)] = column;
  }
  master_.solve();
}

std::uint64_t BidSearch::tidy_and_hash(Proposal& proposal) const {
  const Offers& offers = rules_.offers[proposal.period];
  constexpr int kRotation = 29;
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15ULL;
  std::uint64_t hash = proposal.period;
  for (std::size_t i = 0; i < proposal.bids.size(); ++i) {
    const bool sells = lowest_.admitted[i] != 0 && offers.available_mw[i] > 0;
    proposal.bids[i] = sells ? std::clamp(proposal.bids[i], offers.low[i], offers.high[i]) : offers.low[i];
    hash = (std::rotl(hash, kRotation) ^ std::bit_cast<std::uint64_t>(proposal.bids[i])) * kGoldenRatio + i;
  }
  return hash;
}

Columns BidSearch::clear(std::vector<Proposal> proposals, Keep keep) {
  std::vector<std::uint64_t> hashes;
  std::vector<std::uint64_t> fresh_hashes;
  std::vector<Proposal> fresh;
  for (Proposal& proposal : proposals) {
    hashes.push_back(tidy_and_hash(proposal));
    if (tried_.contains(hashes.back())) continue;
    tried_[hashes.back()] = nullptr;
    fresh_hashes.push_back(hashes.back());
    fresh.push_back(std::move(proposal));
  }
  const Columns cleared = search_.clear(lowest_.admitted, std::move(fresh));
  for (std::size_t k = 0; k < cleared.size(); ++k) tried_[fresh_hashes[k]] = cleared[k];
  Columns columns;
  for (const std::uint64_t hash : hashes) columns.push_back(tried_[hash]);
  for (std::size_t k = 0; k < cleared.size() && keep == Keep::no; ++k) tried_[fresh_hashes[k]] = nullptr;
  return columns;
}

void BidSearch::seed(const Columns& columns) {
  std::vector<Proposal> proposals;
  for (const ColumnPtr& column : columns) {
    if (column->bids != rules_.offers[column->period].low) proposals.push_back({column->period, column->bids});
  }
  for (const ColumnPtr& column : clear(std::move(proposals), Keep::yes)) {
    if (column) master_.add(column);
  }
  master_.solve();
}

bool BidSearch::scan(std::int64_t last_work) {
  const auto clear_and_keep = [&](std::vector<Proposal> proposals) { return clear(std::move(proposals), Keep::yes); };
  bool found_any = false;
  for (int t = 0; t < rules_.day.periods() && search_.may_work_until(last_work); ++t) {
    for (const ColumnPtr& column : scan_bids(rules_, lowest_.admitted, t, clear_and_keep)) {
      master_.add(column);
      found_any = true;
    }
  }
  if (!found_any) return false;
  return master_.solve();
}

std::vector<Proposal> BidSearch::proposals_around(const Column& from) const {
  const Column& lowest = *lowest_.columns[from.period];
  std::vector<Proposal> proposals;
  const auto append = [&](std::vector<Proposal> more) { std::ranges::move(more, std::back_inserter(proposals)); };
  for (const std::vector<double>& weights : steady_weights_.blends())
    append(bids_at_price_levels(rules_, lowest_.admitted, lowest, from, weights, 1));
  append(moves_.around(lowest, from, master_.weights()));
  return proposals;
}

std::vector<Proposal> BidSearch::untried_around(int t, std::size_t most) const {
  std::vector<Proposal> chosen;
  const std::vector<double>& weights = master_.weights();
  bool matters = false;
  for (std::size_t i = 0; i < weights.size(); ++i)
    matters = matters || (weights[i] > 0 && rules_.offers[t].available_mw[i] > 0);
  if (!matters) return chosen;
  std::vector<std::uint64_t> hashes;
  const auto& mix = master_.mix(t);
  for (std::size_t k = 0; k < mix.size(); ++k) {
    for (Proposal& proposal : proposals_around(*mix[k].column)) {
      if (chosen.size() >= most * (k + 1) / mix.size()) break;
      const std::uint64_t hash = tidy_and_hash(proposal);
      if (tried_.contains(hash) || std::ranges::count(hashes, hash) > 0) continue;
      hashes.push_back(hash);
      chosen.push_back(std::move(proposal));
    }
  }
  return chosen;
}

bool BidSearch::pays_everyone() const {
  return std::ranges::all_of(master_.shortfalls(), [](double s) { return s == 0; });
}

bool BidSearch::nearly_pays_everyone(double most_saving) const {
  const double unpaid = std::reduce(master_.shortfalls().begin(), master_.shortfalls().end());
  return unpaid > 0 && unpaid < kNearlyPaidShare * most_saving;
}

bool BidSearch::add_columns(bool is_wide) {
  const int periods = rules_.day.periods();
  const RoundSize size = is_wide ? kWideRound : kNarrowRound;
  if (!is_small_) steady_weights_.observe(master_.weights());
  std::vector<std::vector<Proposal>> by_period(periods);
  search_.workers.run(periods, [&](int t, int) { by_period[t] = untried_around(t, size.cleared); });
  std::vector<Proposal> proposals;
  for (auto& some : by_period) std::ranges::move(some, std::back_inserter(proposals));
  if (proposals.empty()) return false;

  std::vector<std::vector<std::pair<double, ColumnPtr>>> scored(periods);
  for (ColumnPtr& column : clear(std::move(proposals), is_small_ ? Keep::yes : Keep::no)) {
    if (column) scored[column->period].emplace_back(master_.score(*column), std::move(column));
  }
  for (auto& columns : scored) {
    std::ranges::stable_sort(columns, {}, &std::pair<double, ColumnPtr>::first);
    for (std::size_t k = 0; k < std::min(size.added, columns.size()); ++k) master_.add(columns[k].second);
  }
  return true;
}

void BidSearch::generate(int rounds, double cutoff) {
  const double unlifted = lowest_.total();
  int quiet_rounds = 0;
  bool is_last_chance = false;
  for (int round = 0; round < rounds && quiet_rounds < kMostQuietRounds; ++round) {
    if (search_.interrupted() || !rules_.bids_are_free) return;
    const double before = master_.total();
    const bool has_new_columns = add_columns(is_small_ || (is_last_chance && !pays_everyone()));
    if (!has_new_columns) return;
    const bool is_solved = master_.solve();
    if (!is_solved) return;
    const double gained = before - master_.total();
    const double worth_a_round =
        std::max(kQuietShareOfLifting * (master_.total() - unlifted), kQuietShareOfTotal * std::abs(unlifted));
    quiet_rounds = gained < worth_a_round ? quiet_rounds + 1 : 0;
    if (round < kFirstRoundToGiveUp || master_.total() - kGainsToHopeFor * gained <= cutoff) continue;
    if (is_small_ || is_last_chance || !nearly_pays_everyone(cutoff - unlifted)) return;
    is_last_chance = true;
    quiet_rounds = 0;
  }
}

}  // namespace feedermarket
