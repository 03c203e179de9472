#include "market/lifter.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "market/scan.hpp"

namespace feedermarket {
namespace {

constexpr int kPolishRounds = 10;
constexpr int kMostSolvesOnSmallFeeder = 300;
// New columns are sought at every solve at first, then at every second one after this many, and so on.
constexpr int kSolvesPerSlowdown = 40;

bool is_mixed(std::span<const Master::Share> mix) { return mix.size() > 1; }

}  // namespace

Lifter::Lifter(Workbench& bench, Plan lowest, std::vector<double> penalties)
    : bench_(bench),
      rules_(bench.rules),
      lowest_(std::move(lowest)),
      penalties_(std::move(penalties)),
      moves_(rules_, lowest_),
      master_(bench, lowest_, penalties_),
      small_(rules_.day.feeder.size() < 200) {
  for (const ColumnPtr& column : lowest_.columns) {
    Proposal proposal{column->period, column->bids};
    tried_[tidy_and_hash(proposal)] = column;
  }
  master_.solve();
}

std::uint64_t Lifter::tidy_and_hash(Proposal& proposal) const {
  const Offers& offers = rules_.offers[proposal.period];
  std::uint64_t hash = proposal.period;
  for (std::size_t i = 0; i < proposal.bids.size(); ++i) {
    const bool sells = lowest_.admitted[i] != 0 && offers.available_mw[i] > 0;
    proposal.bids[i] = sells ? std::clamp(proposal.bids[i], offers.low[i], offers.high[i]) : offers.low[i];
    hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(proposal.bids[i])) * 0x9E3779B97F4A7C15ULL + i;
  }
  return hash;
}

Columns Lifter::clear(std::vector<Proposal> proposals, bool keep) {
  std::vector<std::uint64_t> hashes;
  std::vector<std::uint64_t> fresh_hashes;
  std::vector<Proposal> fresh;
  for (Proposal& proposal : proposals) {
    hashes.push_back(tidy_and_hash(proposal));
    if (!tried_.try_emplace(hashes.back()).second) continue;
    fresh_hashes.push_back(hashes.back());
    fresh.push_back(std::move(proposal));
  }
  const Columns cleared = bench_.clear(lowest_.admitted, std::move(fresh));
  for (std::size_t k = 0; k < cleared.size(); ++k) tried_[fresh_hashes[k]] = cleared[k];
  Columns columns;
  for (const std::uint64_t hash : hashes) columns.push_back(tried_[hash]);
  for (std::size_t k = 0; k < cleared.size() && !keep; ++k) tried_[fresh_hashes[k]] = nullptr;
  return columns;
}

void Lifter::seed(const Columns& columns) {
  std::vector<Proposal> proposals;
  for (const ColumnPtr& column : columns) {
    if (column->bids != rules_.offers[column->period].low) proposals.push_back({column->period, column->bids});
  }
  for (const ColumnPtr& column : clear(std::move(proposals), true)) {
    if (column) master_.add(column);
  }
  master_.solve();
}

bool Lifter::scan(std::int64_t last_work) {
  const auto clear_and_keep = [&](std::vector<Proposal> proposals) { return clear(std::move(proposals), true); };
  bool found_any = false;
  for (int t = 0; t < rules_.day.periods() && bench_.work() < last_work && !bench_.interrupted(); ++t) {
    for (const ColumnPtr& column : scan_bids(rules_, lowest_.admitted, t, clear_and_keep)) {
      master_.add(column);
      found_any = true;
    }
  }
  return found_any && master_.solve();
}

std::vector<Proposal> Lifter::untried_around(int t, std::size_t most) const {
  std::vector<Proposal> chosen;
  const std::vector<double>& weights = master_.weights();
  bool matters = false;
  for (std::size_t i = 0; i < weights.size(); ++i)
    matters = matters || (weights[i] > 0 && rules_.offers[t].available_mw[i] > 0);
  if (!matters) return chosen;
  std::vector<std::uint64_t> hashes;
  const auto& mix = master_.mix(t);
  for (std::size_t k = 0; k < mix.size(); ++k) {
    for (Proposal& proposal : moves_.around(*lowest_.columns[t], *mix[k].column, weights)) {
      if (chosen.size() >= most * (k + 1) / mix.size()) break;
      const std::uint64_t hash = tidy_and_hash(proposal);
      if (tried_.contains(hash) || std::ranges::count(hashes, hash) > 0) continue;
      hashes.push_back(hash);
      chosen.push_back(std::move(proposal));
    }
  }
  return chosen;
}

bool Lifter::pays_everyone() const {
  return std::ranges::all_of(master_.shortfalls(), [](double s) { return s == 0; });
}

bool Lifter::add_columns() {
  const int periods = rules_.day.periods();
  std::vector<std::vector<Proposal>> by_period(periods);
  bench_.clearer.workers().run(periods, [&](int t, int) { by_period[t] = untried_around(t, small_ ? 24 : 6); });
  std::vector<Proposal> proposals;
  for (auto& some : by_period) std::ranges::move(some, std::back_inserter(proposals));
  if (proposals.empty()) return false;

  std::vector<std::vector<std::pair<double, ColumnPtr>>> scored(periods);
  for (ColumnPtr& column : clear(std::move(proposals), small_)) {
    if (column) scored[column->period].emplace_back(master_.score(*column), std::move(column));
  }
  for (auto& columns : scored) {
    std::ranges::stable_sort(columns, {}, &std::pair<double, ColumnPtr>::first);
    for (std::size_t k = 0; k < std::min<std::size_t>(small_ ? 24 : 3, columns.size()); ++k)
      master_.add(columns[k].second);
  }
  return true;
}

void Lifter::generate(int rounds, double cutoff) {
  const double base = lowest_.total();
  for (int round = 0, quiet = 0; round < rounds && quiet < 2 && !bench_.interrupted(); ++round) {
    const double before = master_.total();
    if (!rules_.bids_are_free || !add_columns() || !master_.solve()) return;
    const double gained = before - master_.total();
    quiet = gained < std::max(0.003 * (master_.total() - base), 2e-6 * std::abs(base)) ? quiet + 1 : 0;
    if (round >= 2 && master_.total() - 10 * gained > cutoff) return;
  }
}

bool Lifter::offer(const Plan& plan) {
  if (!falling_short(rules_, plan).empty()) return false;
  bench_.offer(plan);
  return true;
}

// Between two patterns often lies a third, in which their marginal retailers share the demand.
void Lifter::widen(std::span<const Master::Share> mix) {
  Columns sources;
  for (const Master::Share& part : mix) {
    if (widened_.insert({part.column->period, part.column->pattern, 0}).second) sources.push_back(part.column);
  }
  const auto [first, second] = std::minmax(mix[0].column->pattern, mix[1].column->pattern);
  if (small_ && widened_.insert({mix[0].column->period, first, second}).second) {
    std::vector<Proposal> blends;
    for (const double share : {0.03, 0.5, 0.97}) {
      blends.push_back(
          moves_.blend(std::array{Master::Share{mix[0].column, share}, Master::Share{mix[1].column, 1 - share}}));
    }
    for (const ColumnPtr& blend : clear(std::move(blends), true)) {
      if (blend && blend->pattern != first && blend->pattern != second) sources.push_back(blend);
    }
  }
  std::vector<Proposal> proposals;
  for (const ColumnPtr& source : sources) {
    master_.add(source);
    std::ranges::move(moves_.stretches(*source), std::back_inserter(proposals));
  }
  for (const ColumnPtr& stretched : clear(std::move(proposals), true)) {
    if (stretched) master_.add(stretched);
  }
}

int Lifter::most_mixed() const {
  int chosen = -1;
  double most = -1;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    const auto& mix = master_.mix(t);
    for (const Master::Share& part : mix) {
      const double spread = std::abs(part.column->cost - mix[0].column->cost) * std::sqrt(part.share);
      if (part.column->pattern != mix[0].column->pattern && spread > most) most = spread, chosen = t;
    }
  }
  return chosen;
}

// A mix of different patterns is no clearing, so branch: a period takes one of them, or it does not. The search plunges
// from the branch with the lowest total, adding columns on the way. Returns ever better plans.
std::vector<Plan> Lifter::branch_on_patterns() {
  using Restrictions = std::vector<Master::Restriction>;
  const int most_solves = small_ ? kMostSolvesOnSmallFeeder : 2 * rules_.day.periods();
  const double enough =
      std::max(0.2 * (bench_.best() ? bench_.best_total() - bench_.cutoff() : 0), 1e-6 * std::abs(master_.total()));
  std::multimap<double, Restrictions> open{{master_.total(), {}}};
  std::vector<Plan> plans;
  double best = bench_.best_total();
  // A plunge that has begun may go on to twice the count, since only its end gives a plan.
  for (int solves = 0; !open.empty() && solves < most_solves && open.begin()->first < best - enough;) {
    Restrictions restrictions = std::move(open.extract(open.begin()).mapped());
    while (solves < 2 * most_solves && !bench_.interrupted()) {
      master_.restrict_to(restrictions);
      if (!master_.solve()) break;
      const bool seeks_columns = small_ && solves % (1 + solves / kSolvesPerSlowdown) == 0;
      if (seeks_columns && add_columns() && !master_.solve()) break;
      ++solves;
      if (master_.total() >= best - enough || !pays_everyone()) break;
      const int t = most_mixed();
      if (t < 0) {
        best = master_.total();
        plans.push_back(blended(master_));
        break;
      }
      const std::vector<Master::Share> mix = master_.mix(t);
      widen(mix);
      restrictions.push_back({t, mix[0].column->pattern, false});
      open.emplace(master_.total(), restrictions);
      restrictions.back().required = true;
    }
    ++solves;
  }
  master_.restrict_to({});
  return plans;
}

// Exchanges one period's column for another in the pool while that cuts the total plus the priced shortfalls.
Plan Lifter::swap_columns(Plan plan) const {
  std::vector<int> watched;
  std::vector<double> missing;
  for (const int i : rules_.conditional) {
    if (plan.admitted[i] == 0) continue;
    watched.push_back(i);
    missing.push_back(shortfall(rules_, plan.columns, i));
  }
  const auto change_of = [&](const Column& from, const Column& to) {
    double change = to.cost - from.cost;
    for (std::size_t k = 0; k < watched.size(); ++k) {
      const double after = missing[k] + surplus(rules_, from, watched[k]) - surplus(rules_, to, watched[k]);
      change += kHardPenalty * (std::max(after, 0.0) - std::max(missing[k], 0.0));
    }
    return change;
  };
  for (std::size_t swaps = 0; swaps < 2 * plan.columns.size() && !bench_.interrupted(); ++swaps) {
    ColumnPtr best;
    double least = -1e-9 * std::abs(lowest_.total());
    for (const ColumnPtr& from : plan.columns) {
      for (const ColumnPtr& to : master_.pool(from->period)) {
        if (const double change = change_of(*from, *to); change < least) least = change, best = to;
      }
    }
    if (!best) break;
    ColumnPtr& slot = plan.columns[best->period];
    for (std::size_t k = 0; k < watched.size(); ++k)
      missing[k] += surplus(rules_, *slot, watched[k]) - surplus(rules_, *best, watched[k]);
    slot = best;
  }
  return plan;
}

Plan Lifter::blended(const Master& master) {
  Plan plan = master.rounded();
  std::vector<Proposal> blends;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    if (is_mixed(master.mix(t))) blends.push_back(moves_.blend(master.mix(t)));
  }
  for (const ColumnPtr& column : clear(std::move(blends), true)) {
    if (column) plan.columns[column->period] = column;
  }
  return plan;
}

// Sequential linear programming on the marginal bids, in a shrinking trust region. Nudges keep the same retailers
// marginal, so a blend of them clears almost exactly as the master expects, and the conditions land on their limits.
void Lifter::polish(Plan plan) {
  double step = 0.1;
  for (int round = 0; round < kPolishRounds && !bench_.interrupted(); ++round) {
    std::vector<Proposal> proposals;
    for (const ColumnPtr& column : plan.columns) {
      // On a large feeder, only periods that are lifted already are worth the clearings.
      if (!small_ && column == lowest_.columns[column->period]) continue;
      std::ranges::move(moves_.nudges(*column, step), std::back_inserter(proposals));
    }
    Master local(bench_, plan, std::vector<double>(penalties_.size(), kHardPenalty));
    for (const ColumnPtr& column : clear(std::move(proposals), false)) {
      if (column) local.add(column);
    }
    if (!local.solve()) return;
    const double before = plan.total();
    plan = blended(local);
    const bool met = offer(plan);
    if (met && std::abs(before - plan.total()) < 1e-6 * std::abs(before)) break;
    // Keep a step that works: the plan may have further to go.
    const bool as_expected = std::abs(plan.total() - local.total()) < 0.1 * (before - plan.total());
    if (std::ranges::max(local.shortfalls()) == 0 && !(met && as_expected)) step *= 0.3;
  }
  for (const ColumnPtr& column : plan.columns) master_.add(column);
  offer(swap_columns(std::move(plan)));
}

void Lifter::land_without_blending() {
  for (Plan start : {master_.rounded(), lowest_}) {
    Plan plan = swap_columns(std::move(start));
    if (offer(plan)) polish(std::move(plan));
  }
}

void Lifter::land() {
  const Plan rounded = master_.rounded();
  std::vector<Plan> plans = branch_on_patterns();
  if (plans.empty()) plans.push_back(swap_columns(rounded));
  for (const Plan& plan : plans) offer(plan);
  // The last is the best, but its blends may prove hard to land.
  for (std::size_t k = 0; k < std::min<std::size_t>(plans.size(), 3); ++k) {
    Plan& plan = plans[plans.size() - 1 - k];
    if (k == 0 || plan.total() < bench_.best_total()) polish(std::move(plan));
  }
}

}  // namespace feedermarket
