#pragma once

#include <span>
#include <string>

#include "solver/arena.hpp"
#include "solver/layout.hpp"
#include "solver/problem.hpp"

namespace feedermarket::solver {

/// The most problems that any SIMD target solves at once. Batches of this size keep every lane busy.
inline constexpr int kBatchSize = 8;

/// Solves problems on one tree, several at once. A problem's solution does not depend on the others. With an arena and
/// solutions that have been used on this tree before, it allocates nothing.
void solve(const Layout& layout, const Settings& settings, std::span<const Problem* const> problems,
           std::span<Solution* const> solutions, Arena& arena);

/// The widest instruction set that solve() uses on this processor.
std::string simd_target();

}  // namespace feedermarket::solver
