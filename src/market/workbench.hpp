#pragma once

#include <chrono>
#include <map>
#include <optional>

#include "clearing/clearer.hpp"
#include "market/bounds/region.hpp"
#include "market/column.hpp"

namespace feedermarket {

/// What every part of the search shares: the kernel, the best plan and bound so far, and when to stop.
class Workbench {
 public:
  using Clock = std::chrono::steady_clock;

  Workbench(const Rules& market_rules, Clearer& day_clearer, const ClearOptions& options, Clock::time_point start);

  const Rules& rules;
  Clearer& clearer;
  int unsettled_programs = 0;  ///< Linear programs that their solver gave up on.

  /// The true clearing of each proposal; null where there is none.
  Columns clear(const Admitted& admitted, std::vector<Proposal> proposals);
  /// The day at the lowest bids; empty if a period cannot be served.
  const Columns& at_lowest_bids(const Admitted& admitted);
  void remember_lowest(const Admitted& admitted, Columns columns, std::vector<double> dispatch_bounds);
  /// By period, a bound on the total for every choice of bids, with this admission or a smaller one.
  const std::vector<double>& floors(const Admitted& admitted);
  double floor(const Admitted& admitted);
  void raise_floor(const Admitted& admitted, int t, double floor);
  /// Regions that hold every clearing of one tree in a period, for all bids and admissions.
  const std::vector<Region>& regions(int t, int root);

  /// Keeps a plan, which must meet every condition, if it is the best so far. Returns whether it was.
  bool offer(Plan plan);
  [[nodiscard]] const std::optional<Plan>& best() const { return best_; }
  /// A total that is no lower than this is not worth finding.
  [[nodiscard]] double cutoff() const;
  [[nodiscard]] double best_total() const { return best_total_; }
  void raise_bound(double bound) { bound_ = std::max(bound_, bound); }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] bool gap_is_closed() const { return bound_ >= cutoff(); }

  /// Work is counted in clearings, never in seconds, so that a run repeats.
  [[nodiscard]] std::int64_t work() const { return clearer.clearings() + other_work_; }
  /// Counts work that clears nothing, as the clearings that would take as long.
  void count_work(std::int64_t clearings) { other_work_ += clearings; }
  void plan_work(std::int64_t clearings) { planned_work_ = clearings; }
  /// Reports progress. True once the time limit has passed or the user has asked to stop.
  bool interrupted();

 private:
  struct Lowest {
    std::optional<Columns> columns;
    std::vector<double> floors;
  };

  [[nodiscard]] bool floors_follow_dispatch() const;

  const ClearOptions& options_;
  Clock::time_point start_;
  Clock::time_point last_report_;
  std::map<Admitted, Lowest> lowest_;
  std::map<int, std::vector<std::vector<Region>>> regions_;  ///< By root and period, once asked for.
  std::int64_t other_work_ = 0;
  std::optional<Plan> best_;
  double best_total_ = kNoLimit;
  double bound_ = -kNoLimit;
  std::int64_t planned_work_ = 1;
  bool interrupted_ = false;
};

}  // namespace feedermarket
