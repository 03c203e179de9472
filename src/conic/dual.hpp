#pragma once

#include <vector>

#include "conic/model.hpp"

namespace feedermarket::conic {

/// The variables and constraints that a model has gained since some moment.
struct Section {
  /// An empty section at the model's end, which holds whatever is added next.
  explicit Section(const Model& model)
      : first_variable(static_cast<int>(model.variables.size())),
        first_constraint(static_cast<int>(model.constraints.size())) {}
  int first_variable;
  int first_constraint;
};

/// A variable's cost, which may depend on variables outside the section: a leader's choices.
struct Cost {
  Var variable;
  Affine per_unit;
};

struct Dual {
  /// The multiplier of a constraint's first row: how fast the optimum falls as that row's constant rises.
  [[nodiscard]] Var of_constraint(int index) const { return constraints[index - section.first_constraint]; }
  [[nodiscard]] Var of_lower_bound(Var variable) const { return lower[variable.index - section.first_variable]; }
  [[nodiscard]] Var of_upper_bound(Var variable) const { return upper[variable.index - section.first_variable]; }

  Section section;
  Affine objective;  ///< At every dual solution, at most the section's least cost.
  std::vector<Var> constraints;
  std::vector<Var> lower;
  std::vector<Var> upper;
};

/// Appends the dual of "minimise `costs` over `section`", with its integers relaxed. The section's constraints may use
/// only its own variables, and none may be semidefinite.
Dual append_dual(Model& model, Section section, const std::vector<Cost>& costs);

}  // namespace feedermarket::conic
