#include "service/http/rate_limit.hpp"

#include <algorithm>

#include "service/base/refusal.hpp"
#include "service/limits.hpp"

namespace feedermarket::service {

void RateLimit::count(const std::string& client, int requests_per_second) {
  const auto refill_one = std::chrono::microseconds(std::chrono::seconds(1)) / requests_per_second;
  const std::scoped_lock lock(mutex_);
  const Clock::time_point now = Clock::now();
  if (now - last_pruned_ > kBurst) {
    std::erase_if(full_again_, [&](const auto& bucket) { return bucket.second <= now; });
    last_pruned_ = now;
  }
  Clock::time_point& full_again = full_again_[client];
  const Clock::time_point after_this = std::max(full_again, now) + refill_one;
  if (after_this - now > kBurst) {
    throw Refusal(Refused::too_many, "too many requests; wait a second, and send at most " +
                                         std::to_string(requests_per_second) + " a second");
  }
  full_again = after_this;
}

}  // namespace feedermarket::service
