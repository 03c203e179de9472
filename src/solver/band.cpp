// LAPACK has this for positive definite matrices only, and the builds of it that pick their instructions at run time
// also start threads of their own.
#include "solver/band.hpp"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/band.cpp"
#include <hwy/foreach_target.h>  // includes this file again for each target

#include "solver/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

constexpr int kBlockVectors = 3;  // With four rows, that fills the 16 registers of AVX2.
static_assert(kBlockVectors * kLanes <= BandMatrix::kMostBlockColumns);

HWY_INLINE Real load(const double* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Real value, double* to) { hn::StoreU(value.raw, Tag(), to); }

/// It may overrun `count` by part of a vector.
HWY_INLINE void subtract_multiple(double factor, const double* from, int count, double* to) {
  for (int j = 0; j < count; j += kLanes) store(load(to + j) - factor * load(from + j), to + j);
}

/// Eliminates within the rows from `first` to `end`, and returns the number of negative pivots.
int factor_panel(BandMatrix& band, std::span<const double> pivot_floors, int first, int end) {
  int negative = 0;
  for (int k = first; k < end; ++k) {
    const double* pivot_row = band.row(k);
    const double pivot = std::abs(pivot_row[0]) > pivot_floors[k] ? pivot_row[0] : pivot_floors[k];
    negative += pivot < 0 ? 1 : 0;
    band.inverse_pivot(k) = 1 / pivot;
    for (int apart = 1; k + apart < end && apart <= band.width(); ++apart) {
      subtract_multiple(pivot_row[apart] / pivot, pivot_row + apart, band.width() + 1 - apart, band.row(k + apart));
    }
  }
  return negative;
}

/// Applies the panel's pivots to the block of rows that starts at row i.
void update_block(BandMatrix& band, int first, int end, int i) {
  constexpr int kRows = BandMatrix::kBlockRows;
  std::array<const double*, BandMatrix::kPanelRows> pivot_rows;  // Each from column i on.
  std::array<std::array<double, kRows>, BandMatrix::kPanelRows> factors;
  const int pivots = end - first;
  for (int k = 0; k < pivots; ++k) {
    pivot_rows[k] = band.row(first + k) + (i - first - k);
    for (int r = 0; r < kRows; ++r) factors[k][r] = pivot_rows[k][r] * band.inverse_pivot(first + k);
  }
  std::array<double*, kRows> rows;
  for (int r = 0; r < kRows; ++r) rows[r] = band.row(i + r) - r;
  for (int j = 0; j < end + band.width() - i; j += kBlockVectors * kLanes) {
    Real block[kRows][kBlockVectors];
    HWY_UNROLL(4) for (int r = 0; r < kRows; ++r) {
      HWY_UNROLL(3)
      for (int v = 0; v < kBlockVectors; ++v) block[r][v] = load(rows[r] + j + std::ptrdiff_t{v} * kLanes);
    }
    for (int k = 0; k < pivots; ++k) {
      HWY_UNROLL(4) for (int r = 0; r < kRows; ++r) {
        HWY_UNROLL(3)
        for (int v = 0; v < kBlockVectors; ++v)
          block[r][v] -= factors[k][r] * load(pivot_rows[k] + j + std::ptrdiff_t{v} * kLanes);
      }
    }
    HWY_UNROLL(4) for (int r = 0; r < kRows; ++r) {
      HWY_UNROLL(3)
      for (int v = 0; v < kBlockVectors; ++v) store(block[r][v], rows[r] + j + std::ptrdiff_t{v} * kLanes);
    }
  }
}

int factor_band(BandMatrix& band, std::span<const double> pivot_floors) {
  int negative = 0;
  for (int first = 0; first < band.size(); first += BandMatrix::kPanelRows) {
    const int end = std::min(first + BandMatrix::kPanelRows, band.size());
    negative += factor_panel(band, pivot_floors, first, end);
    for (int i = end; i < std::min(end + band.width(), band.size()); i += BandMatrix::kBlockRows)
      update_block(band, first, end, i);
  }
  return negative;
}

void solve_band(BandMatrix& band, double* values) {
  for (int k = 0; k < band.size(); ++k) {
    subtract_multiple(values[k] * band.inverse_pivot(k), band.row(k) + 1, band.width(), values + k + 1);
  }
  for (int k = band.size() - 1; k >= 0; --k) {
    Real known = 0.0;
    for (int j = 1; j <= band.width(); j += kLanes) known += load(band.row(k) + j) * load(values + k + j);
    values[k] = (values[k] - hn::ReduceSum(Tag(), known.raw)) * band.inverse_pivot(k);
  }
}

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace feedermarket::solver {

HWY_EXPORT(factor_band);
HWY_EXPORT(solve_band);

int BandMatrix::factor(std::span<const double> pivot_floors) {
  return HWY_DYNAMIC_DISPATCH(factor_band)(*this, pivot_floors);
}

void BandMatrix::solve(std::span<double> values) { HWY_DYNAMIC_DISPATCH(solve_band)(*this, values.data()); }

}  // namespace feedermarket::solver
#endif
