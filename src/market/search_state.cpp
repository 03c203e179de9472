#include "market/search_state.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/gap.hpp"

namespace feedermarket {
namespace {

constexpr double kSecondsBetweenReports = 0.05;
constexpr double kSameTotal = 1e-9;  // as a share of it
// The search aims a little inside the gap, so that rounding in the published total cannot put it outside.
constexpr double kShareOfGap = 0.99;
// The least saving that is worth a try, as a share of that gap.
constexpr double kLeastShareOfGap = 0.2;

}  // namespace

SearchState::SearchState(SearchState& outer, const Rules& own_rules, Plan reference, double regret_weight)
    : rules(own_rules),
      lower_level(outer.lower_level),
      workers(outer.workers),
      deadline_(outer.deadline_),
      gap_(outer.gap_),
      outer_(&outer),
      reference_(std::move(reference)),
      regret_weight_(regret_weight) {}

Columns SearchState::columns_of(std::vector<Proposal> proposals, std::vector<PeriodOutcome> outcomes) const {
  Columns columns(proposals.size());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    std::optional<Dispatch>& dispatch = outcomes[k].dispatch;
    if (!dispatch) continue;
    dispatch->other_cost += regret_weight_ * dispatch->regret;
    columns[k] = make_column(rules, std::move(proposals[k]), std::move(*dispatch));
  }
  return columns;
}

Columns SearchState::clear(const Admitted& admitted, std::vector<Proposal> proposals) {
  std::vector<PeriodQuery> queries = queries_for(proposals, admitted);
  if (rules.day.ties_periods()) {
    const Columns& reference = outer_ != nullptr ? reference_.columns : at_lowest_bids(rules.eligible);
    for (PeriodQuery& query : queries) query.reference = reference[query.period].get();
  }
  std::vector<PeriodOutcome> outcomes = lower_level.clear(queries);
  return columns_of(std::move(proposals), std::move(outcomes));
}

Columns SearchState::clear_day(const Admitted& admitted, std::vector<Proposal> proposals) {
  std::vector<PeriodOutcome> outcomes = lower_level.clear(queries_for(proposals, admitted));
  Columns columns = columns_of(std::move(proposals), std::move(outcomes));
  return std::ranges::count(columns, nullptr) == 0 ? columns : Columns();
}

// Then the lower level's own objective is the total, and its bound is the floor.
bool SearchState::floors_follow_dispatch() const {
  for (int t = 0; t < rules.day.periods(); ++t) {
    if (rules.import_cost(t) != rules.day.dispatch_price(t)) return false;
    if (rules.day.input.objective.deviation_weight != 0 && rules.offers[t].low != rules.offers[t].bid_min) return false;
  }
  return true;
}

void SearchState::remember_lowest(const Admitted& admitted, Columns columns, std::vector<double> dispatch_bounds) {
  Lowest& entry = lowest_[admitted];
  if (std::ranges::count(columns, nullptr) > 0) columns.clear();
  entry.columns = std::move(columns);
  for (double& bound : dispatch_bounds) bound *= rules.day.hours();
  entry.dispatch_bounds = std::move(dispatch_bounds);
  if (floors_follow_dispatch()) entry.floors = entry.dispatch_bounds;
}

const Columns& SearchState::at_lowest_bids(const Admitted& admitted) {
  Lowest& entry = lowest_[admitted];
  if (entry.columns) return *entry.columns;
  std::vector<Proposal> proposals = at_bids(rules, &Offers::low);
  std::vector<PeriodOutcome> outcomes = lower_level.clear(queries_for(proposals, admitted));
  std::vector<double> bounds(outcomes.size());
  std::ranges::transform(outcomes, bounds.begin(), &PeriodOutcome::bound);
  remember_lowest(admitted, columns_of(std::move(proposals), std::move(outcomes)), std::move(bounds));
  return *entry.columns;
}

// Whatever the bids, the dispatch is feasible and each MWh costs at least its lowest bid's worth. So the cheapest
// dispatch at those costs is a bound.
std::vector<PeriodBound> SearchState::find_floors(const Admitted& admitted, std::vector<Proposal> at_cost) {
  for (auto& [t, costs] : at_cost) {
    for (int i = 0; i < std::ssize(costs); ++i) costs[i] = rules.unit_cost(t, i, costs[i]);
  }
  std::vector<PeriodQuery> queries = queries_for(at_cost, admitted);
  for (PeriodQuery& query : queries) query.import_price = rules.import_cost(query.period);
  return lower_level.bound(queries);
}

const std::vector<double>& SearchState::floors(const Admitted& admitted) {
  std::vector<double>& by_period = lowest_[admitted].floors;
  if (!by_period.empty()) return by_period;
  for (const PeriodBound& period : find_floors(admitted, at_bids(rules, &Offers::low)))
    by_period.push_back(rules.day.hours() * period.bound);
  return by_period;
}

// Where imports add k > 0 times their dispatch price to the total, and each retailer at least k times its bid, k times
// the dispatch's bound is a floor. It is as good as one that is solved for if nobody sells, as at a negative price.
std::optional<double> SearchState::scaled_floor(const Lowest& lowest, int t) const {
  if (!lowest.columns || lowest.columns->empty() || rules.day.has_flexible_demand()) return std::nullopt;
  const double scale = rules.import_cost(t) / rules.day.dispatch_price(t);
  if (!(scale > 0 && std::isfinite(scale))) return std::nullopt;
  for (int i = 0; i < rules.day.retailers(); ++i) {
    const double bid = rules.offers[t].low[i];
    if ((*lowest.columns)[t]->p_mw[i] != 0 || rules.unit_cost(t, i, bid) < scale * bid) return std::nullopt;
  }
  return scale * lowest.dispatch_bounds[t];
}

double SearchState::floor_of_periods(const Admitted& admitted, const std::vector<int>& periods) {
  double sum = 0;
  if (rules.day.ties_periods() || !lowest_[admitted].floors.empty()) {
    for (const int t : periods) sum += floors(admitted)[t];
    return sum;
  }
  std::vector<Proposal> lowest;
  lowest.reserve(periods.size());
  for (const int t : periods) {
    const std::optional<double> floor = scaled_floor(lowest_[admitted], t);
    if (floor) {
      sum += *floor;
    } else {
      lowest.push_back({t, rules.offers[t].low});
    }
  }
  for (const PeriodBound& period : find_floors(admitted, std::move(lowest))) sum += rules.day.hours() * period.bound;
  return sum;
}

double SearchState::certified_floor() {
  const bool are_all_exact = std::ranges::all_of(at_lowest_bids(rules.eligible), &Column::exact);
  if (floors_follow_dispatch()) return are_all_exact ? floor(rules.eligible) : -kNoLimit;
  return std::ranges::all_of(find_floors(rules.eligible, at_bids(rules, &Offers::low)), &PeriodBound::is_attained)
             ? floor(rules.eligible)
             : -kNoLimit;
}

double SearchState::floor(const Admitted& admitted) {
  const std::vector<double>& by_period = floors(admitted);
  if (std::ranges::count(by_period, kNoLimit) > 0) return kNoLimit;
  return std::accumulate(by_period.begin(), by_period.end(), 0.0);
}

void SearchState::raise_floor(const Admitted& admitted, int t, double floor) {
  const double known = floors(admitted)[t];
  lowest_[admitted].floors[t] = std::max(known, floor);
}

const std::vector<Region>& SearchState::regions(int t, int root) {
  std::vector<std::vector<Region>>& by_period = regions_[root];
  if (!by_period.empty()) return by_period[t];
  by_period.resize(rules.day.periods());
  const Proofs& proofs = *lower_level.proofs();
  const Admitted surely = rules.must_be_admitted();
  workers.run(rules.day.periods(), [&](int period, int) {
    const Box box{period, rules.offers[period].low, rules.offers[period].high, surely, rules.eligible};
    for (Region& region : proofs.first_regions(box, root)) {
      const bool holds_a_clearing = proofs.narrow(box, region);
      if (holds_a_clearing) by_period[period].push_back(std::move(region));
    }
  });
  return by_period[t];
}

// Of totals that differ only by rounding, the one that admits more wins, and else the first found.
bool SearchState::consider(Plan plan) {
  const double total = plan.total();
  if (best_) {
    const double rounding = kSameTotal * gap_scale(total);
    const bool admits_more = std::ranges::count(plan.admitted, 1) > std::ranges::count(best_->admitted, 1);
    if (total >= best_total_ + (admits_more ? rounding : -rounding)) return false;
  }
  best_total_ = total;
  best_ = std::move(plan);
  return true;
}

double SearchState::cutoff() const {
  return best_ ? best_total_ - kShareOfGap * gap_ * gap_scale(best_total_) : kNoLimit;
}

double SearchState::least_saving() const { return best_ ? kLeastShareOfGap * (best_total_ - cutoff()) : 0; }

bool SearchState::interrupted() {
  if (outer_ != nullptr) return outer_->interrupted();
  const double seconds = deadline_.seconds_used();
  if (seconds < std::min(next_report_seconds_, deadline_.limit_seconds())) return deadline_.has_stopped();
  next_report_seconds_ = seconds + kSecondsBetweenReports;
  Progress progress{.work_done = std::min(1.0, static_cast<double>(work()) / static_cast<double>(planned_work_)),
                    .clearings = lower_level.clearings()};
  if (best_) progress.best_total = best_total_;
  if (std::isfinite(bound_) && lower_level.proves_bounds()) progress.bound = std::min(bound_, best_total_);
  return !deadline_.allows_more(progress);
}

}  // namespace feedermarket
