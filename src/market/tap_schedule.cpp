#include "market/tap_schedule.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "feedermarket/errors.hpp"
#include "market/column.hpp"
#include "model/tap_changers.hpp"

namespace feedermarket {
namespace {

// A step is taken if it saves more than this share of what the period costs, or of the excess over its limits.
constexpr double kLeastStepShare = 1e-8;
constexpr double kLeastEasing = 1e-6;

using Positions = std::vector<std::vector<int>>;  // By changer and period.
using Periods = std::vector<int>;

/// The day at one set of taps, at the lowest bids with everyone in.
class TappedDay {
 public:
  TappedDay(Case market_case, const Workers& workers, std::int64_t& clearings)
      : case_(std::move(market_case)), lower_level_(make_lower_level(day_, workers)), clearings_(clearings) {}
  TappedDay(const TappedDay&) = delete;
  TappedDay& operator=(const TappedDay&) = delete;
  ~TappedDay() { clearings_ += lower_level_->clearings(); }

  /// Null for a period that does not clear. With a reference, reservoirs keep its schedules or trade at its prices.
  Columns clear(const Periods& periods, const Columns& reference = {}, bool reservoirs_are_free = false) {
    std::vector<PeriodQuery> queries = queries_in(periods);
    for (PeriodQuery& query : queries) {
      query.reference = reference.empty() ? nullptr : reference[query.period].get();
      query.reservoirs_are_free = reservoirs_are_free;
    }
    Columns columns;
    for (PeriodOutcome& outcome : lower_level_->clear(queries)) {
      const int t = periods[columns.size()];
      columns.push_back(outcome.dispatch ? make_column(rules_, lowest_[t], std::move(*outcome.dispatch)) : nullptr);
    }
    return columns;
  }

  std::vector<double> excess(const Periods& periods) { return lower_level_->excess(queries_in(periods)); }

 private:
  [[nodiscard]] std::vector<PeriodQuery> queries_in(const Periods& periods) const {
    std::vector<PeriodQuery> queries;
    queries.reserve(periods.size());
    for (const int t : periods) queries.push_back({t, lowest_[t].bids, &rules_.eligible});
    return queries;
  }

  const Case case_;
  const Day day_{case_};
  const Rules rules_{day_, {.bids = Bids::lowest, .conditions = false}};
  const std::vector<Proposal> lowest_ = at_bids(rules_, &Offers::low);
  std::unique_ptr<LowerLevel> lower_level_;
  std::int64_t& clearings_;
};

double cost_of(const ColumnPtr& column) { return column ? column->cost : kNoLimit; }

bool is_lower(double found, double known, double least_share) {
  return known == kNoLimit ? found < known : found < known - least_share * std::abs(known);
}

class TapScheduler {
 public:
  TapScheduler(const Day& day, const Workers& workers, Deadline& deadline, std::int64_t& clearings)
      : day_(day),
        workers_(workers),
        deadline_(deadline),
        clearings_(clearings),
        changers_(scheduled_changers(day.input, day.feeder)),
        all_periods_(day.periods()),
        failed_steps_(day.periods()) {
    std::iota(all_periods_.begin(), all_periods_.end(), 0);
    for (const TapChanger& changer : changers_)
      positions_.emplace_back(day.periods(), changer.nearest_position(day.input.network.lines[changer.line].tap));
  }

  Case run() {
    columns_ = at(positions_).clear(all_periods_);
    if (!is_served()) serve(day_.input);
    if (!is_served() && day_.ties_periods()) serve(without_stores());
    if (!is_served()) return with_positions(day_.input, positions_);
    sweep([&](int k, int step) { return lower_cost(k, step); });
    if (day_.ties_periods() && are_few_day_steps(day_.feeder, day_.periods(), changers_.size()))
      sweep([&](int k, int step) { return try_single_steps(k, step); });
    return with_positions(day_.input, positions_);
  }

 private:
  [[nodiscard]] bool is_served() const { return std::ranges::count(columns_, nullptr) == 0; }

  [[nodiscard]] Case with_positions(const Case& market_case, const Positions& positions) const {
    std::vector<Series> taps(changers_.size());
    for (std::size_t k = 0; k < changers_.size(); ++k) {
      for (const int position : positions[k]) taps[k].push_back(changers_[k].taps[position]);
    }
    return with_taps(market_case, changers_, taps);
  }
  // Taps that a step could still improve are not those of the market's rules, so there is no best so far to publish.
  [[nodiscard]] TappedDay at(const Positions& positions, const Case& market_case) const {
    if (!deadline_.allows_more({.clearings = clearings_}))
      throw SolveError(R"(stopped before the taps were scheduled; allow more time, or set network.taps = "fixed")");
    return {with_positions(market_case, positions), workers_, clearings_};
  }
  [[nodiscard]] TappedDay at(const Positions& positions) const { return at(positions, day_.input); }

  // Taps that need the stores least leave them the most energy.
  [[nodiscard]] Case without_stores() const {
    Case bare = day_.input;
    bare.storage.clear();
    return bare;
  }

  /// Those of `periods` in which changer k can make a step.
  [[nodiscard]] Periods with_room(Periods periods, int k, int step) const {
    std::erase_if(periods, [&](int t) {
      return positions_[k][t] + step < 0 || positions_[k][t] + step >= std::ssize(changers_[k].taps);
    });
    return periods;
  }

  [[nodiscard]] Positions stepped(const Periods& periods, int k, int step) const {
    Positions positions = positions_;
    for (const int t : periods) positions[k][t] += step;
    return positions;
  }

  /// Tries each changer both ways, until `moves(k, step)` has moved none of them.
  template <typename Moves>
  void sweep(const Moves& moves) {
    const int ways = 2 * static_cast<int>(changers_.size());
    for (int way = 0, idle = 0; idle < ways; way = (way + 1) % ways)
      idle = moves(way / 2, way % 2 == 0 ? -1 : 1) ? 1 : idle + 1;
  }

  /// Moves to `positions` in the periods where that comes nearer to the limits, and returns those.
  Periods ease(const Case& market_case, const Periods& periods, const Positions& positions) {
    Periods eased;
    if (periods.empty()) return eased;
    const std::vector<double> found = at(positions, market_case).excess(periods);
    for (std::size_t n = 0; n < periods.size(); ++n) {
      const int t = periods[n];
      if (!is_lower(found[n], excess_[t], kLeastEasing)) continue;
      excess_[t] = found[n];
      for (std::size_t k = 0; k < changers_.size(); ++k) positions_[k][t] = positions[k][t];
      eased.push_back(t);
    }
    return eased;
  }

  [[nodiscard]] Periods periods_with_excess(double over) const {
    Periods periods = all_periods_;
    std::erase_if(periods, [&](int t) { return excess_[t] <= over; });
    return periods;
  }

  // Without a power flow, no step shows the way. So all changers are first tried together, across their ranges.
  void serve(const Case& market_case) {
    constexpr int kSamples = 8;
    excess_ = at(positions_, market_case).excess(all_periods_);
    const Periods collapsed = periods_with_excess(kLargestValue);
    for (int sample = 0; sample <= kSamples; ++sample) {
      Positions positions;
      for (const TapChanger& changer : changers_)
        positions.emplace_back(day_.periods(), sample * (static_cast<int>(changer.taps.size()) - 1) / kSamples);
      ease(market_case, collapsed, positions);
    }
    sweep([&](int k, int step) {
      bool has_moved = false;
      for (Periods moving = periods_with_excess(0); !moving.empty(); has_moved = has_moved || !moving.empty()) {
        moving = with_room(std::move(moving), k, step);
        moving = ease(market_case, moving, stepped(moving, k, step));
      }
      return has_moved;
    });
    columns_ = at(positions_).clear(all_periods_);
  }

  bool lower_cost(int k, int step) {
    bool has_moved = false;
    for (Periods moving = with_room(unsettled_periods(k, step), k, step); !moving.empty();
         moving = with_room(std::move(moving), k, step)) {
      moving = day_.ties_periods() ? step_tied_periods(moving, k, step) : step_single_periods(moving, k, step);
      has_moved = has_moved || !moving.empty();
    }
    return has_moved;
  }

  /// Those that have moved since this step last failed in them. A tied period also moves with all the others.
  [[nodiscard]] Periods unsettled_periods(int k, int step) const {
    Periods periods = all_periods_;
    std::erase_if(periods, [&](int t) { return failed_steps_[t].contains({k, step}); });
    return periods;
  }

  /// Both of these return the periods that took the step.
  Periods step_single_periods(const Periods& periods, int k, int step) {
    Periods taken;
    for (ColumnPtr& column : at(stepped(periods, k, step)).clear(periods)) {
      if (!column || !is_lower(column->cost, columns_[column->period]->cost, kLeastStepShare)) continue;
      taken.push_back(column->period);
      columns_[column->period] = std::move(column);
    }
    for (const int t : periods) failed_steps_[t].emplace(k, step);
    for (const int t : taken) failed_steps_[t] = {{k, -step}};
    positions_ = stepped(taken, k, step);
    return taken;
  }

  // A step is tried on the whole day if it saves something in its own period, with the reservoirs held or free.
  Periods step_tied_periods(const Periods& periods, int k, int step) {
    TappedDay day = at(stepped(periods, k, step));
    const Columns held = day.clear(periods, columns_);
    const Columns free = day.clear(periods, columns_, true);
    Periods hopeful;
    for (std::size_t n = 0; n < periods.size(); ++n) {
      if (is_lower(std::min(cost_of(held[n]), cost_of(free[n])), columns_[periods[n]]->cost, kLeastStepShare))
        hopeful.push_back(periods[n]);
    }
    Periods taken;
    try_on_whole_day(hopeful, k, step, taken);
    return taken;
  }

  // A step can also save carbon or deviation in other periods, which its own period does not show.
  bool try_single_steps(int k, int step) {
    Periods taken;
    std::size_t taken_before = 0;
    do {
      taken_before = taken.size();
      for (const int t : with_room(all_periods_, k, step)) try_on_whole_day({t}, k, step, taken);
    } while (taken.size() > taken_before);
    return !taken.empty();
  }

  /// All of the periods together, and if that saves nothing, each half of them.
  void try_on_whole_day(const Periods& periods, int k, int step, Periods& taken) {
    if (periods.empty()) return;
    Positions positions = stepped(periods, k, step);
    Columns columns = at(positions).clear(all_periods_);
    if (columns.front() && is_lower(Plan{{}, columns}.total(), Plan{{}, columns_}.total(), kLeastStepShare)) {
      positions_ = std::move(positions);
      columns_ = std::move(columns);
      taken.insert(taken.end(), periods.begin(), periods.end());
    } else if (periods.size() > 1) {
      const auto middle = periods.begin() + std::ssize(periods) / 2;
      try_on_whole_day({periods.begin(), middle}, k, step, taken);
      try_on_whole_day({middle, periods.end()}, k, step, taken);
    }
  }

  const Day& day_;
  const Workers& workers_;
  Deadline& deadline_;
  std::int64_t& clearings_;
  const std::vector<TapChanger> changers_;
  Periods all_periods_;
  std::vector<std::set<std::pair<int, int>>> failed_steps_;  // By period: changers and steps. Empty on a tied day.
  Positions positions_;
  Columns columns_;             // The day at those positions.
  std::vector<double> excess_;  // By period, while it is not yet served.
};

}  // namespace

Case with_scheduled_taps(const Day& day, const Workers& workers, Deadline& deadline, std::int64_t& clearings) {
  return TapScheduler(day, workers, deadline, clearings).run();
}

}  // namespace feedermarket
