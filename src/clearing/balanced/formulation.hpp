#pragma once

#include <span>
#include <utility>
#include <vector>

#include "clearing/balanced/limits.hpp"
#include "clearing/balanced/shedding.hpp"
#include "clearing/lower_level.hpp"
#include "clearing/supplies.hpp"
#include "powerflow/line_flows.hpp"
#include "solver/layout.hpp"

namespace feedermarket {

/// Sweeps of an interval power flow that are enough to screen limits.
inline constexpr int kScreeningSweeps = 3;
/// The kernel's last iterate stops short of a binding limit by far less than this share of its size.
inline constexpr double kNearLimit = 1e-4;

/// Which of a day's limits the kernel gets.
enum class Limits {
  all,        ///< With shedding, if the day allows it.
  reachable,  ///< Without those that an interval power flow over the whole day keeps clear of, and without shedding.
};

/// The lower level of a day in one state of its network, as problems for the kernel. Each injector of active power is
/// one injection, and so is each thing that may be cut. All injectors of reactive power at a bus are one more.
class Formulation {
 public:
  Formulation(const Day& day, Limits limits, int state = 0);

  [[nodiscard]] const Day& day() const { return day_; }
  [[nodiscard]] const Feeder& feeder() const { return day_.feeder_in(periods_.front()); }
  [[nodiscard]] const solver::Layout& layout() const { return layout_; }
  [[nodiscard]] const LineFlows& line_flows() const { return line_flows_; }
  [[nodiscard]] const std::vector<LimitTag>& tags() const { return rows_.tags; }
  [[nodiscard]] int active_injection(int retailer) const { return injections_.of_retailer[retailer]; }
  /// By the place of an injector in the day's list. -1 for a retailer that never supplies reactive power.
  [[nodiscard]] int injection_of(int injector) const { return injections_.of_injector[injector]; }
  [[nodiscard]] int injection_of_reservoir(int reservoir) const { return injections_.of_reservoir[reservoir]; }
  [[nodiscard]] bool is_retailers(int injection) const { return injections_.is_retailers[injection] != 0; }
  [[nodiscard]] const std::vector<std::pair<Sheddable, int>>& sheddables() const { return injections_.of_sheddable; }

  /// Sets all of `problem` to period t's. Reservoirs are free within their power at no cost, unless a query's reference
  /// says otherwise.
  void fill(int t, std::span<const double> bids, const Admitted& admitted, solver::Problem& problem) const;
  void fill(const PeriodQuery& query, solver::Problem& problem) const;

  /// Whether a solution also keeps to the limits that were left out, each at its tightest of the day. Any power flow
  /// with the usual, high voltages does.
  [[nodiscard]] bool keeps_other_limits(const solver::Solution& solution) const;

  /// Ranges that hold for every AC solution of a problem within all the limits, before narrow_ranges().
  [[nodiscard]] std::vector<NodeRanges> ranges(int t, const solver::Problem& problem) const;

  struct Injections {
    std::vector<solver::Injection> list;
    std::vector<int> of_retailer;
    std::vector<int> of_injector;
    std::vector<int> of_reservoir;
    std::vector<std::pair<Sheddable, int>> of_sheddable;
    std::vector<char> is_retailers;  ///< By injection: whether it is a retailer's active power.
  };

 private:
  solver::Tree build_tree(Limits limits);
  void leave_out(const solver::Limit& limit, double max);
  void fill_shedding(int t, solver::Problem& problem) const;

  const Day& day_;
  std::vector<int> periods_;  ///< Those in its state.
  Injections injections_;
  Rows rows_;
  std::vector<std::pair<solver::Limit, double>> other_flows_;  ///< The limits that were left out, with their max.
  std::vector<Interval> other_voltages_;                       ///< By node.
  solver::Layout layout_;
  LineFlows line_flows_;
};

struct NetDemand {
  std::vector<double> mw;  ///< By node.
  std::vector<double> mvar;
};
/// A problem's demand, less these outputs of its injections.
NetDemand net_demand(const solver::Layout& layout, const solver::Problem& problem, std::span<const double> outputs);

}  // namespace feedermarket
