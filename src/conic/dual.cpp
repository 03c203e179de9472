#include "conic/dual.hpp"

#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

namespace feedermarket::conic {
namespace {

// For  min c'x  with  A x + b in K  and  lower <= x <= upper,  the dual is
//   max  lower'm - upper'n - b'y   with   c - A'y - m + n = 0,   y in K*,   m, n >= 0.
// The zero cone's dual is everything; the others are their own duals.
class Dualiser {
 public:
  Dualiser(Model& model, Section section)
      : model_(model),
        dual_{.section = section},
        end_constraint_(static_cast<int>(model.constraints.size())),
        stationarity_(model.variables.size() - section.first_variable) {}

  Dual append(const std::vector<Cost>& costs) && {
    for (const Cost& cost : costs) stationarity(cost.variable.index) += cost.per_unit;
    for (int k = dual_.section.first_constraint; k < end_constraint_; ++k) price(Constraint(model_.constraints[k]));
    for (int k = 0; k < std::ssize(stationarity_); ++k) close(dual_.section.first_variable + k);
    dual_.objective.normalise();
    return std::move(dual_);
  }

 private:
  Affine& stationarity(int variable) {
    const int k = variable - dual_.section.first_variable;
    if (k < 0 || k >= std::ssize(stationarity_)) throw std::logic_error("a dual's section uses an outside variable");
    return stationarity_[k];
  }

  Var multiplier(const std::string& name, const Affine& row, bool signed_row) {
    const Var y = model_.add(Variable{.name = "dual:" + name, .lower = signed_row ? 0 : -kInfinity});
    for (const Term& term : row.terms) stationarity(term.variable) -= term.coefficient * y;
    dual_.objective -= row.constant * y;
    return y;
  }

  // Takes a copy, because the model's constraints move as it grows.
  void price(const Constraint& primal) {
    if (primal.cone == Cone::semidefinite) throw std::logic_error("the dual of a semidefinite block is not derived");
    if (primal.cone != Cone::second_order) {
      dual_.constraints.push_back(multiplier(primal.name, primal.rows[0], primal.cone == Cone::nonnegative));
      return;
    }
    dual_.constraints.push_back({static_cast<int>(model_.variables.size())});
    Constraint cone{.name = "dual:" + primal.name, .cone = Cone::second_order};
    for (std::size_t k = 0; k < primal.rows.size(); ++k) {
      cone.rows.emplace_back(multiplier(primal.name + ":" + std::to_string(k), primal.rows[k], k == 0));
    }
    model_.add(std::move(cone));
  }

  void close(int index) {
    const Variable primal = model_.variables[index];
    const Var x{index};
    const bool fixed = primal.lower == primal.upper;
    dual_.lower.push_back(std::isfinite(primal.lower) ? multiplier(primal.name + ":lower", x - primal.lower, !fixed)
                                                      : Var{});
    dual_.upper.push_back(
        std::isfinite(primal.upper) && !fixed ? multiplier(primal.name + ":upper", primal.upper - x, true) : Var{});
    model_.equal("stationary:" + primal.name, stationarity(index), 0);
  }

  Model& model_;
  Dual dual_;
  int end_constraint_;
  std::vector<Affine> stationarity_;
};

}  // namespace

Dual append_dual(Model& model, Section section, const std::vector<Cost>& costs) {
  return Dualiser(model, section).append(costs);
}

}  // namespace feedermarket::conic
