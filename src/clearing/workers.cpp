#include "clearing/workers.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>

namespace feedermarket {

struct Workers::Pool {
  tbb::task_arena arena;
};

Workers::Workers(int threads) : count_(threads) {
  if (count_ == 1) return;
  const int cores = tbb::info::default_concurrency();
  count_ = threads > 0 ? std::min(threads, cores) : cores;
  pool_ = std::make_unique<Pool>(tbb::task_arena(count_));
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

}  // namespace feedermarket
