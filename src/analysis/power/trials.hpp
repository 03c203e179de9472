#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/deadline.hpp"
#include "feedermarket/options.hpp"
#include "feedermarket/result.hpp"

namespace feedermarket::power {

struct Owner {
  std::string name;
  std::vector<int> retailers;  ///< Indices in the case.
  std::vector<int> stores;
  std::vector<int> flexible_loads;
};

/// A variant of the market that was cleared, has no clearing, or is neither for want of time or precision.
struct Trial {
  std::optional<Result> result;
  bool infeasible = false;
};

/// Clears variants of a market under one time limit and one progress callback.
class Trials {
 public:
  explicit Trials(ClearOptions options)
      : options_(std::move(options)), deadline_(options_.time_limit_seconds, options_.on_progress) {}

  /// For the market as it was bid, without which there is nothing to report. Throws as clear_market() does.
  Result clear_first(const Case& market_case);
  /// A search that was cut short gives no result, lest its poor answer pass for a gain.
  Trial clear(const Case& variant);
  /// The dispatch alone, with everyone in at the lowest bids.
  Trial dispatch(const Case& variant);

  /// Sets the share of all work that the callback is told of, and asks it whether to go on.
  void advance_to(double work_done);
  [[nodiscard]] bool stopped() const { return deadline_.has_stopped(); }
  [[nodiscard]] int searches() const { return searches_; }
  [[nodiscard]] int failures() const { return failures_; }

 private:
  bool keep_going() { return deadline_.allows_more({.work_done = work_done_}); }
  ClearOptions limited(double seconds);
  Trial attempt(const Case& variant, const ClearOptions& options);

  ClearOptions options_;
  Deadline deadline_;
  double work_done_ = 0;

  int searches_ = 0;
  int failures_ = 0;
};

}  // namespace feedermarket::power
