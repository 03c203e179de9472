#pragma once

#include <map>
#include <optional>

#include "base/deadline.hpp"
#include "clearing/proofs.hpp"
#include "market/column.hpp"

namespace feedermarket {

/// What every part of the search shares: the lower level, the best plan and bound so far, and when to stop.
class SearchState {
 public:
  /// It refers to all but the last argument, which is the gap at which the search may stop.
  SearchState(const Rules& market_rules, LowerLevel& network, const Workers& threads, Deadline& deadline, double gap)
      : rules(market_rules), lower_level(network), workers(threads), deadline_(deadline), gap_(gap) {}
  /// For proposing bids where reservoirs tie the periods together. It clears single periods with the schedules of
  /// `reference`, and adds `regret_weight` times the reservoirs' regret to each column's cost. Its plans are not yet
  /// clearings, and stay its own. It refers to its rules, and to `outer`, whose work and time it shares.
  SearchState(SearchState& outer, const Rules& own_rules, Plan reference, double regret_weight);

  const Rules& rules;
  LowerLevel& lower_level;
  const Workers& workers;
  int failed_programs = 0;  ///< Linear programs that their solver gave up on.

  /// The clearing of each proposal; null where there is none. It is a true one unless reservoirs tie the periods
  /// together. They then keep to the reference's schedules, or else to those at the lowest bids with everyone in.
  Columns clear(const Admitted& admitted, std::vector<Proposal> proposals);
  /// The true clearing of a proposal for each period, in order; empty if there is none.
  Columns clear_day(const Admitted& admitted, std::vector<Proposal> proposals);
  /// The day at the lowest bids; empty if a period cannot be served.
  const Columns& at_lowest_bids(const Admitted& admitted);
  void remember_lowest(const Admitted& admitted, Columns columns, std::vector<double> dispatch_bounds);
  /// By period, a bound on the total for every choice of bids, with this admission or a smaller one.
  const std::vector<double>& floors(const Admitted& admitted);
  /// The sum of some of those, without working out the others.
  double floor_of_periods(const Admitted& admitted, const std::vector<int>& periods);
  double floor(const Admitted& admitted);
  /// The floor with everyone in, if the lower level certifies it. For one that does not prove its bounds.
  double certified_floor();
  void raise_floor(const Admitted& admitted, int t, double floor);
  /// Regions that hold every clearing of one tree in a period, for all bids and admissions. It needs proofs.
  const std::vector<Region>& regions(int t, int root);

  /// Keeps a plan, which must meet every condition, if it is the best so far. Returns whether it was.
  bool consider(Plan plan);
  [[nodiscard]] const std::optional<Plan>& best() const { return best_; }
  /// A total that is no lower than this is not worth finding.
  [[nodiscard]] double cutoff() const;
  /// A change is worth a try if it may save this much. It is 0 until there is a plan.
  [[nodiscard]] double least_saving() const;
  [[nodiscard]] double best_total() const { return best_total_; }
  void raise_bound(double bound) { bound_ = std::max(bound_, bound); }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] bool gap_is_closed() const { return bound_ >= cutoff(); }

  /// Work is counted in clearings, never in seconds, so that a run repeats.
  [[nodiscard]] std::int64_t work() const { return lower_level.clearings() + other_work_; }
  /// Counts work that clears nothing, as the clearings that would take as long.
  void count_work(std::int64_t clearings) { other_work_ += clearings; }
  void plan_work(std::int64_t clearings) { planned_work_ = clearings; }
  /// Reports progress. True once the time limit has passed or the user has asked to stop.
  bool interrupted();
  bool may_work_until(std::int64_t last_work) { return work() < last_work && !interrupted(); }

 private:
  struct Lowest {
    std::optional<Columns> columns;
    std::vector<double> dispatch_bounds;  ///< By period, for its whole length.
    std::vector<double> floors;
  };

  [[nodiscard]] bool floors_follow_dispatch() const;
  [[nodiscard]] std::optional<double> scaled_floor(const Lowest& lowest, int t) const;
  std::vector<PeriodBound> find_floors(const Admitted& admitted, std::vector<Proposal> at_cost);
  [[nodiscard]] Columns columns_of(std::vector<Proposal> proposals, std::vector<PeriodOutcome> outcomes) const;

  Deadline& deadline_;
  double gap_;
  SearchState* outer_ = nullptr;
  Plan reference_;
  double regret_weight_ = 0;
  double next_report_seconds_ = 0;
  std::map<Admitted, Lowest> lowest_;
  std::map<int, std::vector<std::vector<Region>>> regions_;  ///< By root and period, once asked for.
  std::int64_t other_work_ = 0;
  std::optional<Plan> best_;
  double best_total_ = kNoLimit;
  double bound_ = -kNoLimit;
  std::int64_t planned_work_ = 1;
};

}  // namespace feedermarket
