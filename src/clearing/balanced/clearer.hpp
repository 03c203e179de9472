#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>

#include "base/workers.hpp"
#include "clearing/balanced/batch.hpp"

namespace feedermarket {

/// Solves many single periods of one day, over SIMD lanes and threads.
class Clearer {
 public:
  /// Sets job k's problem, starting from Formulation::fill, and returns its period.
  using Prepare = std::function<int(int k, const Formulation&, solver::Problem&)>;
  using Finish = std::function<void(int k, const Formulation&, Task&)>;

  Clearer(const Day& day, const Workers& workers);

  [[nodiscard]] const Day& day() const { return reachable_.day(); }
  [[nodiscard]] const Workers& workers() const { return workers_; }
  [[nodiscard]] const Formulation& formulation() const { return reachable_; }
  [[nodiscard]] const Formulation& with_all_limits();
  /// Single periods solved so far. It is the search's measure of work.
  [[nodiscard]] std::int64_t clearings() const { return clearings_; }

  /// What an hour of period t costs with no retailers, which no clearing exceeds. Infinite if they are needed.
  [[nodiscard]] double most_cost(int t);

  /// Both callbacks run on any thread, and `prepare` may run twice for a job.
  void run(int jobs, Goal goal, const Prepare& prepare, const Finish& finish);

 private:
  struct Scratch {
    std::array<Task, solver::kBatchSize> tasks;
    solver::Arena arena;
  };

  const Workers& workers_;
  Formulation reachable_;
  WithoutRetailers without_retailers_;
  std::optional<Formulation> complete_;
  std::once_flag complete_built_;
  std::vector<Scratch> scratch_;
  std::int64_t clearings_ = 0;
};

}  // namespace feedermarket
