#pragma once

#include <span>
#include <vector>

#include "market/search/master.hpp"

namespace feedermarket {

/// Ways to change a period's bids, for one admission.
class Moves {
 public:
  /// `lowest` is the day at the lowest bids, and must outlive this.
  Moves(const Rules& rules, const Plan& lowest);

  /// Bids that might score better than `from`, the most promising first. `weights` prices each retailer's revenue.
  [[nodiscard]] std::vector<Proposal> around(const Column& lowest, const Column& from,
                                             std::span<const double> weights) const;
  /// Small changes of the marginal bids, by `step` times their intervals, that leave the same retailers marginal.
  [[nodiscard]] std::vector<Proposal> nudges(const Column& from, double step) const;
  /// Bids that move the price far up and down, while trying to leave the same retailers marginal.
  [[nodiscard]] std::vector<Proposal> stretches(const Column& from) const;
  /// The bids of a mix of columns, averaged.
  [[nodiscard]] Proposal blend(std::span<const Master::Share> mix) const;

 private:
  /// The same outcome, with full retailers at their lowest bids, and idle ones at their highest so that the price is
  /// free to rise. One that is idle for want of a higher price, and needs the money, stays ready to sell.
  [[nodiscard]] Proposal opened(const Column& column) const;
  [[nodiscard]] bool can_move(int t, int i) const;
  [[nodiscard]] std::vector<int> marginal_in(const Column& column) const;
  [[nodiscard]] std::vector<Proposal> in_groups(const Column& from, std::span<const double> weights) const;
  [[nodiscard]] std::vector<Proposal> one_by_one(const Column& from) const;

  const Rules& rules_;
  const Admitted& admitted_;
  std::vector<char> needy_;  ///< Whether a retailer falls short at the lowest bids.
};

}  // namespace feedermarket
