// Times the kernel alone on a day at the lowest bids.
// usage: kernel_speed CASE [REPEATS]
#include "solver/kernel.hpp"

#include <algorithm>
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
  std::cout << std::format("{}: {:.3f} ms, {:.1f} iterations a period, {:.1f} ns a bus and iteration\n",
                           solver::simd_target(), 1e3 * seconds, iterations / day.periods(),
                           1e9 * seconds / iterations / day.feeder.size());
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
