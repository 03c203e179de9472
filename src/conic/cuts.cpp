#include "conic/cuts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace feedermarket::conic {
namespace {

using Vector = std::vector<double>;
using Matrix = std::vector<Vector>;

// Jacobi's method converges quadratically, so small blocks reach full precision well within this.
constexpr int kJacobiSweeps = 12;

void rotate(double& first, double& second, double angle) {
  const double turned = std::cos(angle) * first - std::sin(angle) * second;
  second = std::sin(angle) * first + std::cos(angle) * second;
  first = turned;
}

// One rotation, which zeroes entry (i, j). The rows of `basis` become the eigenvectors.
void annihilate(Matrix& matrix, Matrix& basis, std::size_t i, std::size_t j) {
  if (matrix[i][j] == 0) return;
  const double angle = std::atan(2 * matrix[i][j] / (matrix[j][j] - matrix[i][i])) / 2;
  for (Vector& row : matrix) rotate(row[i], row[j], angle);
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    rotate(matrix[i][k], matrix[j][k], angle);
    rotate(basis[i][k], basis[j][k], angle);
  }
  matrix[i][j] = matrix[j][i] = 0;
}

Vector least_eigenvector(const Vector& triangle) {
  const int order = triangle_order(triangle.size());
  Matrix matrix(order, Vector(order));
  Matrix basis = matrix;
  for (int i = 0; i < order; ++i) {
    basis[i][i] = 1;
    for (int j = 0; j <= i; ++j) matrix[i][j] = matrix[j][i] = triangle[triangle_index(i, j)];
  }
  for (int sweep = 0; sweep < kJacobiSweeps; ++sweep) {
    for (int i = 0; i < order; ++i) {
      for (int j = i + 1; j < order; ++j) annihilate(matrix, basis, i, j);
    }
  }
  int least = 0;
  for (int i = 1; i < order; ++i) least = matrix[i][i] < matrix[least][least] ? i : least;
  return basis[least];
}

// w' M w >= 0, in terms of M's lower triangle.
Vector quadratic_form(const Vector& w) {
  Vector weights;
  for (std::size_t i = 0; i < w.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) weights.push_back((i == j ? 1 : 2) * w[i] * w[j]);
  }
  return weights;
}

// head >= x . tail / |x|, which touches the cone along the tail's own direction x.
Vector tangent(Vector values) {
  const double norm = std::sqrt(std::inner_product(values.begin() + 1, values.end(), values.begin() + 1, 0.0));
  for (double& value : values) value = norm > 0 ? -value / norm : 0;
  values[0] = 1;
  return values;
}

Vector weights_at(Cone cone, const Vector& values) {
  if (cone == Cone::second_order) return tangent(values);
  if (cone == Cone::semidefinite) return quadratic_form(least_eigenvector(values));
  return {cone == Cone::zero && values[0] > 0 ? -1.0 : 1.0};
}

}  // namespace

Support support_at(const Constraint& constraint, std::span<const double> point) {
  Vector values;
  values.reserve(constraint.rows.size());
  for (const Affine& row : constraint.rows) values.push_back(row.at(point));
  Support support{.weights = weights_at(constraint.cone, values)};
  support.violation = -std::inner_product(values.begin(), values.end(), support.weights.begin(), 0.0);
  return support;
}

Affine combine(const Constraint& constraint, std::span<const double> weights) {
  Affine sum;
  for (std::size_t k = 0; k < weights.size(); ++k) sum += weights[k] * constraint.rows[k];
  sum.normalise();
  return sum;
}

std::vector<Vector> first_supports(const Constraint& constraint) {
  const std::size_t size = constraint.rows.size();
  std::vector<Vector> supports;
  if (constraint.cone == Cone::semidefinite) {
    for (int i = 0; i < triangle_order(size); ++i) supports.emplace_back(size)[triangle_index(i, i)] = 1;
    return supports;
  }
  for (std::size_t k = 1; k < size; ++k) {
    for (const double sign : {1.0, -1.0}) {
      Vector& weights = supports.emplace_back(size);
      weights[0] = 1;
      weights[k] = sign;
    }
  }
  return supports;
}

Violation worst_violation(const Model& model, std::span<const double> point) {
  Violation worst;
  const auto note = [&](double amount, const std::string& name) {
    if (!(amount <= worst.amount)) worst = {.amount = std::isnan(amount) ? kInfinity : amount, .name = name};
  };
  for (std::size_t k = 0; k < model.variables.size(); ++k) {
    const Variable& variable = model.variables[k];
    note(std::max(variable.lower - point[k], point[k] - variable.upper), variable.name);
    if (variable.integer) note(std::abs(point[k] - std::round(point[k])), variable.name);
  }
  for (const Constraint& constraint : model.constraints) note(support_at(constraint, point).violation, constraint.name);
  return worst;
}

}  // namespace feedermarket::conic
