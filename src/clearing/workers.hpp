#pragma once

#include <functional>
#include <memory>

namespace feedermarket {

/// A fixed number of threads. One thread means the caller's own, with no pool at all.
class Workers {
 public:
  /// 0 takes every core.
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

}  // namespace feedermarket
