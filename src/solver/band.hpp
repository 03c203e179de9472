#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace feedermarket::solver {

/// A symmetric band matrix, which is factored in place as  U' D^-1 U  without pivoting.
class BandMatrix {
 public:
  /// Pivots are applied so many at a time, to so many rows at a time, and to at most so many columns at a time.
  static constexpr int kPanelRows = 16;
  static constexpr int kBlockRows = 4;
  static constexpr int kMostBlockColumns = 24;

  /// `width` entries may follow the diagonal in a row. It keeps them in `memory`.
  BandMatrix(int size, int width, std::vector<double>& memory)
      : size_(size),
        width_(width),
        stride_(kBlockRows + width + kPanelRows + kMostBlockColumns),
        inverse_pivots_(size),
        memory_(memory) {
    memory_.resize(static_cast<std::size_t>(size + kBlockRows) * stride_);
  }

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int width() const { return width_; }
  /// From the diagonal on. Zeros follow the band and spare entries precede it, so that whole blocks may overrun a row.
  double* row(int i) { return memory_.data() + static_cast<std::size_t>(i) * stride_ + kBlockRows - 1; }
  void clear_rows(int first, int end) { std::fill(row(first) - (kBlockRows - 1), row(end) - (kBlockRows - 1), 0.0); }
  double& inverse_pivot(int i) { return inverse_pivots_[i]; }

  /// A pivot that is smaller in size than its row's floor is rounding, and is replaced by the floor. Returns the
  /// number of negative pivots, which is that of negative eigenvalues.
  int factor(std::span<const double> pivot_floors);
  /// Replaces a right-hand side by its solution. It must have padded_size() entries, the extra ones 0.
  void solve(std::span<double> values);
  [[nodiscard]] int padded_size() const { return size_ + stride_; }

 private:
  int size_;
  int width_;
  int stride_;
  std::vector<double> inverse_pivots_;
  std::vector<double>& memory_;
};

}  // namespace feedermarket::solver
