#pragma once

#include <functional>
#include <memory>

namespace feedermarket {

/// How many threads a request comes to: 0 takes every core, and no request gets more than that.
int thread_count(int threads);

/// A fixed number of threads. One thread means the caller's own, with no pool at all.
class Workers {
 public:
  /// See thread_count().
  explicit Workers(int threads);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  [[nodiscard]] int count() const { return count_; }
  /// Calls job(index, worker) for every index below `jobs`. No two calls at one time have the same worker.
  void run(int jobs, const std::function<void(int, int)>& job) const;

 private:
  struct Pool;
  int count_;
  std::unique_ptr<Pool> pool_;
};

/// Runs `work` on a thread of its own, for a library that cannot call back on ours. Meanwhile this thread asks `go_on`
/// every few milliseconds. Once that is false or has thrown, it calls `interrupt` instead, until the work has ended.
/// Then it throws whatever any of the three threw.
void run_watched(const std::function<void()>& work, const std::function<bool()>& go_on,
                 const std::function<void()>& interrupt);

}  // namespace feedermarket
