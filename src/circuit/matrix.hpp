#pragma once

#include <complex>
#include <cstddef>
#include <optional>
#include <vector>

namespace feedermarket {

using Complex = std::complex<double>;

/// A small square matrix, with a row for each conductor or winding.
class Matrix {
 public:
  Matrix() = default;
  explicit Matrix(int size, Complex diagonal = 0, Complex elsewhere = 0);

  [[nodiscard]] int size() const { return size_; }
  Complex& operator()(int i, int j) { return entries_[static_cast<std::size_t>(i) * size_ + j]; }
  Complex operator()(int i, int j) const { return entries_[static_cast<std::size_t>(i) * size_ + j]; }

  [[nodiscard]] Matrix times(Complex factor) const;
  /// Empty if it is singular.
  [[nodiscard]] std::optional<Matrix> inverse() const;
  /// Without row and column k.
  [[nodiscard]] Matrix without(int k) const;
  /// An impedance matrix with conductor k held at 0 volts and left out (Kron's reduction).
  [[nodiscard]] Matrix with_grounded(int k) const;

 private:
  int size_ = 0;
  std::vector<Complex> entries_;
};

/// The phase matrix of a balanced element with these positive and zero sequence values.
Matrix from_sequences(int phases, Complex positive, Complex zero);

}  // namespace feedermarket
