#include "base/workers.hpp"

#include <gmock/gmock.h>

#include <atomic>
#include <stdexcept>
#include <thread>
#include <vector>

#include "base/deadline.hpp"

namespace feedermarket {
namespace {

// Work that ends only when it is interrupted.
struct Endless {
  void run(const std::function<bool()>& go_on) {
    run_watched([&] { is_interrupted.wait(false); }, go_on,
                [&] {
                  is_interrupted = true;
                  is_interrupted.notify_one();
                });
  }
  std::atomic<bool> is_interrupted = false;
};

// The first jobs run on the caller's thread, and the rest in the pool once the work has lasted.
TEST(Workers, RunEachJobOnceAndNeverLendAWorkerTwice) {
  constexpr int kJobs = 40;
  const Workers workers(2);
  std::vector<std::atomic<int>> runs(kJobs);
  std::vector<std::atomic<int>> users(workers.count());
  for (int round = 1; round <= 2; ++round) {
    workers.run(kJobs, [&](int job, int worker) {
      EXPECT_EQ(++users.at(worker), 1);
      ++runs.at(job);
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      --users.at(worker);
    });
    for (const std::atomic<int>& count : runs) EXPECT_EQ(count, round);
  }
}

TEST(RunWatched, AsksOnTheCallersThreadAndInterruptsAfterANo) {
  const std::thread::id caller = std::this_thread::get_id();
  int questions = 0;
  Endless().run([&] {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    return ++questions < 3;
  });
  EXPECT_EQ(questions, 3);
}

TEST(RunWatched, ThrowsWhatTheQuestionOrTheWorkThrew) {
  EXPECT_THROW(Endless().run([]() -> bool { throw std::range_error("asked"); }), std::range_error);
  EXPECT_THROW(run_watched([] { throw std::domain_error("worked"); }, [] { return true; }, [] {}), std::domain_error);
}

TEST(Deadline, OneNoIsFinal) {
  int questions = 0;
  Deadline deadline(kNoLimit, [&](const Progress&) { return ++questions != 2; });
  EXPECT_TRUE(deadline.allows_more({}));
  EXPECT_FALSE(deadline.allows_more({}));
  EXPECT_FALSE(deadline.allows_more({}));
  EXPECT_EQ(questions, 2);
  EXPECT_FALSE(Deadline(0).allows_more({}));
}

}  // namespace
}  // namespace feedermarket
