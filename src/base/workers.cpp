#include "base/workers.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <sched.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <future>
#include <optional>

namespace feedermarket {

namespace {

using Clock = std::chrono::steady_clock;

// Starting a second thread, with memory of its own, costs about a millisecond. It repays on jobs that have this long to
// go, or on work that has lasted so long that the cost is lost in it.
constexpr std::chrono::microseconds kWorthSharing{4'000};
constexpr std::chrono::microseconds kLongestAlone{15'000};

// At least thread_count(), which also reads a container's quota, and takes a third of a small day's time to do so.
int most_threads(int threads) {
  cpu_set_t cores;
  if (threads == 1 || sched_getaffinity(0, sizeof cores, &cores) != 0) return thread_count(threads);
  return threads > 0 ? std::min(threads, CPU_COUNT(&cores)) : CPU_COUNT(&cores);
}

}  // namespace

struct Workers::Pool {
  /// Runs jobs on the caller's thread until more threads would repay. Returns how many it ran.
  int run_alone(int jobs, const std::function<void(int, int)>& job) {
    const Clock::time_point start = Clock::now();
    for (int done = 0; done < jobs; ++done) {
      const Clock::time_point now = Clock::now();
      const bool has_long_to_go = done > 0 && (now - start) / done * (jobs - done) >= kWorthSharing;
      if (has_long_to_go || now - made >= kLongestAlone) return done;
      job(done, 0);
    }
    return jobs;
  }

  std::optional<tbb::task_arena> arena;
  Clock::time_point made = Clock::now();
};

int thread_count(int threads) {
  if (threads == 1) return 1;  // Asking for the cores would start TBB.
  const int cores = tbb::info::default_concurrency();
  return threads > 0 ? std::min(threads, cores) : cores;
}

Workers::Workers(int threads) : count_(most_threads(threads)) {
  if (count_ > 1) pool_ = std::make_unique<Pool>();
}

Workers::~Workers() = default;

void Workers::run(int jobs, const std::function<void(int, int)>& job) const {
  if (count_ == 1 || jobs <= 1) {
    for (int index = 0; index < jobs; ++index) job(index, 0);
    return;
  }
  const int done = pool_->arena ? 0 : pool_->run_alone(jobs, job);
  if (done == jobs) return;
  if (!pool_->arena) pool_->arena.emplace(thread_count(count_));
  pool_->arena->execute([&] {
    tbb::parallel_for(
        done, jobs, [&](int index) { job(index, tbb::this_task_arena::current_thread_index()); },
        tbb::simple_partitioner());
  });
}

void run_watched(const std::function<void()>& work, const std::function<bool()>& go_on,
                 const std::function<void()>& interrupt) {
  constexpr auto kPollInterval = std::chrono::milliseconds(10);
  std::future<void> running = std::async(std::launch::async, work);
  std::exception_ptr failure;
  bool is_stopping = false;
  while (running.wait_for(kPollInterval) != std::future_status::ready) {
    try {
      is_stopping = is_stopping || !go_on();
      if (is_stopping) interrupt();
    } catch (...) {
      if (!failure) failure = std::current_exception();
      is_stopping = true;
    }
  }
  if (failure) std::rethrow_exception(failure);
  running.get();
}

}  // namespace feedermarket
