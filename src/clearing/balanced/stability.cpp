#include "clearing/balanced/stability.hpp"

#include <algorithm>
#include <cmath>

#include "powerflow/power_flow.hpp"

namespace feedermarket {
namespace {

// On one line the limit is where the drop |z| |I| equals the voltage behind it. This is far short of that.
constexpr double kSafeDrop = 0.25;
constexpr double kSameVoltage = 1e-6;  // in squared pu

bool drops_are_small(const solver::Layout& layout, const solver::Solution& solution) {
  std::vector<double> drop(layout.nodes.size());
  for (std::size_t j = layout.roots; j < drop.size(); ++j) {
    const solver::Layout::Node& node = layout.nodes[j];
    drop[j] = drop[node.parent] + std::sqrt(node.z2 * solution.l[j] / solution.v[j]);
  }
  return std::ranges::max(drop) < kSafeDrop;
}

}  // namespace

bool is_stable(const Formulation& formulation, const solver::Problem& problem, const solver::Solution& solution) {
  const solver::Layout& layout = formulation.layout();
  if (drops_are_small(layout, solution)) return true;
  const NetDemand demand = net_demand(layout, problem, solution.injection);
  const std::optional<FlowState> flow = solve_power_flow(formulation.feeder(), demand.mw, demand.mvar);
  return flow &&
         std::ranges::equal(flow->v, solution.v, [](double a, double b) { return std::abs(a - b) < kSameVoltage; });
}

}  // namespace feedermarket
