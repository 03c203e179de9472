#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <unordered_map>

#include "market/search/moves.hpp"
#include "market/search/steady_weights.hpp"
#include "market/search_state.hpp"

namespace feedermarket {

/// Chooses the bids for one admission, by column generation.
class BidSearch {
 public:
  /// `lowest` is the day at the lowest bids. `penalties` is, by retailer, the cost of each unit of shortfall.
  BidSearch(SearchState& search, Plan lowest, std::vector<double> penalties);

  /// Starts from bids that served another admission well.
  void seed(const Columns& columns);
  /// Adds columns from all over the intervals, until `last_work`. False if too many retailers have a choice for that.
  bool scan(std::int64_t last_work);
  /// Adds columns until the master stops improving, cannot hope to get below `cutoff`, or `rounds` have passed.
  void generate(int rounds, double cutoff);
  [[nodiscard]] Master& master() { return master_; }
  [[nodiscard]] bool pays_everyone() const;
  /// Turns the master's mix into one column for each period, and hands on the plans that meet every condition.
  void round_to_plans();
  /// Hands on the best plan that exchanges of whole columns reach from the master's solution.
  void round_without_blending();

 private:
  /// Whether new columns are remembered. A column that is not counts as tried, and of no use, from then on.
  enum class Keep { no, yes };

  /// Each proposal's column, cleared now unless it was before. Null where there is none, or it was of no use.
  Columns clear(std::vector<Proposal> proposals, Keep keep);
  [[nodiscard]] std::uint64_t tidy_and_hash(Proposal& proposal) const;
  /// The most promising first.
  [[nodiscard]] std::vector<Proposal> proposals_around(const Column& from) const;
  std::vector<Proposal> untried_around(int t, std::size_t most) const;
  /// Hands it to the search state if it meets every condition, and returns whether it does.
  bool consider(const Plan& plan);
  /// Whether something is unpaid, but little beside the most that this admission could save.
  [[nodiscard]] bool nearly_pays_everyone(double most_saving) const;
  /// One round of new columns, around the master's solution. False if there was nothing new to try.
  bool add_columns(bool is_wide);
  /// Adds columns that show how far each pattern of a mix can reach, so that it can stand alone.
  void widen(std::span<const Master::Share> mix);
  /// The period whose mix of patterns matters most, or -1 if each has only one.
  [[nodiscard]] int most_mixed() const;
  using Restrictions = std::vector<Master::Restriction>;
  /// The state of branch_on_patterns().
  struct PatternTree {
    std::multimap<double, Restrictions> open;  ///< By the master's total.
    std::vector<Plan> plans;
    double best_total = 0;
    double least_gain = 0;  ///< A branch that cannot save this much is dropped.
    int solves = 0;
  };
  std::vector<Plan> branch_on_patterns();
  void plunge(PatternTree& tree, Restrictions restrictions, int most_solves);
  /// Solves the master under restrictions, now and then with new columns. False if it has no solution.
  bool solve_branch(const Restrictions& restrictions, int solves_so_far);
  Plan swap_columns(Plan plan) const;
  void polish(Plan plan);
  Plan blended(const Master& master);

  SearchState& search_;
  const Rules& rules_;
  Plan lowest_;
  std::vector<double> penalties_;
  Moves moves_;
  Master master_;
  SteadyWeights
      steady_weights_;  ///< Only on a large feeder, whose rounds are too narrow to outweigh one-sided weights.
  std::unordered_map<std::uint64_t, ColumnPtr> tried_;
  std::set<std::tuple<int, std::uint64_t, std::uint64_t>> widened_;  ///< A period, and one pattern or two.
  bool is_small_;  ///< A small feeder clears so fast that it can afford many more columns.
};

/// A penalty that no sensible lifting costs, for a condition that must be met.
inline constexpr double kHardPenalty = 1e4;

}  // namespace feedermarket
