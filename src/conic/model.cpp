#include "conic/model.hpp"

#include <algorithm>
#include <utility>

namespace feedermarket::conic {

Affine::Affine(Var variable) {
  if (variable.exists()) terms.push_back({.variable = variable.index, .coefficient = 1});
}

Affine& Affine::operator+=(const Affine& other) {
  terms.insert(terms.end(), other.terms.begin(), other.terms.end());
  constant += other.constant;
  return *this;
}

Affine& Affine::operator-=(const Affine& other) { return *this += -other; }

void Affine::normalise() {
  std::ranges::stable_sort(terms, {}, &Term::variable);
  std::vector<Term> merged;
  for (const Term& term : terms) {
    if (merged.empty() || merged.back().variable != term.variable) merged.push_back({.variable = term.variable});
    merged.back().coefficient += term.coefficient;
  }
  std::erase_if(merged, [](const Term& term) { return term.coefficient == 0; });
  terms = std::move(merged);
}

double Affine::at(std::span<const double> point) const {
  double sum = constant;
  for (const Term& term : terms) sum += term.coefficient * point[term.variable];
  return sum;
}

Affine operator+(Affine left, const Affine& right) { return std::move(left += right); }
Affine operator-(Affine left, const Affine& right) { return std::move(left -= right); }
Affine operator-(Affine value) { return -1.0 * std::move(value); }

Affine operator*(double factor, Affine value) {
  for (Term& term : value.terms) term.coefficient *= factor;
  value.constant *= factor;
  return value;
}

Var Model::add(Variable variable) {
  variables.push_back(std::move(variable));
  return {static_cast<int>(variables.size()) - 1};
}

int Model::add(Constraint constraint) {
  for (Affine& row : constraint.rows) row.normalise();
  constraints.push_back(std::move(constraint));
  return static_cast<int>(constraints.size()) - 1;
}

int Model::equal(std::string name, const Affine& left, const Affine& right) {
  return add(Constraint{.name = std::move(name), .cone = Cone::zero, .rows = {left - right}});
}

int Model::at_most(std::string name, const Affine& left, const Affine& right) {
  return add(Constraint{.name = std::move(name), .cone = Cone::nonnegative, .rows = {right - left}});
}

int triangle_order(std::size_t entries) {
  int order = 0;
  while (std::cmp_less(triangle_index(order, 0), entries)) ++order;
  return order;
}

}  // namespace feedermarket::conic
