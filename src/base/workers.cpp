#include "base/workers.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <future>

namespace feedermarket {

struct Workers::Pool {
  tbb::task_arena arena;
};

int thread_count(int threads) {
  if (threads == 1) return 1;  // Asking for the cores would start TBB.
  const int cores = tbb::info::default_concurrency();
  return threads > 0 ? std::min(threads, cores) : cores;
}

Workers::Workers(int threads) : count_(thread_count(threads)) {
  if (count_ > 1) pool_ = std::make_unique<Pool>(tbb::task_arena(count_));
}

Workers::~Workers() = default;

void Workers::run(int jobs, const std::function<void(int, int)>& job) const {
  if (count_ == 1 || jobs <= 1) {
    for (int index = 0; index < jobs; ++index) job(index, 0);
    return;
  }
  pool_->arena.execute([&] {
    tbb::parallel_for(
        0, jobs, [&](int index) { job(index, tbb::this_task_arena::current_thread_index()); },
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
