#pragma once

#include <cstdint>
#include <set>

#include "market/search/master.hpp"
#include "market/search_state.hpp"

namespace feedermarket {

/// Finds good plans by trying admissions. It hands all that it finds to the search state, and proves nothing.
class AdmissionSearch {
 public:
  /// `candidates` are all who might be in a plan.
  AdmissionSearch(SearchState& search, Admitted candidates)
      : search_(search), rules_(search.rules), candidates_(std::move(candidates)) {}

  [[nodiscard]] const Admitted& candidates() const { return candidates_; }

  /// A first plan, fast: at the lowest bids, leave out those who fall short.
  void drop_those_short();
  /// Lifts for those whom it costs less to pay than to lose, and leaves out the rest.
  void lift_or_drop(Admitted admitted);
  /// A last try for any plan at all, which runs even when the time is up.
  void try_highest_bids();
  /// Brings back or leaves out retailers from the best plan, until `last_work`.
  void improve(std::int64_t last_work);
  /// Looks for the best bids with exactly this admission, unless it has before.
  void lift(const Admitted& admitted);
  /// Looks again, all over the intervals, where few retailers have a choice.
  void scan(const Admitted& admitted, std::int64_t last_work);

 private:
  /// About what leaving a retailer out would add to the total.
  [[nodiscard]] double cost_of_losing(const Columns& day, int i) const;
  [[nodiscard]] std::vector<double> penalties_for(const Plan& lowest, const std::vector<char>& pinned) const;
  std::vector<int> write_off(Master& master, const Plan& lowest, const std::vector<double>& penalties) const;
  /// Of those written off, the ones to leave out first. `unpaid` is what the master left each retailer short of.
  [[nodiscard]] std::vector<int> worst_of(std::vector<int> victims, const Plan& lowest,
                                          const std::vector<double>& unpaid,
                                          const std::vector<double>& penalties) const;
  /// Leaves out as many of `victims`, worst first, as the feeder can spare, and pins any that it cannot.
  bool drop(const std::vector<int>& victims, Admitted& admitted, std::vector<char>& pinned);
  [[nodiscard]] std::vector<int> promising_flips(const Plan& plan) const;
  /// Tries one who is out in the place of one who is in, at the lowest bids.
  void try_swaps(std::int64_t last_work);
  bool goes_on(std::int64_t last_work);

  SearchState& search_;
  const Rules& rules_;
  Admitted candidates_;
  std::set<Admitted> lifted_;
  Columns seeds_;
};

}  // namespace feedermarket
