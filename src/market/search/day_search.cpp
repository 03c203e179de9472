#include "market/search/day_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "market/search/bid_search.hpp"

namespace feedermarket {
namespace {

// What the reservoirs' regret weighs in each round. A light weight lets the schedules move to where lifting is cheap.
// A heavy one keeps them, so that the conditions are met as proposed.
constexpr std::array kRegretWeights{0.03, 0.3, 3.0, 30.0, 30.0, 30.0, 30.0, 30.0};
// From this round on, a proposal is rounded with care, since it may be the last.
constexpr std::size_t kFirstCarefulRound = 2;
// From this round on, whoever is still short is aimed higher, by this many times what it lacks.
constexpr std::size_t kFirstRoundToAimHigher = 3;
constexpr double kOvershoot = 2;
// With many conditions that bind, a few others fall short in each round. So from this round on all are aimed higher,
// each by the largest share of its sales that anyone lacks, but by no more than kMostCommonMargin at a time.
constexpr std::size_t kFirstRoundToAimAllHigher = 4;
constexpr double kMostCommonMargin = 0.01;
constexpr int kRoundsOfColumns = 12;
// Where no bids pay everyone with the schedules held, it goes on only while the shortfall falls to this share.
constexpr double kLeastProgress = 0.7;

double total_shortfall(const Rules& rules, const Plan& plan) {
  double sum = 0;
  for (const int i : falling_short(rules, plan)) sum += shortfall(rules, plan.columns, i);
  return sum;
}

double sales(const Rules& rules, const Plan& plan, int i) {
  double sum = 0;
  for (const ColumnPtr& column : plan.columns) sum += std::abs(column->dlmp[i]) * column->p_mw[i];
  return rules.day.hours() * sum;
}

class DaySearch {
 public:
  DaySearch(SearchState& search, Plan lowest)
      : search_(search), rules_(search.rules), aims_(search.rules), reference_(std::move(lowest)) {}

  void run(const Columns& seeds) {
    for (std::size_t round = 0; round < kRegretWeights.size() && !search_.interrupted() && !search_.gap_is_closed();
         ++round) {
      const std::optional<DayProposal> proposal = propose(round, round == 0 ? seeds : Columns());
      if (!proposal) return;
      Plan found{reference_.admitted, search_.clear_day(reference_.admitted, proposal->bids)};
      if (found.columns.empty()) return;
      const double missing = total_shortfall(rules_, found);
      if (missing == 0) search_.consider(found);
      if (missing == 0 && round >= kFirstCarefulRound) return;
      if (!proposal->pays_everyone && missing > kLeastProgress * total_shortfall(rules_, reference_)) return;
      if (round >= kFirstRoundToAimHigher) aim_higher(found);
      if (round >= kFirstRoundToAimAllHigher) aim_all_higher(found);
      reference_ = std::move(found);
    }
  }

 private:
  struct DayProposal {
    std::vector<Proposal> bids;
    bool pays_everyone = false;  // With the schedules held.
  };

  void aim_higher(const Plan& plan) {
    for (const int i : falling_short(rules_, plan)) aims_.ask_more(i, kOvershoot * shortfall(rules_, plan.columns, i));
  }

  void aim_all_higher(const Plan& plan) {
    double share = 0;
    for (const int i : falling_short(rules_, plan))
      share = std::max(share, shortfall(rules_, plan.columns, i) / sales(rules_, plan, i));
    for (const int i : rules_.conditional)
      aims_.ask_more(i, std::min(share, kMostCommonMargin) * sales(rules_, plan, i));
  }

  /// Nothing if the bids that pay everyone look no better than the best plan.
  std::optional<DayProposal> propose(std::size_t round, const Columns& seeds) {
    const Admitted& admitted = reference_.admitted;
    SearchState held(search_, aims_, reference_, kRegretWeights[round]);
    Plan lowest{admitted, held.clear(admitted, at_bids(rules_, &Offers::low))};
    for (int t = 0; t < rules_.day.periods(); ++t) {
      if (!lowest.columns[t]) lowest.columns[t] = reference_.columns[t];
    }
    BidSearch bids(held, std::move(lowest), std::vector<double>(admitted.size(), kHardPenalty));
    bids.seed(seeds);
    bids.seed(reference_.columns);
    bids.generate(kRoundsOfColumns, kNoLimit);
    DayProposal proposal{.pays_everyone = bids.pays_everyone()};
    const Plan rounded = bids.master().rounded();
    if (proposal.pays_everyone && round == 0 && bids.master().total() >= search_.best_total()) return std::nullopt;
    if (proposal.pays_everyone && round >= kFirstCarefulRound) bids.round_to_plans();
    for (const ColumnPtr& column : held.best() ? held.best()->columns : rounded.columns)
      proposal.bids.push_back({column->period, column->bids});
    return proposal;
  }

  SearchState& search_;
  const Rules& rules_;
  Rules aims_;
  Plan reference_;  // A true clearing, whose schedules are held.
};

}  // namespace

void lift_tied_day(SearchState& search, const Plan& lowest, const Columns& seeds) {
  DaySearch(search, lowest).run(seeds);
}

}  // namespace feedermarket
