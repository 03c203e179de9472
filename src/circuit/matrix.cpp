#include "circuit/matrix.hpp"

#include <Eigen/LU>

namespace feedermarket {

Matrix::Matrix(int size, Complex diagonal, Complex elsewhere)
    : size_(size), entries_(static_cast<std::size_t>(size) * size, elsewhere) {
  for (int i = 0; i < size; ++i) (*this)(i, i) = diagonal;
}

Matrix Matrix::times(Complex factor) const {
  Matrix product = *this;
  for (Complex& entry : product.entries_) entry *= factor;
  return product;
}

std::optional<Matrix> Matrix::inverse() const {
  Matrix found(size_);
  Eigen::Map<Eigen::MatrixXcd> entries(found.entries_.data(), size_, size_);
  entries = Eigen::Map<const Eigen::MatrixXcd>(entries_.data(), size_, size_).inverse();
  return entries.allFinite() ? std::optional(found) : std::nullopt;
}

Matrix Matrix::without(int k) const {
  Matrix smaller(size_ - 1);
  for (int i = 0; i < smaller.size_; ++i) {
    for (int j = 0; j < smaller.size_; ++j) smaller(i, j) = (*this)(i < k ? i : i + 1, j < k ? j : j + 1);
  }
  return smaller;
}

Matrix Matrix::with_grounded(int k) const {
  Matrix reduced = *this;
  for (int i = 0; i < size_; ++i) {
    for (int j = 0; j < size_; ++j) reduced(i, j) -= (*this)(i, k) * (*this)(k, j) / (*this)(k, k);
  }
  return reduced.without(k);
}

Matrix from_sequences(int phases, Complex positive, Complex zero) {
  return Matrix(phases, (2.0 * positive + zero) / 3.0, (zero - positive) / 3.0);
}

}  // namespace feedermarket
