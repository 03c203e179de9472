#pragma once

#include "feedermarket/network.hpp"

namespace feedermarket {

/// Ends a series of splits once doubling the number of rounds gains little.
class Patience {
 public:
  /// Call it before each round, with what is left to close.
  bool has_run_out(double left) {
    const bool is_checkpoint = rounds_++ == next_checkpoint_;
    if (!is_checkpoint) return false;
    next_checkpoint_ = next_checkpoint_ == 0 ? kFirstRounds : 2 * next_checkpoint_;
    const bool stalled = left > (1 - kLeastProgress) * left_at_checkpoint_;
    left_at_checkpoint_ = left;
    return stalled;
  }

 private:
  static constexpr int kFirstRounds = 20;        // a multiple of 4, so that rounds of the same kind are compared
  static constexpr double kLeastProgress = 0.1;  // as a share of what was left

  int rounds_ = 0;
  int next_checkpoint_ = 0;
  double left_at_checkpoint_ = kNoLimit;
};

/// Periods that are looser than this share of the loosest are split in the same round.
inline constexpr double kLooseEnough = 0.2;

}  // namespace feedermarket
