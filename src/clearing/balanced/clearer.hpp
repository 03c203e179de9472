#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <span>

#include "base/workers.hpp"
#include "clearing/balanced/batch.hpp"

namespace feedermarket {

/// Solves many single periods of one day, over SIMD lanes and threads.
class Clearer {
 public:
  /// Sets job k's problem, starting from Formulation::fill.
  using Prepare = std::function<void(int k, const Formulation&, solver::Problem&)>;
  using Finish = std::function<void(int k, const Formulation&, Task&)>;

  Clearer(const Day& day, const Workers& workers);

  [[nodiscard]] const Day& day() const { return day_; }
  [[nodiscard]] const Workers& workers() const { return workers_; }
  /// It is built when it is first asked for. Safe on several threads.
  [[nodiscard]] const Formulation& formulation(int t, Limits limits = Limits::reachable) {
    return *stage(t, limits).formulation;
  }
  /// Single periods solved so far. It is the search's measure of work.
  [[nodiscard]] std::int64_t clearings() const { return clearings_; }
  /// For work on whole days, as the single periods that would take as long.
  void count_clearings(std::int64_t count) { clearings_ += count; }

  /// What an hour of period t costs with no retailers, which no clearing exceeds. Infinite if they are needed.
  [[nodiscard]] double most_cost(int t);

  /// Job k is in `periods[k]`. It is tried with the reachable limits, and if need be again with all of them. Both
  /// callbacks run on any thread, and `prepare` may run twice for a job.
  void run(std::span<const int> periods, Goal goal, const Prepare& prepare, const Finish& finish);
  /// The same with one choice of limits, whatever comes of it.
  void run_with(Limits limits, std::span<const int> periods, Goal goal, const Prepare& prepare, const Finish& finish);

 private:
  /// One state of the network, with one choice of limits.
  struct Stage {
    std::once_flag is_built;
    std::optional<Formulation> formulation;
    std::optional<WithoutRetailers> without_retailers;
  };
  struct Scratch {
    std::array<Task, solver::kBatchSize> tasks;
    solver::Arena arena;
  };
  /// Jobs of one state that fit the lanes, on the thread that has taken them.
  struct Batch {
    std::span<const int> periods;  ///< Of all jobs.
    std::vector<int> jobs;
    Scratch& scratch;
  };

  Stage& stage(int t, Limits limits);
  WithoutRetailers* rival_for(int t, Limits limits);
  void for_each_batch(std::span<const int> periods, const std::function<void(const Batch&)>& work);
  static Tasks prepared(const Batch& batch, const Formulation& formulation, const Prepare& prepare);
  void solve_and_finish(const Batch& batch, Limits limits, Goal goal, const Prepare& prepare, const Finish& finish);

  const Day& day_;
  const Workers& workers_;
  std::deque<std::array<Stage, 2>> stages_;  ///< By state and Limits.
  std::vector<Scratch> scratch_;
  std::int64_t clearings_ = 0;
};

/// The period of each query.
template <typename Query>
std::vector<int> periods_of(std::span<const Query> queries) {
  std::vector<int> periods;
  periods.reserve(queries.size());
  for (const Query& query : queries) periods.push_back(query.period);
  return periods;
}

}  // namespace feedermarket
