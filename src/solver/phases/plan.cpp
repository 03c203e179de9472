#include "solver/phases/plan.hpp"
#include <cmath>
#include <set>

namespace feedermarket::solver::phases {
namespace {

// Rounding in a current goes with the admittances at its node. This share of their power counts towards its scale.
constexpr double kStiffShare = 1e-4;

/// By unknown: the later ones that it is joined to.
class Neighbours {
 public:
  explicit Neighbours(int size) : later_(size) {}

  void add(NodePair pair) {
    for_each_end(pair, [&](int unknown, double /*sign*/) { clique_.push_back(unknown); });
  }
  /// Joins those that were added. Eliminating the first of them joins the others.
  void join() {
    if (clique_.empty()) return;
    std::vector<int>& first = later_[std::ranges::min(clique_)];
    first.insert(first.end(), clique_.begin(), clique_.end());
    clique_.clear();
  }
  /// Must be called for each column in turn. It includes the column itself.
  const std::vector<int>& eliminate(int column) {
    std::vector<int>& rows = later_[column];
    rows.push_back(column);
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    clique_.assign(rows.begin() + 1, rows.end());
    join();
    return rows;
  }

 private:
  std::vector<std::vector<int>> later_;
  std::vector<int> clique_;
};

Neighbours neighbours_in(const Grid& grid) {
  Neighbours neighbours(static_cast<int>(grid.unknowns.size()));
  const auto join_each = [&](const auto& pairs) {
    for (const NodePair pair : pairs) {
      neighbours.add(pair);
      neighbours.join();
    }
  };
  join_each(grid.draws);
  join_each(grid.limits);
  for (const Law& law : grid.laws) {
    for (const Link& coil : law.coils) neighbours.add(coil);
    for (const Link& meter : law.meters) neighbours.add(meter);
    neighbours.join();
  }
  for (const Source& source : grid.sources) {
    for (const NodePair phase : source.phases) neighbours.add(phase);
    for (const int meter : source.meters) neighbours.add({meter, source.supply});
    neighbours.join();
  }
  for (const Control& control : grid.controls) {
    for (const int node : control.nodes) neighbours.add({.from = node});
    neighbours.join();
  }
  return neighbours;
}

void place_blocks(Plan& plan) {
  Neighbours neighbours = neighbours_in(plan.grid);
  for (int column = 0; column < plan.size(); ++column) {
    plan.first_block.push_back(static_cast<int>(plan.rows.size()));
    std::ranges::copy(neighbours.eliminate(column), std::back_inserter(plan.rows));
  }
  plan.first_block.push_back(static_cast<int>(plan.rows.size()));
  for (int column = 0; column < plan.size(); ++column) {
    const int below = plan.first_block[column] + 1;
    for (int a = plan.first_block[column + 1] - 1; a >= below; --a) {
      for (int b = below; b <= a; ++b) plan.targets.push_back(plan.block_at(plan.rows[a], plan.rows[b]));
    }
  }
}

/// Returns, by equation, the size of the largest admittance in it.
std::vector<double> add_constants(Plan& plan) {
  std::vector<double> stiffness(plan.size());
  plan.constants.resize(plan.rows.size());
  for (int k = 0; k < std::ssize(plan.grid.laws); ++k) {
    const Law& law = plan.grid.laws[k];
    const bool is_tapped = std::ranges::any_of(law.coils, [](const Link& coil) { return coil.setting != kNoSetting; });
    if (is_tapped) plan.tapped_laws.push_back(k);
    const auto add = [&](int equation, int unknown, Complex siemens) {
      stiffness[equation] = std::max(stiffness[equation], std::abs(siemens.real()) + std::abs(siemens.imag()));
      if (is_tapped) return;
      Plan::Constants& block = plan.constants[plan.block_at(std::max(equation, unknown), std::min(equation, unknown))];
      (equation >= unknown ? block.of_row : block.of_column) += siemens;
    };
    for (const std::vector<Link>* outlets : {&law.coils, &law.meters}) {
      for (const Link& outlet : *outlets) {
        for (const Link& coil : law.coils) {
          const Complex siemens = outlet.weight * coil.weight * (*law.siemens)(outlet.row, coil.row);
          for_each_end(outlet, [&](int equation, double row_sign) {
            for_each_end(coil, [&](int unknown, double sign) { add(equation, unknown, row_sign * sign * siemens); });
          });
        }
      }
    }
  }
  for (int j = 0; j < plan.size(); ++j) {
    const bool is_voltage = plan.grid.unknowns[j].role == Grid::Role::voltage;
    plan.constants[plan.first_block[j]].of_row += is_voltage ? kLeakSiemens + kLeakShare * stiffness[j] : -1;
  }
  return stiffness;
}

Plan::Scales scales_of(Grid::Unknown unknown, double stiffness, double usual_mw) {
  if (unknown.role == Grid::Role::supply) return {1 / usual_mw, 1};
  const double per_ka = unknown.kv / (usual_mw + kStiffShare * stiffness * unknown.kv * unknown.kv);
  return {per_ka, unknown.role == Grid::Role::voltage ? per_ka : 1 / unknown.kv};
}

void find_quadratic_form(Plan& plan) {
  const auto is_linear = [](const Dependence& of) { return of == Dependence{.impedance = of.impedance}; };
  std::set<std::pair<int, int>> pairs;
  for (const Draw& draw : plan.grid.draws) {
    if (draw.is_constant_power()) {
      pairs.insert(std::minmax(draw.from, draw.to));
    } else if (!is_linear(draw.active) || !is_linear(draw.reactive) || draw.control != kNoControl) {
      plan.is_quadratic = false;
      return;
    }
  }
  for (const auto& [to, from] : pairs) plan.constant_power_pairs.push_back({from, to});
}

}  // namespace

Plan::Plan(Grid its_grid) : grid(std::move(its_grid)), first_entry{0} {
  place_blocks(*this);
  const std::vector<double> stiffness = add_constants(*this);
  for (int j = 0; j < size(); ++j) scales.push_back(scales_of(grid.unknowns[j], stiffness[j], grid.usual_mw));
  for (const Control& control : grid.controls)
    first_entry.push_back(first_entry.back() + static_cast<int>(control.nodes.size()));
  find_quadratic_form(*this);
}

double largest_offer(const Grid& grid, const Problem& problem) {
  double largest = std::abs(problem.price);
  for (std::size_t k = 0; k < problem.cost.size(); ++k) {
    if (problem.high[k] > problem.low[k] && !grid.controls[k].is_last_resort)
      largest = std::max(largest, std::abs(problem.cost[k]));
  }
  return largest;
}

}  // namespace feedermarket::solver::phases
