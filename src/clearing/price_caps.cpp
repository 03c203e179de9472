#include "clearing/price_caps.hpp"

#include <cmath>

#include "powerflow/sensitivity.hpp"

namespace feedermarket {

// Where no limit binds, a price is the root's times a loss factor. The root's is at most the wholesale price, since a
// limit on export can only lower it.
std::vector<double> price_caps(const Formulation& formulation, int t, const Admitted& admitted) {
  const Feeder& feeder = formulation.day().feeder;
  std::vector<double> caps(feeder.nodes.size(), kNoLimit);
  solver::Problem problem;
  formulation.fill(t, std::vector<double>(admitted.size()), admitted, problem);
  std::vector<NodeRanges> ranges = formulation.ranges(t, problem);
  if (!narrow_ranges(feeder, ranges, 4)) return caps;

  std::vector<char> might_bind(feeder.roots);
  for (std::size_t k = 0; k < problem.max.size(); ++k) {
    const solver::Limit& row = formulation.layout().rows[k];
    if (formulation.tags()[k].kind == LimitKind::export_max_mw) continue;
    if (highest_value(feeder, row, ranges) >= problem.max[k] - 1e-4 * row.size)
      might_bind[feeder.nodes[row.node].root] = 1;
  }
  const std::vector<Interval> factors = loss_factor_ranges(feeder, ranges);
  for (std::size_t j = 0; j < factors.size(); ++j) {
    if (might_bind[feeder.nodes[j].root] != 0 || !(factors[j].low > 0)) continue;
    caps[j] = (problem.price * factors[j]).high + 1e-6 * (1 + std::abs(problem.price));
  }
  return caps;
}

}  // namespace feedermarket
