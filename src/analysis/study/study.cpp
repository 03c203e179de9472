#include "analysis/study/study.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "analysis/study/tally.hpp"
#include "base/workers.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket::studies {
namespace {

constexpr std::size_t kMostFailuresListed = 5;
constexpr std::size_t kMostWarningsListed = 12;

// The workers take the next run that is not done, while the calling thread reports progress.
class Runner {
 public:
  Runner(const Plan& plan, Journal& journal) : plan_(plan), journal_(journal), resumed_(journal.done()) {}
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  ~Runner() { stopping_ = true; }

  void run(const std::function<bool(const StudyProgress&)>& on_progress) {
    const auto count = std::min<std::int64_t>(thread_count(plan_.options().clearing.threads), plan_.runs() - resumed_);
    bool finished = count == 0;
    if (on_progress && !on_progress({plan_.runs(), resumed_, resumed_})) return;
    for (std::int64_t k = 0; k < count; ++k) threads_.emplace_back([this] { work(); });
    while (!finished && !stopping_) {
      const std::int64_t done = wait_a_little();
      finished = done == plan_.runs();
      if (on_progress && !on_progress({plan_.runs(), done, resumed_})) stopping_ = true;
    }
    threads_.clear();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  std::int64_t wait_a_little() {
    std::unique_lock lock(mutex_);
    if (journal_.done() < plan_.runs()) changed_.wait_for(lock, std::chrono::milliseconds(100));
    return journal_.done();
  }

  std::optional<std::int64_t> take() {
    const std::scoped_lock lock(mutex_);
    while (next_ < plan_.runs() && journal_.has(next_)) ++next_;
    return next_ < plan_.runs() && !stopping_ ? std::optional(next_++) : std::nullopt;
  }

  void work() {
    try {
      while (const auto index = take()) {
        const std::string record = pack(plan_.clear(*index, [this] { return !stopping_; }));
        const std::scoped_lock lock(mutex_);
        if (!stopping_) journal_.add(*index, record);
        changed_.notify_one();
      }
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!error_) error_ = std::current_exception();
      stopping_ = true;
    }
  }

  const Plan& plan_;
  Journal& journal_;
  const std::int64_t resumed_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::int64_t next_ = 0;
  std::atomic<bool> stopping_ = false;
  std::exception_ptr error_;
  std::vector<std::jthread> threads_;  // Last, so that they are joined before the rest is gone.
};

std::string name_of_run(const Plan& plan, const Run& run) {
  std::string name = run.date ? date_text(run) : "the day";
  if (plan.scenarios().size() > 1) name += fmt(", scenario {}", run.scenario + 1);
  return run.draw > 0 ? fmt("{}, draw {}", name, run.draw) : name;
}

// Each warning once. One that is not true of every run says where it first came up.
class WarningList {
 public:
  void add(const std::string& text, const std::string& run) {
    const auto known = std::ranges::find(entries_, text, &Entry::text);
    if (known != entries_.end()) {
      ++known->count;
    } else if (entries_.size() < kMostWarningsListed) {
      entries_.push_back({text, run});
    } else {
      ++unlisted_;
    }
  }

  void append_to(std::vector<std::string>& warnings, std::int64_t cleared) const {
    for (const auto& [text, first_run, count] : entries_) {
      const std::string others = count > 1 ? " and " + counted(count - 1, "other day") : "";
      warnings.push_back(count == cleared ? text : fmt("{} ({}{})", text, first_run, others));
    }
    if (unlisted_ > 0)
      warnings.push_back(counted(unlisted_, "more warning") + " of single days; `clear --date` shows a day's");
  }

 private:
  struct Entry {
    std::string text;
    std::string first_run;
    std::int64_t count = 1;
  };
  std::vector<Entry> entries_;
  std::int64_t unlisted_ = 0;
};

}  // namespace

void run_locally(const Plan& plan, Journal& journal, const std::function<bool(const StudyProgress&)>& on_progress) {
  Runner(plan, journal).run(on_progress);
}

std::string date_text(const Run& run) { return run.date ? readers::date_text(*run.date) : ""; }

StudyOutcome add_up(const Finished& study) {
  const Plan& plan = study.plan;
  StudyOutcome outcome{.name = plan.name(),
                       .currency = plan.currency(),
                       .from = date_text(plan.run(0)),
                       .to = date_text(plan.run(plan.runs() - 1)),
                       .days = plan.days(),
                       .draws = plan.options().draws,
                       .origin = plan.origin(),
                       .warnings = plan.warnings()};
  WarningList warnings;
  std::int64_t cleared = 0;
  for (const Scenario& scenario : plan.scenarios()) {
    Tally tally(scenario, plan.draws_per_day());
    study.each_of(std::ssize(outcome.scenarios), [&](const Run& run, const DayRecord& record) {
      tally.add(run, record);
      for (const std::string& text : record.warnings) warnings.add(text, name_of_run(plan, run));
      if (record.cleared() || outcome.failures.size() == kMostFailuresListed) return;
      outcome.failures.push_back(placed(name_of_run(plan, run), record.reason));
    });
    cleared += outcome.scenarios.emplace_back(tally.outcome()).cleared;
  }
  warnings.append_to(outcome.warnings, cleared);

  return outcome;
}

}  // namespace feedermarket::studies
