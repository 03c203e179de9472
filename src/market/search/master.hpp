#pragma once

#include <vector>

#include "market/search/linear_program.hpp"
#include "market/search_state.hpp"

namespace feedermarket {

/// The linear program that mixes each period's columns so as to meet the conditions at the least total.
class Master {
 public:
  /// `base` is a column for each period; `penalties` is, by retailer, the cost of each unit of shortfall.
  Master(SearchState& search, Plan base, std::vector<double> penalties);

  void add(const ColumnPtr& column);
  /// A period must use, or must not use, the columns of one pattern.
  struct Restriction {
    int period = 0;
    std::uint64_t pattern = 0;
    bool required = false;
  };
  /// Replaces all restrictions.
  void restrict_to(std::vector<Restriction> restrictions);
  /// Changes the penalty of a condition that the solution leaves short.
  void set_penalty(int i, double penalty);
  /// False if the restrictions leave a period no column or the solve ends early, which leaves the last solution.
  bool solve();

  struct Share {
    ColumnPtr column;
    double share = 0;
  };

  /// With penalties.
  [[nodiscard]] double total() const { return total_; }
  /// The columns that a period uses, the largest share first.
  [[nodiscard]] const std::vector<Share>& mix(int t) const { return mixes_[t]; }
  /// Each period's largest share.
  [[nodiscard]] Plan rounded() const;
  /// By retailer: the price of its condition, and the shortfall left.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  [[nodiscard]] const std::vector<double>& shortfalls() const { return shortfalls_; }
  /// A column's cost less the priced revenues. One that scores below its period's mix would improve the solution.
  [[nodiscard]] double score(const Column& column) const;
  [[nodiscard]] const Columns& pool(int t) const { return pools_[t]; }

 private:
  void add_condition(int i);
  void read_solution();
  [[nodiscard]] double gain(const Column& column, int i) const;
  [[nodiscard]] bool allows(const Column& column) const;

  SearchState& search_;
  const Rules& rules_;
  Plan base_;
  std::vector<double> penalties_;
  LinearProgram program_;
  std::vector<int> conditions_;  ///< The retailers with a row, which follow the periods' rows.
  std::vector<int> slack_variables_;
  std::vector<double> row_scales_;
  std::vector<Columns> pools_;
  std::vector<std::vector<int>> variables_;  ///< Of each pool's columns.
  std::vector<Restriction> restrictions_;
  double cost_scale_;
  double total_ = 0;
  std::vector<std::vector<Share>> mixes_;
  std::vector<double> weights_;
  std::vector<double> shortfalls_;
};

}  // namespace feedermarket
