// The second half of BidSearch: from the master's mix, which is no clearing, to plans of one true clearing a period.
#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "market/search/bid_search.hpp"

namespace feedermarket {
namespace {

// How often the master is solved while branching on patterns: in all on a small feeder, and for each period on a large
// one.
constexpr int kMostSolvesOnSmallFeeder = 300;
constexpr int kMostSolvesForEachPeriod = 2;
// A plunge that has begun may go on to so many times that count, since only its end gives a plan.
constexpr int kOverrun = 2;
// New columns are sought at every solve at first, then at every second one after this many, and so on.
constexpr int kSolvesPerSlowdown = 40;
// A branch is worth following if it may save the search's least saving, and this share of the total.
constexpr double kLeastShareOfTotal = 1e-6;
// The shares of one pattern at which it is blended with another, to look for a third between them.
constexpr std::array kBlendShares{0.03, 0.5, 0.97};

constexpr std::size_t kMostSwapsForEachPeriod = 2;
constexpr double kLeastSwapGain = 1e-9;  // as a share of the total

constexpr std::size_t kMostPlansPolished = 3;
constexpr int kPolishRounds = 10;
// The trust region, as a share of the intervals. It shrinks unless the plan costs what the master expects, to within
// kSurpriseShare of the gain.
constexpr double kFirstStep = 0.1;
constexpr double kStepShrink = 0.3;
constexpr double kSurpriseShare = 0.1;

bool is_mixed(std::span<const Master::Share> mix) { return mix.size() > 1; }

}  // namespace

bool BidSearch::consider(const Plan& plan) {
  if (!falling_short(rules_, plan).empty()) return false;
  search_.consider(plan);
  return true;
}

// Between two patterns often lies a third, in which their marginal retailers share the demand.
void BidSearch::widen(std::span<const Master::Share> mix) {
  Columns origins;
  for (const Master::Share& part : mix) {
    const bool is_new = widened_.insert({part.column->period, part.column->pattern, 0}).second;
    if (is_new) origins.push_back(part.column);
  }
  const auto [first, second] = std::minmax(mix[0].column->pattern, mix[1].column->pattern);
  const std::tuple pair(mix[0].column->period, first, second);
  if (is_small_ && !widened_.contains(pair)) {
    widened_.insert(pair);
    std::vector<Proposal> blends;
    blends.reserve(kBlendShares.size());
    for (const double share : kBlendShares) {
      blends.push_back(
          moves_.blend(std::array{Master::Share{mix[0].column, share}, Master::Share{mix[1].column, 1 - share}}));
    }
    for (const ColumnPtr& blend : clear(std::move(blends), Keep::yes)) {
      if (blend && blend->pattern != first && blend->pattern != second) origins.push_back(blend);
    }
  }
  std::vector<Proposal> proposals;
  for (const ColumnPtr& origin : origins) {
    master_.add(origin);
    std::ranges::move(moves_.stretches(*origin), std::back_inserter(proposals));
  }
  for (const ColumnPtr& stretched : clear(std::move(proposals), Keep::yes)) {
    if (stretched) master_.add(stretched);
  }
}

int BidSearch::most_mixed() const {
  int chosen = -1;
  double most = -1;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    const auto& mix = master_.mix(t);
    for (const Master::Share& part : mix) {
      const double spread = std::abs(part.column->cost - mix[0].column->cost) * std::sqrt(part.share);
      if (part.column->pattern == mix[0].column->pattern || spread <= most) continue;
      most = spread;
      chosen = t;
    }
  }
  return chosen;
}

bool BidSearch::solve_branch(const Restrictions& restrictions, int solves_so_far) {
  master_.restrict_to(restrictions);
  const bool is_solved = master_.solve();
  const bool seeks_columns = is_small_ && solves_so_far % (1 + solves_so_far / kSolvesPerSlowdown) == 0;
  if (!is_solved || !seeks_columns) return is_solved;
  const bool has_new_columns = add_columns(is_small_);
  return has_new_columns ? master_.solve() : true;
}

// Requires the main pattern of one mixed period after another, until no period mixes. The branches that forbid those
// patterns are left open.
void BidSearch::plunge(PatternTree& tree, Restrictions restrictions, int most_solves) {
  while (tree.solves < most_solves && !search_.interrupted()) {
    const bool is_solved = solve_branch(restrictions, tree.solves);
    if (!is_solved) return;
    ++tree.solves;
    if (master_.total() >= tree.best_total - tree.least_gain || !pays_everyone()) return;
    const int t = most_mixed();
    if (t < 0) {
      tree.best_total = master_.total();
      tree.plans.push_back(blended(master_));
      return;
    }
    const std::vector<Master::Share> mix = master_.mix(t);
    widen(mix);
    restrictions.push_back({.period = t, .pattern = mix[0].column->pattern, .required = false});
    tree.open.emplace(master_.total(), restrictions);
    restrictions.back().required = true;
  }
}

// A mix of different patterns is no clearing, so branch: a period takes one of them, or it does not. The search plunges
// from the branch with the lowest total. Returns ever better plans.
std::vector<Plan> BidSearch::branch_on_patterns() {
  const int most_solves = is_small_ ? kMostSolvesOnSmallFeeder : kMostSolvesForEachPeriod * rules_.day.periods();
  PatternTree tree{.open = {{master_.total(), {}}},
                   .best_total = search_.best_total(),
                   .least_gain = std::max(search_.least_saving(), kLeastShareOfTotal * std::abs(master_.total()))};
  while (!tree.open.empty() && tree.solves < most_solves &&
         tree.open.begin()->first < tree.best_total - tree.least_gain) {
    Restrictions restrictions = std::move(tree.open.extract(tree.open.begin()).mapped());
    plunge(tree, std::move(restrictions), kOverrun * most_solves);
    ++tree.solves;
  }
  master_.restrict_to({});
  return std::move(tree.plans);
}

// Exchanges one period's column for another in the pool while that cuts the total plus the priced shortfalls.
Plan BidSearch::swap_columns(Plan plan) const {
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
      const double after = missing[k] + net_revenue(rules_, from, watched[k]) - net_revenue(rules_, to, watched[k]);
      change += kHardPenalty * (std::max(after, 0.0) - std::max(missing[k], 0.0));
    }
    return change;
  };
  for (std::size_t swaps = 0; swaps < kMostSwapsForEachPeriod * plan.columns.size() && !search_.interrupted();
       ++swaps) {
    ColumnPtr best;
    double least = -kLeastSwapGain * std::abs(lowest_.total());
    for (const ColumnPtr& from : plan.columns) {
      for (const ColumnPtr& to : master_.pool(from->period)) {
        const double change = change_of(*from, *to);
        if (change >= least) continue;
        least = change;
        best = to;
      }
    }
    if (!best) break;
    ColumnPtr& slot = plan.columns[best->period];
    for (std::size_t k = 0; k < watched.size(); ++k)
      missing[k] += net_revenue(rules_, *slot, watched[k]) - net_revenue(rules_, *best, watched[k]);
    slot = best;
  }
  return plan;
}

Plan BidSearch::blended(const Master& master) {
  Plan plan = master.rounded();
  std::vector<Proposal> blends;
  for (int t = 0; t < rules_.day.periods(); ++t) {
    if (is_mixed(master.mix(t))) blends.push_back(moves_.blend(master.mix(t)));
  }
  for (const ColumnPtr& column : clear(std::move(blends), Keep::yes)) {
    if (column) plan.columns[column->period] = column;
  }
  return plan;
}

// Sequential linear programming on the marginal bids, in a shrinking trust region. Nudges keep the same retailers
// marginal, so a blend of them clears almost exactly as the master expects, and the conditions end up on their limits.
void BidSearch::polish(Plan plan) {
  double step = kFirstStep;
  for (int round = 0; round < kPolishRounds && !search_.interrupted(); ++round) {
    std::vector<Proposal> proposals;
    for (const ColumnPtr& column : plan.columns) {
      // On a large feeder, only periods that are lifted already are worth the clearings.
      if (!is_small_ && column == lowest_.columns[column->period]) continue;
      std::ranges::move(moves_.nudges(*column, step), std::back_inserter(proposals));
    }
    Master local(search_, plan, std::vector<double>(penalties_.size(), kHardPenalty));
    for (const ColumnPtr& column : clear(std::move(proposals), Keep::no)) {
      if (column) local.add(column);
    }
    const bool is_solved = local.solve();
    if (!is_solved) return;
    const double before = plan.total();
    plan = blended(local);
    const bool met = consider(plan);
    if (met && std::abs(before - plan.total()) < kLeastShareOfTotal * std::abs(before)) break;
    // Keep a step that works: the plan may have further to go.
    const bool as_expected = std::abs(plan.total() - local.total()) < kSurpriseShare * (before - plan.total());
    if (std::ranges::max(local.shortfalls()) == 0 && !(met && as_expected)) step *= kStepShrink;
  }
  for (const ColumnPtr& column : plan.columns) master_.add(column);
  consider(swap_columns(std::move(plan)));
}

void BidSearch::round_without_blending() {
  for (Plan start : {master_.rounded(), lowest_}) {
    Plan plan = swap_columns(std::move(start));
    const bool meets_conditions = consider(plan);
    if (meets_conditions) polish(std::move(plan));
  }
}

void BidSearch::round_to_plans() {
  const Plan rounded = master_.rounded();
  std::vector<Plan> plans = branch_on_patterns();
  if (plans.empty()) plans.push_back(swap_columns(rounded));
  for (const Plan& plan : plans) consider(plan);
  // The last is the best, but its blends may prove hard to realise.
  for (std::size_t k = 0; k < std::min(plans.size(), kMostPlansPolished); ++k) {
    Plan& plan = plans[plans.size() - 1 - k];
    if (k == 0 || plan.total() < search_.best_total()) polish(std::move(plan));
  }
}

}  // namespace feedermarket
