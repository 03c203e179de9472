#pragma once

#include <vector>

#include "feedermarket/result.hpp"

namespace feedermarket {

/// A case with its parties in an order of their own, so that the order of its rows cannot change even the last digit.
class SortedCase {
 public:
  explicit SortedCase(Case market_case);

  [[nodiscard]] const Case& sorted() const { return sorted_; }
  /// Puts the parties of a result of sorted() back into the case's order.
  void restore_order(Result& result) const;

 private:
  Case sorted_;
  std::vector<std::vector<int>> origins_;  ///< Where each row came from: the retailers', then each unpaid kind's.
};

}  // namespace feedermarket
