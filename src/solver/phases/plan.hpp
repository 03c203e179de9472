#pragma once

#include <algorithm>
#include <vector>
#include "solver/phases/grid.hpp"

namespace feedermarket::solver::phases {

/// A grid with all that its solves can know in advance: where the Newton matrix has blocks, and what is constant there.
/// The matrix is symmetric, and kept by columns from the diagonal down, with room for what elimination fills in.
struct Plan {
  explicit Plan(Grid its_grid);

  /// The constant derivatives in a block: of its row's equation by its column's unknown, and the other way round.
  struct Constants {
    Complex of_row;
    Complex of_column;
  };
  /// What an unknown's two residuals are multiplied by to make them shares. Stiff elements leave more rounding.
  struct Scales {
    double equation = 1;
    double gradient = 1;
  };

  [[nodiscard]] int size() const { return static_cast<int>(grid.unknowns.size()); }
  /// The row must not precede the column.
  [[nodiscard]] int block_at(int row, int column) const {
    int block = first_block[column];
    while (rows[block] != row) ++block;
    return block;
  }

  Grid grid;
  std::vector<int> first_block;  ///< By column, and one more.
  std::vector<int> rows;         ///< By block.
  std::vector<int> targets;      ///< The blocks that elimination updates, in its order.
  std::vector<Constants> constants;
  std::vector<int> tapped_laws;  ///< Their derivatives differ between problems, and so are not among the constants.
  std::vector<Scales> scales;
  std::vector<int> first_entry;  ///< By control, and one more: where its nodes start in a list of all of them.
  /// Whether the problem is quadratic in the voltages and in the currents across these pairs, which take constant
  /// power.
  bool is_quadratic = true;
  std::vector<NodePair> constant_power_pairs;
};

/// The largest price that is on offer, by which the kernel divides all costs. It is 0 if nothing has a price.
double largest_offer(const Grid& grid, const Problem& problem);

}  // namespace feedermarket::solver::phases
