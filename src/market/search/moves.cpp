#include "market/search/moves.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "market/search/price_levels.hpp"

namespace feedermarket {
namespace {

constexpr int kPriceLevelProposals = 12;
constexpr int kMostSingleMoves = 32;
constexpr std::size_t kMostNudgedAlone = 4;
// A rival stands aside if its price is within one of these shares of its interval above its lowest bid.
constexpr std::array kThinMargins{0.0, 0.1, 0.35, 1.0};
// Marginal bids move these shares of the way to the top of their intervals, or if negative to the bottom.
constexpr std::array kGroupMoves{1.0, 0.3, -0.5};
// One bid is raised above its price by these shares of the room that is left. Such a move ranks as if it cost twice the
// rent.
constexpr std::array kSingleMoves{0.03, 0.3};
constexpr double kRentsForARaise = 2;
// Rivals trade output for far smaller differences than it takes to move the price.
constexpr double kLoneNudgeShare = 0.1;
// The price is stretched these shares of the way to where the pattern ends, unless that is under kLeastStretch of it.
constexpr double kFarStretch = 0.98;
constexpr double kNearStretch = 0.6;
constexpr double kLeastStretch = 1e-6;

}  // namespace

Moves::Moves(const Rules& rules, const Plan& lowest)
    : rules_(rules), admitted_(lowest.admitted), needy_(admitted_.size()) {
  for (const int i : falling_short(rules, lowest)) needy_[i] = 1;
}

bool Moves::can_move(int t, int i) const {
  const Offers& offers = rules_.offers[t];
  return admitted_[i] != 0 && offers.available_mw[i] > 0 && offers.low[i] < offers.high[i];
}

std::vector<int> Moves::marginal_in(const Column& column) const {
  std::vector<int> marginal;
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    if (can_move(column.period, i) && is_marginal(rules_, column, i)) marginal.push_back(i);
  }
  return marginal;
}

Proposal Moves::opened(const Column& column) const {
  const Offers& offers = rules_.offers[column.period];
  Proposal proposal{column.period, column.bids};
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    if (is_idle(column, i)) {
      proposal.bids[i] = needy_[i] != 0 && offers.low[i] >= column.dlmp[i] ? offers.low[i] : offers.high[i];
    } else if (is_full(rules_, column, i)) {
      proposal.bids[i] = offers.low[i];
    }
  }
  return proposal;
}

// Those whose revenue counts stay cheap; their marginal and barely inframarginal rivals stand aside.
std::vector<Proposal> Moves::in_groups(const Column& from, std::span<const double> weights) const {
  const Offers& offers = rules_.offers[from.period];
  std::vector<Proposal> proposals;
  for (const double reach : kThinMargins) {
    Proposal& proposal = proposals.emplace_back(opened(from));
    for (int i = 0; i < rules_.day.retailers(); ++i) {
      const bool thin = from.dlmp[i] - offers.low[i] <= reach * (offers.high[i] - offers.low[i]);
      if (weights[i] > 0) {
        proposal.bids[i] = offers.low[i];
      } else if (thin || is_marginal(rules_, from, i)) {
        proposal.bids[i] = offers.high[i];
      }
    }
  }
  const std::vector<int> marginal = marginal_in(from);
  for (const double share : kGroupMoves) {
    if (marginal.empty()) break;
    Proposal& proposal = proposals.emplace_back(opened(from));
    for (const int i : marginal) {
      proposal.bids[i] += share * (share > 0 ? offers.high[i] - from.bids[i] : from.bids[i] - offers.low[i]);
    }
  }
  return proposals;
}

// One retailer withdraws, returns or changes its bid; the cheapest changes first.
std::vector<Proposal> Moves::one_by_one(const Column& from) const {
  struct BidChange {
    double cost;
    int retailer;
    double bid;
  };
  const Offers& offers = rules_.offers[from.period];
  std::vector<BidChange> changes;
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    if (!can_move(from.period, i)) continue;
    const double rent = (from.dlmp[i] - offers.low[i]) * offers.available_mw[i];
    const double room = offers.high[i] - from.dlmp[i];
    if (!is_idle(from, i) && room > 0) changes.push_back({rent, i, offers.high[i]});
    if (!is_full(rules_, from, i) && from.dlmp[i] > offers.low[i] && from.bids[i] > offers.low[i])
      changes.push_back({-rent, i, offers.low[i]});
    if (is_idle(from, i) || room <= 0) continue;
    for (const double share : kSingleMoves) {
      changes.push_back({kRentsForARaise * rent + share * room * from.p_mw[i], i,
                         std::max(from.bids[i], from.dlmp[i]) + share * room});
    }
  }
  std::ranges::stable_sort(changes, {}, &BidChange::cost);
  changes.resize(std::min<std::size_t>(changes.size(), kMostSingleMoves));
  std::vector<Proposal> proposals(changes.size(), opened(from));
  for (std::size_t k = 0; k < changes.size(); ++k) proposals[k].bids[changes[k].retailer] = changes[k].bid;
  return proposals;
}

std::vector<Proposal> Moves::around(const Column& lowest, const Column& from, std::span<const double> weights) const {
  std::array kinds{bids_at_price_levels(rules_, admitted_, lowest, from, weights, kPriceLevelProposals),
                   in_groups(from, weights), one_by_one(from)};
  std::vector<Proposal> proposals;
  for (std::size_t rank = 0; rank < kMostSingleMoves; ++rank) {
    for (std::vector<Proposal>& kind : kinds) {
      if (rank < kind.size()) proposals.push_back(std::move(kind[rank]));
    }
  }
  return proposals;
}

std::vector<Proposal> Moves::nudges(const Column& from, double step) const {
  const Offers& offers = rules_.offers[from.period];
  const std::vector<int> marginal = marginal_in(from);
  std::vector<Proposal> proposals;
  if (marginal.empty()) return proposals;
  double width = kNoLimit;
  for (const int i : marginal) width = std::min(width, offers.high[i] - offers.low[i]);
  for (const double shift : {step * width, -step * width}) {
    Proposal& together = proposals.emplace_back(opened(from));
    for (const int i : marginal) together.bids[i] += shift * loss_factor(from, i);
    if (marginal.size() == 1 || marginal.size() > kMostNudgedAlone) continue;
    for (const int i : marginal) proposals.emplace_back(opened(from)).bids[i] += kLoneNudgeShare * shift;
  }
  return proposals;
}

// The pattern holds until the price falls to the lowest bid of one who sells, or rises to the highest of one who could
// sell more.
std::vector<Proposal> Moves::stretches(const Column& from) const {
  const Offers& offers = rules_.offers[from.period];
  const std::vector<int> marginal = marginal_in(from);
  const Proposal same = opened(from);
  double down = kNoLimit;
  double up = rules_.day.dispatch_price(from.period) - from.root_price;
  if (up < 0) up = kNoLimit;
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    if (admitted_[i] == 0 || offers.available_mw[i] == 0) continue;
    if (!is_idle(from, i)) down = std::min(down, from.dlmp[i] - offers.low[i]);
    if (!is_full(rules_, from, i)) up = std::min(up, (is_idle(from, i) ? same.bids[i] : offers.high[i]) - from.dlmp[i]);
  }
  std::vector<Proposal> proposals;
  for (const double shift : {-kFarStretch * down, -kNearStretch * down, kNearStretch * up, kFarStretch * up}) {
    if (marginal.empty() || std::abs(shift) < kLeastStretch * std::abs(from.root_price)) continue;
    Proposal& proposal = proposals.emplace_back(same);
    for (const int i : marginal) proposal.bids[i] += shift * loss_factor(from, i);
  }
  return proposals;
}

// A retailer that is at the same bound in all the columns stays there. Any other bids the mean of its prices, which
// is near the bid that gives the mean of its outputs.
Proposal Moves::blend(std::span<const Master::Share> mix) const {
  Proposal proposal = opened(*mix.front().column);
  for (int i = 0; i < rules_.day.retailers(); ++i) {
    const double output = mix.front().column->p_mw[i];
    const bool stays_at_bound =
        !is_marginal(rules_, *mix.front().column, i) &&
        std::ranges::all_of(mix, [&](const Master::Share& part) { return part.column->p_mw[i] == output; });
    if (stays_at_bound) continue;
    proposal.bids[i] = 0;
    for (const auto& [column, share] : mix) {
      proposal.bids[i] += share * (is_marginal(rules_, *column, i) ? column->bids[i] : column->dlmp[i]);
    }
  }
  return proposal;
}

}  // namespace feedermarket
