#include "solver/kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernel.cpp"
#include <hwy/foreach_target.h>  // includes this file again for each target

#include "solver/interior_point-inl.hpp"
#include "solver/shortcut-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// Problems that wait until they fill the lanes.
class Queue {
 public:
  void add(const Problem* problem, Solution* solution) {
    if (count_ == 0) problems_.fill(problem);
    problems_[count_] = problem;
    solutions_[count_++] = solution;
  }
  void clear() { count_ = 0; }

  [[nodiscard]] bool is_empty() const { return count_ == 0; }
  [[nodiscard]] bool is_full() const { return count_ == kLanes; }
  /// Lanes that are left over repeat the first problem.
  [[nodiscard]] const Batch& problems() const { return problems_; }
  [[nodiscard]] std::span<Solution* const> solutions() const { return std::span(solutions_).first(count_); }

 private:
  Batch problems_{};
  std::array<Solution*, kLanes> solutions_{};
  int count_ = 0;
};

/// Sends each problem by the shortcut if that suits it, and otherwise, or if it fails, by the interior-point method.
class Router {
 public:
  Router(const Layout& layout, const Settings& settings, Arena& arena)
      : layout_(layout), settings_(settings), arena_(arena) {}

  void add(const Problem* problem, Solution* solution) {
    if (!suits_shortcut(*problem)) return add_to_long_way(problem, solution);
    shortcut_.add(problem, solution);
    if (shortcut_.is_full()) take_shortcut();
  }

  void finish() {
    if (!shortcut_.is_empty()) take_shortcut();
    if (!long_way_.is_empty()) take_long_way();
  }

 private:
  // The shortcut gives only global optima, and losses that cost nothing or less seldom leave a proof of one.
  [[nodiscard]] bool suits_shortcut(const Problem& problem) const {
    const bool is_usual = settings_.cones == Cones::tight && !settings_.soft_limits && !settings_.cautious;
    return settings_.shortcut && is_usual && !layout_.sheds && problem.start == nullptr && problem.slack_node < 0 &&
           problem.price > 0;
  }

  void add_to_long_way(const Problem* problem, Solution* solution) {
    long_way_.add(problem, solution);
    if (long_way_.is_full()) take_long_way();
  }

  void take_shortcut() {
    arena_.rewind();
    const std::span<Solution* const> solutions = shortcut_.solutions();
    Shortcut(layout_, shortcut_.problems(), arena_).solve(solutions);
    for (std::size_t lane = 0; lane < solutions.size(); ++lane) {
      if (!solutions[lane]->solved) add_to_long_way(shortcut_.problems()[lane], solutions[lane]);
    }
    shortcut_.clear();
  }

  void take_long_way() {
    arena_.rewind();
    if (settings_.cones == Cones::relaxed) {
      InteriorPoint<true>(layout_, settings_, long_way_.problems(), arena_).solve(long_way_.solutions());
    } else {
      InteriorPoint<false>(layout_, settings_, long_way_.problems(), arena_).solve(long_way_.solutions());
    }
    long_way_.clear();
  }

  const Layout& layout_;
  const Settings& settings_;
  Arena& arena_;
  Queue shortcut_;
  Queue long_way_;
};

void solve_batches(const Layout& layout, const Settings& settings, std::span<const Problem* const> problems,
                   std::span<Solution* const> solutions, Arena& arena) {
  Router router(layout, settings, arena);
  for (std::size_t k = 0; k < problems.size(); ++k) router.add(problems[k], solutions[k]);
  router.finish();
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace feedermarket::solver {

HWY_EXPORT(solve_batches);
HWY_EXPORT(target_name);

// Asking the processor is slow in a virtual machine, so it is done only when it matters.
[[maybe_unused]] static bool has_avx2() {
  static const bool answer = (hwy::SupportedTargets() & HWY_AVX2) != 0;
  return answer;
}

void solve(const Layout& layout, const Settings& settings, std::span<const Problem* const> problems,
           std::span<Solution* const> solutions, Arena& arena) {
#if HWY_TARGETS & HWY_AVX2
  // Eight lanes of a tree this large no longer fit the last cache, and four are then twice as fast.
  constexpr std::size_t kMostNodesForEightLanes = 4000;
  if (layout.nodes.size() > kMostNodesForEightLanes && has_avx2()) {
    return N_AVX2::solve_batches(layout, settings, problems, solutions, arena);
  }
#endif
  HWY_DYNAMIC_DISPATCH(solve_batches)(layout, settings, problems, solutions, arena);
}

std::string simd_target() {
  const std::string name = HWY_DYNAMIC_DISPATCH(target_name)();
  return name == "AVX3" ? "AVX-512" : name;
}

}  // namespace feedermarket::solver
#endif
