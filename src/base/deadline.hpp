#pragma once

#include <chrono>
#include <functional>
#include <utility>

#include "feedermarket/options.hpp"

namespace feedermarket {

/// When long work must end: at a time limit, which may be infinite, or once the caller's callback says so.
class Deadline {
 public:
  using Callback = std::function<bool(const Progress&)>;

  explicit Deadline(double limit_seconds, Callback on_progress = {})
      : limit_seconds_(limit_seconds), on_progress_(std::move(on_progress)) {}

  [[nodiscard]] double limit_seconds() const { return limit_seconds_; }
  [[nodiscard]] double seconds_used() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  [[nodiscard]] double seconds_left() const { return limit_seconds_ - seconds_used(); }
  [[nodiscard]] bool passed() const { return seconds_left() <= 0; }

  /// Tells the caller of the progress, and says whether work may go on. After one no, the answer is always no.
  bool allows_more(const Progress& progress) {
    has_stopped_ = has_stopped_ || passed() || (on_progress_ && !on_progress_(progress));
    return !has_stopped_;
  }
  /// Whether allows_more() has said no.
  [[nodiscard]] bool has_stopped() const { return has_stopped_; }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  double limit_seconds_;
  Callback on_progress_;
  bool has_stopped_ = false;
};

}  // namespace feedermarket
