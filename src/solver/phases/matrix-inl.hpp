// The Newton matrix, and its factors  L D L'  with a 4 by 4 pivot for each unknown.
#if defined(FEEDERMARKET_PHASES_MATRIX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_PHASES_MATRIX_INL
#undef FEEDERMARKET_PHASES_MATRIX_INL
#else
#define FEEDERMARKET_PHASES_MATRIX_INL
#endif

#include "solver/arena.hpp"
#include "solver/phases/algebra-inl.hpp"
#include "solver/phases/plan.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::phases::HWY_NAMESPACE {

/// Inverts a symmetric block whose lower triangle is given, by Gauss and Jordan with a choice of rows in each lane.
/// Returns its determinant.
HWY_INLINE Real invert(Block& block) {
  Block left;
  Block right;
  for (int i = 0; i < kWidth; ++i) {
    for (int j = 0; j < kWidth; ++j) {
      left[i][j] = block[std::max(i, j)][std::min(i, j)];
      right[i][j] = i == j ? 1.0 : 0.0;
    }
  }
  Real determinant = 1.0;
  for (int k = 0; k < kWidth; ++k) {
    for (int i = k + 1; i < kWidth; ++i) {
      const Mask is_larger = abs(left[i][k]) > abs(left[k][k]);
      const auto swap = [is_larger](Real& a, Real& b) HWY_ATTR {
        const Real kept = a;
        a = select(is_larger, b, a);
        b = select(is_larger, kept, b);
      };
      for (int j = k; j < kWidth; ++j) swap(left[k][j], left[i][j]);
      for (int j = 0; j < kWidth; ++j) swap(right[k][j], right[i][j]);
      determinant = select(is_larger, -determinant, determinant);
    }
    determinant = determinant * left[k][k];
    const Real inverse = 1.0 / left[k][k];
    for (int j = k + 1; j < kWidth; ++j) left[k][j] = left[k][j] * inverse;
    for (int j = 0; j < kWidth; ++j) right[k][j] = right[k][j] * inverse;
    for (int i = 0; i < kWidth; ++i) {
      if (i == k) continue;
      for (int j = k + 1; j < kWidth; ++j) left[i][j] -= left[i][k] * left[k][j];
      add_to(right[i], -left[i][k], right[k]);
    }
  }
  block = right;
  return determinant;
}

/// Inverts a pivot, and returns how many negative eigenvalues it has beyond the two of its equation. By Descartes' rule
/// they are the changes of sign among the sums of its principal minors.
HWY_INLINE Real invert_pivot(Block& pivot) {
  Real trace = 0.0;
  Real pairs = 0.0;
  for (int i = 0; i < kWidth; ++i) {
    pairs += trace * pivot[i][i];
    trace += pivot[i][i];
    for (int j = 0; j < i; ++j) pairs -= pivot[i][j] * pivot[i][j];
  }
  const Real determinant = invert(pivot);
  const Real triples = determinant * (pivot[0][0] + pivot[1][1] + pivot[2][2] + pivot[3][3]);
  Real changes = 0.0;
  Real was_negative = 0.0;
  for (const Real minors : {trace, pairs, triples, determinant}) {
    const Real is_negative = select(minors < 0.0, 1.0, 0.0);
    changes += abs(is_negative - was_negative);
    was_negative = is_negative;
  }
  return changes - 2.0;
}

class NewtonMatrix {
 public:
  NewtonMatrix(const Plan& plan, Arena& arena) : plan_(plan), blocks_(arena.take<Block>(plan.rows.size())) {}

  void set_constants() {
    for (std::size_t k = 0; k < plan_.rows.size(); ++k) {
      const Phasor row = phasor(plan_.constants[k].of_row);
      const Phasor column = phasor(plan_.constants[k].of_column);
      blocks_[k] = {Quad{0.0, 0.0, column.re, column.im}, Quad{0.0, 0.0, -column.im, column.re},
                    Quad{row.re, -row.im, 0.0, 0.0}, Quad{row.im, row.re, 0.0, 0.0}};
    }
  }

  /// The derivative of the equations at one pair's ends by the value across another.
  HWY_INLINE void add_jacobian(NodePair equations, NodePair unknowns, const Square& m) {
    add_between(equations, kEquation, unknowns, m);
  }
  /// The Lagrangian's second derivative by the values across two pairs that share no unknown.
  HWY_INLINE void add_hessian(NodePair a, NodePair b, const Square& m) { add_between(a, kGradient, b, m); }
  /// The same for one pair twice.
  HWY_INLINE void add_hessian(NodePair pair, const Square& m) {
    if (pair.from != kGround) add(pair.from, kGradient, pair.from, m);
    if (pair.to != kGround) add(pair.to, kGradient, pair.to, m);
    if (pair.from != kGround && pair.to != kGround) add(pair.from, kGradient, pair.to, Real(-1.0) * m);
  }
  /// Adds  factor * column * column',  where the column has these entries at these unknowns.
  HWY_INLINE void add_square_of(std::span<const int> unknowns, const Quad* entries, Real factor) {
    for (std::size_t a = 0; a < unknowns.size(); ++a) {
      for (std::size_t b = 0; b < unknowns.size(); ++b) {
        if (unknowns[a] < unknowns[b]) continue;
        Block& block = blocks_[plan_.block_at(unknowns[a], unknowns[b])];
        for (int i = 0; i < kWidth; ++i) add_to(block[i], factor * entries[a][i], entries[b]);
      }
    }
  }

  /// Returns the number of negative eigenvalues beyond those of the equations. At a minimum there are none.
  Real factor() {
    Real excess_inertia = 0.0;
    const int* target = plan_.targets.data();
    for (int column = 0; column < plan_.size(); ++column) {
      const int diagonal = plan_.first_block[column];
      excess_inertia += invert_pivot(blocks_[diagonal]);
      // From the last row up, so that the blocks above are not yet multiplied by the pivot's inverse.
      for (int a = plan_.first_block[column + 1] - 1; a > diagonal; --a) {
        const Block lower = product(blocks_[a], blocks_[diagonal]);
        for (int b = diagonal + 1; b < a; ++b) subtract_product<false>(lower, blocks_[b], blocks_[*target++]);
        subtract_product<true>(lower, blocks_[a], blocks_[*target++]);
        blocks_[a] = lower;
      }
    }
    return excess_inertia;
  }

  /// Replaces a right-hand side by its solution.
  void solve(Quad* values) const {
    for (int column = 0; column < plan_.size(); ++column) {
      const int diagonal = plan_.first_block[column];
      const Quad own = values[column];
      for (int a = diagonal + 1; a < plan_.first_block[column + 1]; ++a) {
        for (int i = 0; i < kWidth; ++i) values[plan_.rows[a]][i] -= dot(blocks_[a][i], own);
      }
      for (int i = 0; i < kWidth; ++i) values[column][i] = dot(blocks_[diagonal][i], own);
    }
    for (int column = plan_.size() - 1; column >= 0; --column) {
      Quad own = values[column];
      for (int a = plan_.first_block[column + 1] - 1; a > plan_.first_block[column]; --a) {
        for (int i = 0; i < kWidth; ++i) add_to(own, -values[plan_.rows[a]][i], blocks_[a][i]);
      }
      values[column] = own;
    }
  }

 private:
  static HWY_INLINE Block product(const Block& a, const Block& b) {
    Block found;
    for (int i = 0; i < kWidth; ++i) {
      for (int j = 0; j < kWidth; ++j) found[i][j] = a[i][0] * b[0][j];
      for (int k = 1; k < kWidth; ++k) add_to(found[i], a[i][k], b[k]);
    }
    return found;
  }

  /// from -= a b'. On the diagonal, the lower triangle is enough.
  template <bool kOnDiagonal>
  static HWY_INLINE void subtract_product(const Block& a, const Block& b, Block& from) {
    for (int j = 0; j < kWidth; ++j) {
      const Quad row = b[j];
      for (int i = kOnDiagonal ? j : 0; i < kWidth; ++i)
        from[i][j] = from[i][j] - a[i][0] * row[0] - a[i][1] * row[1] - a[i][2] * row[2] - a[i][3] * row[3];
    }
  }

  HWY_INLINE void add(int row, Half half, int column, const Square& m) {
    if (row >= column) {
      Block& block = blocks_[plan_.block_at(row, column)];
      add_to(block[half], kValue, m.top);
      add_to(block[half + 1], kValue, m.bottom);
    } else {
      Block& block = blocks_[plan_.block_at(column, row)];
      add_to(block[kValue], half, transposed(m).top);
      add_to(block[kValue + 1], half, transposed(m).bottom);
    }
  }

  HWY_INLINE void add_between(NodePair rows, Half half, NodePair columns, const Square& m) {
    for (const int row : {rows.from, rows.to}) {
      for (const int column : {columns.from, columns.to}) {
        if (row == kGround || column == kGround) continue;
        add(row, half, column, Real((row == rows.from) == (column == columns.from) ? 1.0 : -1.0) * m);
      }
    }
  }

  const Plan& plan_;
  Block* blocks_;
};

}  // namespace feedermarket::solver::phases::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
