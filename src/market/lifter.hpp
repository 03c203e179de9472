#pragma once

#include <cstdint>
#include <set>
#include <unordered_map>

#include "market/moves.hpp"
#include "market/workbench.hpp"

namespace feedermarket {

/// Chooses the bids for one admission, by column generation.
class Lifter {
 public:
  /// `lowest` is the day at the lowest bids. `penalties` is, by retailer, the cost of each unit of shortfall.
  Lifter(Workbench& bench, Plan lowest, std::vector<double> penalties);

  /// Starts from bids that served another admission well.
  void seed(const Columns& columns);
  /// Adds columns from all over the intervals, until `last_work`. False if too many retailers have a choice for that.
  bool scan(std::int64_t last_work);
  /// Adds columns until the master stops improving, cannot hope to get below `cutoff`, or `rounds` have passed.
  void generate(int rounds, double cutoff);
  [[nodiscard]] Master& master() { return master_; }
  [[nodiscard]] bool pays_everyone() const;
  /// Turns the master's mix into one column for each period, and offers the plans that meet every condition.
  void land();
  /// Offers the best plan that exchanges of whole columns reach from the master's solution.
  void land_without_blending();

 private:
  /// Each proposal's column, cleared now unless it was before. Null where there is none, or it was of no use.
  Columns clear(std::vector<Proposal> proposals, bool keep);
  [[nodiscard]] std::uint64_t tidy_and_hash(Proposal& proposal) const;
  std::vector<Proposal> untried_around(int t, std::size_t most) const;
  bool offer(const Plan& plan);
  /// One round of new columns, around the master's solution. False if there was nothing new to try.
  bool add_columns();
  /// Adds columns that show how far each pattern of a mix can reach, so that it can stand alone.
  void widen(std::span<const Master::Share> mix);
  /// The period whose mix of patterns matters most, or -1 if each has only one.
  [[nodiscard]] int most_mixed() const;
  std::vector<Plan> branch_on_patterns();
  Plan swap_columns(Plan plan) const;
  void polish(Plan plan);
  Plan blended(const Master& master);

  Workbench& bench_;
  const Rules& rules_;
  Plan lowest_;
  std::vector<double> penalties_;
  Moves moves_;
  Master master_;
  std::unordered_map<std::uint64_t, ColumnPtr> tried_;
  std::set<std::tuple<int, std::uint64_t, std::uint64_t>> widened_;  ///< A period, and one pattern or two.
  bool small_;  ///< A small feeder clears so fast that it can afford many more columns.
};

/// A penalty that no sensible lifting costs, for a condition that must be met.
inline constexpr double kHardPenalty = 1e4;

}  // namespace feedermarket
