#include "model/option_checks.hpp"

#include "base/faults.hpp"

namespace feedermarket {

void check_threads(int threads) {
  if (threads < 0) refuse("", fmt("threads is {}; give 0 for every core, or more", threads));
}

void check_options(const ClearOptions& options) {
  constexpr int kMostEffort = 1'000'000;
  if (!(options.gap >= 0)) refuse("", fmt("the gap is {}; give 0 or more", options.gap));
  if (!(options.time_limit_seconds >= 0)) {
    refuse("", fmt("the time limit is {}; give 0 seconds or more", options.time_limit_seconds));
  }
  if (!(options.effort >= 0 && options.effort <= kMostEffort)) {
    refuse("", fmt("the effort is {}; give a number from 0 to {}", options.effort, kMostEffort));
  }
  check_threads(options.threads);
}

}  // namespace feedermarket
