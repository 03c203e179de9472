#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "conic/cbf.hpp"

namespace feedermarket::conic {
namespace {

// A keyword's lines, which the format wants counted in advance.
struct Listing {
  void add(const std::string& line) {
    lines += line + '\n';
    ++count;
  }
  [[nodiscard]] std::string under(std::string_view keyword) const {
    return count == 0 ? "" : fmt("\n{}\n{}\n{}", keyword, count, lines);
  }
  std::string lines;
  int count = 0;
};

// Consecutive scalars, grouped by their cones.
struct Domains {
  void add(std::string_view cone, int size) {
    if (groups.empty() || groups.back().first != cone || cone == "Q") groups.emplace_back(cone, 0);
    groups.back().second += size;
    scalars += size;
  }
  [[nodiscard]] std::string under(std::string_view keyword) const {
    if (scalars == 0) return "";
    std::string text = fmt("\n{}\n{} {}\n", keyword, scalars, groups.size());
    for (const auto& [cone, size] : groups) text += fmt("{} {}\n", cone, size);
    return text;
  }
  std::vector<std::pair<std::string_view, int>> groups;
  int scalars = 0;
};

class CbfWriter {
 public:
  CbfFile write(const Model& model) && {
    for (const Constraint& constraint : model.constraints) {
      constraint.cone == Cone::semidefinite ? add_block(constraint) : add_rows(constraint);
    }
    for (const Variable& variable : model.variables) add_variable(variable);
    file_.text = "VER\n3\n\nOBJSENSE\nMIN\n" + variables_.under("VAR") + integers_.under("INT") +
                 blocks_.under("PSDCON") + rows_.under("CON") + objective_text(model.objective) + a_.under("ACOORD") +
                 b_.under("BCOORD") + h_.under("HCOORD") + d_.under("DCOORD");
    return std::move(file_);
  }

 private:
  static std::string objective_text(Affine objective) {
    objective.normalise();
    Listing costs;
    for (const Term& term : objective.terms) costs.add(fmt("{} {}", term.variable, term.coefficient));
    return costs.under("OBJACOORD") + (objective.constant == 0 ? "" : fmt("\nOBJBCOORD\n{}\n", objective.constant));
  }

  void add_rows(const Constraint& constraint) {
    const std::string_view cone = constraint.cone == Cone::zero          ? "L="
                                  : constraint.cone == Cone::nonnegative ? "L+"
                                                                         : "Q";
    rows_.add(cone, static_cast<int>(constraint.rows.size()));
    for (const Affine& row : constraint.rows) {
      const std::size_t index = file_.row_names.size();
      for (const Term& term : row.terms) a_.add(fmt("{} {} {}", index, term.variable, term.coefficient));
      if (row.constant != 0) b_.add(fmt("{} {}", index, row.constant));
      file_.row_names.push_back(constraint.name);
    }
  }

  void add_block(const Constraint& constraint) {
    const int block = blocks_.count;
    const int order = triangle_order(constraint.rows.size());
    blocks_.add(std::to_string(order));
    file_.block_names.push_back(constraint.name);
    for (int i = 0; i < order; ++i) {
      for (int j = 0; j <= i; ++j) {
        const Affine& entry = constraint.rows[triangle_index(i, j)];
        for (const Term& term : entry.terms) {
          h_.add(fmt("{} {} {} {} {}", block, term.variable, i, j, term.coefficient));
        }
        if (entry.constant != 0) d_.add(fmt("{} {} {} {}", block, i, j, entry.constant));
      }
    }
  }

  void add_variable(const Variable& variable) {
    const Var x{variables_.scalars};
    const bool plus = variable.lower == 0;
    const bool minus = variable.upper == 0 && !plus;
    variables_.add(plus ? "L+" : minus ? "L-" : "F", 1);
    if (variable.integer) integers_.add(std::to_string(x.index));
    if (std::isfinite(variable.lower) && !plus)
      add_rows({.name = variable.name + ":lower", .rows = {x - variable.lower}});
    if (std::isfinite(variable.upper) && !minus)
      add_rows({.name = variable.name + ":upper", .rows = {variable.upper - x}});
  }

  CbfFile file_;
  Domains variables_;
  Domains rows_;
  Listing integers_;
  Listing blocks_;
  Listing a_;
  Listing b_;
  Listing h_;
  Listing d_;
};

}  // namespace

CbfFile write_cbf(const Model& model) { return CbfWriter().write(model); }

}  // namespace feedermarket::conic
