#pragma once

#include <span>
#include <vector>

#include "clearing/balanced/limits.hpp"
#include "clearing/lower_level.hpp"
#include "solver/layout.hpp"

namespace feedermarket {

/// Which of a day's limits the kernel gets.
enum class Limits {
  all,
  reachable,  ///< Without those that an interval power flow over the whole day keeps clear of.
};

/// The lower level of a day, as problems for the kernel. Each injector of active power is one injection; all
/// those of reactive power at a bus are one more.
class Formulation {
 public:
  Formulation(const Day& day, Limits limits);

  [[nodiscard]] const Day& day() const { return day_; }
  [[nodiscard]] const solver::Layout& layout() const { return layout_; }
  [[nodiscard]] const std::vector<LimitTag>& tags() const { return rows_.tags; }
  [[nodiscard]] int active_injection(int retailer) const { return injections_.of_retailer[retailer]; }
  /// By the place of an injector in the day's list. -1 for a retailer that never supplies reactive power.
  [[nodiscard]] int injection_of(int injector) const { return injections_.of_injector[injector]; }

  /// Sets all of `problem` to period t's.
  void fill(int t, std::span<const double> bids, const Admitted& admitted, solver::Problem& problem) const;
  void fill(const PeriodQuery& query, solver::Problem& problem) const;

  /// Whether a solution also keeps to the limits that were left out.
  [[nodiscard]] bool keeps_other_limits(int t, const solver::Solution& solution) const;

  /// Ranges that hold for every AC solution of a problem within all the limits, before narrow_ranges().
  [[nodiscard]] std::vector<NodeRanges> ranges(int t, const solver::Problem& problem) const;

  struct Injections {
    std::vector<solver::Injection> list;
    std::vector<int> of_retailer;
    std::vector<int> of_injector;
  };

 private:
  solver::Tree build_tree(Limits limits);

  const Day& day_;
  Injections injections_;
  Rows rows_;
  Rows other_rows_;
  solver::Layout layout_;
};

}  // namespace feedermarket
