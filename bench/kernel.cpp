// Times the kernel alone on a day at the lowest bids, beside the processor's peak rate of multiply-adds.
// usage: kernel_speed CASE [REPEATS]
#include "solver/kernel.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <format>
#include <iostream>

#include "clearing/unbalanced/phase_formulation.hpp"
#include "feedermarket/read.hpp"
#include "lowest_bids.hpp"
#include "solver/phases/kernel.hpp"

namespace {

using namespace feedermarket;

template <typename Work>
double best_seconds(int repeats, const Work& work) {
  double best = kNoLimit;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

constexpr int kChains = 12;  // enough independent ones to hide a multiply-add's latency
constexpr int kRounds = 1000000;

#ifdef __x86_64__
__attribute__((target_clones("avx512f", "fma", "default")))
#endif
double multiply_and_add(double factor) {
  using Vector = double __attribute__((vector_size(64)));
  std::array<Vector, kChains> chains{};
  for (int k = 0; k < kChains; ++k) chains[k] += k;
  for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll kChains
    for (int k = 0; k < kChains; ++k) chains[k] = chains[k] * factor + factor;
  }
  double sum = 0;
  for (const Vector& chain : chains) sum += chain[0];
  return sum;
}

struct Timing {
  double seconds = 0;
  double iterations = 0;  ///< Of all periods.
};

Timing time_balanced(const Day& day, int repeats) {
  const Formulation formulation(day, Limits::reachable);
  const std::vector<solver::Problem> problems = at_lowest_bids(formulation);
  std::vector<solver::Solution> solutions(problems.size());
  std::vector<const solver::Problem*> inputs;
  std::vector<solver::Solution*> outputs;
  for (std::size_t t = 0; t < problems.size(); ++t) {
    inputs.push_back(&problems[t]);
    outputs.push_back(&solutions[t]);
  }
  solver::Arena arena;
  Timing timing{best_seconds(repeats, [&] { solver::solve(formulation.layout(), {}, inputs, outputs, arena); })};
  for (const solver::Solution& solution : solutions) timing.iterations += solution.iterations;
  return timing;
}

Timing time_unbalanced(const Day& day, int repeats) {
  const PhaseFormulation formulation(day);
  std::vector<phases::Problem> problems;
  for_each_period_at_lowest_bids(day,
                                 [&](const PeriodQuery& query) { problems.push_back(formulation.problem_for(query)); });
  std::vector<phases::Solution> solutions;
  solver::Arena arena;
  Timing timing{best_seconds(repeats, [&] { solutions = phases::solve(formulation.plan(), {}, {}, problems, arena); })};
  for (const phases::Solution& solution : solutions) timing.iterations += solution.iterations;
  return timing;
}

void measure(const Day& day, int repeats) {
  const auto [seconds, iterations] = day.is_unbalanced() ? time_unbalanced(day, repeats) : time_balanced(day, repeats);
  volatile double factor = 0.5;
  const double peak =
      2.0 * 8 * kChains * kRounds / best_seconds(repeats, [&] { factor = 0.5 + 1e-9 * multiply_and_add(factor); });
  std::cout << std::format(
      "{}: {:.3f} ms, {:.1f} iterations a period, {:.1f} ns a bus and iteration; peak {:.0f} GFLOP/s\n",
      solver::simd_target(), 1e3 * seconds, iterations / day.periods(), 1e9 * seconds / iterations / day.feeder.size(),
      1e-9 * peak);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) throw std::invalid_argument("usage: kernel_speed CASE [REPEATS]");
  const Case market = load_case(argv[1]);
  measure(Day(market), argc > 2 ? std::stoi(argv[2]) : 20);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
