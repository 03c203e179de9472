#include "solver/kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/kernel.cpp"
#include <hwy/foreach_target.h>  // includes this file again for each target

#include "solver/interior_point-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

void solve_batches(const Layout& layout, const Settings& settings, std::span<const Problem* const> problems,
                   std::span<Solution* const> solutions, Arena& arena) {
  for (std::size_t first = 0; first < problems.size(); first += kLanes) {
    const std::size_t count = std::min<std::size_t>(kLanes, problems.size() - first);
    Batch batch;
    for (std::size_t lane = 0; lane < kLanes; ++lane) batch[lane] = problems[first + std::min(lane, count - 1)];
    arena.rewind();
    if (settings.cones == Cones::relaxed) {
      InteriorPoint<true>(layout, settings, batch, arena).solve(solutions.subspan(first, count));
    } else {
      InteriorPoint<false>(layout, settings, batch, arena).solve(solutions.subspan(first, count));
    }
  }
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace feedermarket::solver {

HWY_EXPORT(solve_batches);
HWY_EXPORT(target_name);

void solve(const Layout& layout, const Settings& settings, std::span<const Problem* const> problems,
           std::span<Solution* const> solutions, Arena& arena) {
#if HWY_TARGETS & HWY_AVX2
  // Eight lanes of a tree this large no longer fit the last cache, and four are then twice as fast.
  constexpr std::size_t kMostNodesForEightLanes = 4000;
  static const bool has_avx2 = (hwy::SupportedTargets() & HWY_AVX2) != 0;
  if (has_avx2 && layout.nodes.size() > kMostNodesForEightLanes) {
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
