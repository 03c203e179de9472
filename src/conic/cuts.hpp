#pragma once

#include <span>
#include <string>
#include <vector>

#include "conic/model.hpp"

namespace feedermarket::conic {

/// The half-space that holds a cone and is nearest to excluding a point: the sum of weights[k] * rows[k] is at least 0.
struct Support {
  std::vector<double> weights;
  double violation = 0;  ///< Minus that sum at the point, so not positive inside the cone.
};

/// For a semidefinite block this is the eigenvector cut of its least eigenvalue.
Support support_at(const Constraint& constraint, std::span<const double> point);

/// The weighted sum of a constraint's rows.
Affine combine(const Constraint& constraint, std::span<const double> weights);

/// The weights of a few half-spaces that hold the cone, from which an outer approximation starts.
std::vector<std::vector<double>> first_supports(const Constraint& constraint);

struct Violation {
  double amount = 0;
  std::string name;
};

/// The bound, integrality or constraint that a point breaks most.
Violation worst_violation(const Model& model, std::span<const double> point);

}  // namespace feedermarket::conic
