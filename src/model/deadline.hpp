#pragma once

#include <chrono>

namespace feedermarket {

/// A time limit that several solves share. It may be infinite.
class Deadline {
 public:
  explicit Deadline(double limit_seconds) : limit_seconds_(limit_seconds) {}

  [[nodiscard]] double seconds_used() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  [[nodiscard]] double seconds_left() const { return limit_seconds_ - seconds_used(); }
  [[nodiscard]] bool passed() const { return seconds_left() <= 0; }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  double limit_seconds_;
};

}  // namespace feedermarket
