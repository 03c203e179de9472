#pragma once

#include <span>
#include <vector>

#include "market/master.hpp"

namespace feedermarket {

/// Ways to change a period's bids, for one admission.
class Moves {
 public:
  Moves(const Rules& rules, const Admitted& admitted) : rules_(rules), admitted_(admitted) {}

  /// Bids that might score better than `from`, the most promising first. `weights` prices each retailer's revenue.
  [[nodiscard]] std::vector<Proposal> around(const Column& lowest, const Column& from,
                                             std::span<const double> weights) const;
  /// Small changes of the marginal bids, by `step` times their intervals, that leave the same retailers marginal.
  [[nodiscard]] std::vector<Proposal> nudges(const Column& from, double step) const;
  /// The bids of a mix of columns, averaged.
  [[nodiscard]] Proposal blend(std::span<const Master::Share> mix) const;

 private:
  /// The same outcome, with idle retailers at their highest bids and full ones at their lowest.
  [[nodiscard]] Proposal opened(const Column& column) const;
  [[nodiscard]] bool can_move(int t, int i) const;
  [[nodiscard]] std::vector<int> marginal_in(const Column& column) const;
  [[nodiscard]] std::vector<Proposal> in_groups(const Column& from, std::span<const double> weights) const;
  [[nodiscard]] std::vector<Proposal> one_by_one(const Column& from) const;

  const Rules& rules_;
  const Admitted& admitted_;
};

}  // namespace feedermarket
