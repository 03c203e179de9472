#pragma once

#include <limits>
#include <span>
#include <string>
#include <vector>

/// Mixed-integer conic models that belong to no solver.
namespace feedermarket::conic {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// A value for each variable of a model.
using Point = std::vector<double>;

struct Var {
  int index = -1;
  [[nodiscard]] bool exists() const { return index >= 0; }
};

struct Term {
  int variable = 0;
  double coefficient = 0;
};

/// A linear expression plus a constant. A variable that does not exist counts as 0.
struct Affine {
  Affine(double value = 0) : constant(value) {}
  Affine(Var variable);

  Affine& operator+=(const Affine& other);
  Affine& operator-=(const Affine& other);
  /// Orders the terms by variable, merges repeats and drops zeros.
  void normalise();
  [[nodiscard]] double at(std::span<const double> point) const;

  std::vector<Term> terms;
  double constant = 0;
};

Affine operator+(Affine left, const Affine& right);
Affine operator-(Affine left, const Affine& right);
Affine operator-(Affine value);
Affine operator*(double factor, Affine value);

struct Variable {
  std::string name;
  double lower = -kInfinity;
  double upper = kInfinity;
  bool integer = false;
  bool branch_first = false;  ///< A hint: settle it before the other integers.
};

enum class Cone {
  zero,          ///< One row, equal to 0.
  nonnegative,   ///< One row, at least 0.
  second_order,  ///< The first row is at least the norm of the others.
  semidefinite,  ///< The rows are a symmetric matrix's lower triangle, row by row.
};

struct Constraint {
  std::string name;
  Cone cone = Cone::nonnegative;
  std::vector<Affine> rows;
  bool lazy = false;  ///< A hint: this cone is not worth cutting for until the integers are whole.
};

/// Minimise `objective` subject to the variables' bounds and the constraints.
struct Model {
  Var add(Variable variable);
  /// These return the constraint's index.
  int add(Constraint constraint);
  int equal(std::string name, const Affine& left, const Affine& right);
  int at_most(std::string name, const Affine& left, const Affine& right);

  std::vector<Variable> variables;
  std::vector<Constraint> constraints;
  Affine objective;
};

/// Where entry (row, column) of a semidefinite block stands among its rows. The column is at most the row.
constexpr int triangle_index(int row, int column) { return row * (row + 1) / 2 + column; }
/// The order of the matrix whose lower triangle has that many entries.
int triangle_order(std::size_t entries);

}  // namespace feedermarket::conic
