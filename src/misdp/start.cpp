#include "misdp/start.hpp"

#include <string_view>
#include <unordered_map>

namespace feedermarket::misdp {
namespace {

constexpr std::size_t kNamesBetweenPolls = 1 << 16;

Rules fixed_at(Rules rules, const std::vector<GivenBid>& bids) {
  for (int i = 0; i < rules.day.retailers(); ++i) rules.fix(i, bids[i]);
  return rules;
}

void set_bids(const SingleLevel& misdp, const std::vector<GivenBid>& bids, conic::Point& point) {
  for (const Period& period : misdp.periods) {
    for (std::size_t i = 0; i < bids.size(); ++i) {
      const Offer& offer = period.offers[i];
      if (offer.bid.terms.empty()) continue;
      const double bid = bids[i].bid[period.flows.t];
      point[offer.bid.terms[0].variable] = bid;
      point[offer.cost.terms[0].variable] = bid * point[period.flows.supplies[i].p.index];
    }
  }
}

// The relaxed dual's prices are a little off, so a condition that binds in the true clearing may just fail here. The
// model lets both multipliers of an output rise together, which adds as much to the revenue as to the duality gap.
void cover_shortfall(const SingleLevel& misdp, int i, conic::Point& point) {
  const Day& day = misdp.day;
  const double missing = -misdp.revenue_excess[i].at(point);
  double available_mwh = 0;
  for (int t = 0; t < day.periods(); ++t) available_mwh += day.hours() * day.available_mw(i, t);
  if (missing <= 0 || available_mwh == 0) return;
  const double rise = missing / available_mwh;
  for (const Period& period : misdp.periods) {
    const Offer& offer = period.offers[i];
    if (!offer.margin.exists()) continue;
    point[offer.margin.index] += rise;
    point[offer.shortfall.index] += rise;
    point[offer.rent.index] += rise * day.available_mw(i, period.flows.t);
  }
}

}  // namespace

std::optional<conic::Point> start_at(const SingleLevel& misdp, const std::vector<GivenBid>& bids,
                                     const Deadline& deadline, const std::function<bool()>& keep_going) {
  std::unordered_map<std::string_view, std::size_t> index_of;
  index_of.reserve(misdp.model.variables.size());
  for (const conic::Variable& variable : misdp.model.variables) {
    if (index_of.size() % kNamesBetweenPolls == 0 && !keep_going()) return std::nullopt;
    index_of.emplace(variable.name, index_of.size());
  }
  conic::Point point(misdp.model.variables.size());
  const Rules rules = fixed_at(misdp.rules, bids);
  for (int t = 0; t < misdp.day.periods(); ++t) {
    SingleLevel period(rules, ModelForm::min_gap, t);
    conic::SolveOptions options = period.add_aids();
    options.time_limit_seconds = deadline.seconds_left();
    options.on_progress = [&](std::optional<double>, double) { return keep_going(); };
    const conic::Solution solution = conic::solve(period.model, options);
    if (solution.point.empty()) return std::nullopt;
    for (std::size_t k = 0; k < solution.point.size(); ++k) {
      point[index_of.at(period.model.variables[k].name)] = solution.point[k];
    }
  }
  set_bids(misdp, bids, point);
  misdp.complete(point);
  for (int i = 0; i < misdp.day.retailers(); ++i) cover_shortfall(misdp, i, point);
  misdp.complete(point);
  return point;
}

}  // namespace feedermarket::misdp
