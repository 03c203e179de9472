#pragma once

#include <chrono>
#include <map>
#include <mutex>
#include <string>

namespace feedermarket::service {

/// A token bucket for each client.
class RateLimit {
 public:
  /// Counts one request, and throws a Refusal if it is one too many.
  void count(const std::string& client, int requests_per_second);

 private:
  using Clock = std::chrono::steady_clock;

  std::mutex mutex_;
  std::map<std::string, Clock::time_point> full_again_;  ///< When each bucket will be. One that is full is left out.
  Clock::time_point last_pruned_;
};

}  // namespace feedermarket::service
