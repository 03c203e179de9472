#include "solver/layout.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket::solver {

Layout::Layout(Tree from) : tree(std::move(from)) {
  const int size = static_cast<int>(tree.nodes.size());
  int injection = 0;
  int limit = 0;
  nodes.reserve(size);
  for (int j = 0; j < size; ++j) {
    Node node{tree.nodes[j]};
    node.z2 = node.r * node.r + node.x * node.x;
    node.inverse_scale = 1 / node.flow_scale;
    node.slack_weight = node.flow_scale * std::max(1e-4, std::sqrt(node.z2) * node.flow_scale);
    node.above = node.parent >= 0 ? node.parent : size + roots++;
    if (node.parent < 0) total_scale += node.flow_scale;
    node.first_injection = injection;
    while (injection < std::ssize(tree.injections) && tree.injections[injection].node == j) ++injection;
    node.end_injection = injection;
    node.first_limit = limit;
    while (limit < std::ssize(tree.limits) && tree.limits[limit].node == j) ++limit;
    node.end_limit = limit;
    nodes.push_back(node);
  }
  rows.reserve(tree.limits.size());
  for (const Limit& source : tree.limits) {
    const Node& node = nodes[source.node];
    const double weight = node.parent < 0 ? source.size : 0.1 * std::min(node.flow_scale, 4 * total_scale / size);
    rows.push_back({source, weight, 1 / weight, 1e-12 * source.size * source.size / node.flow_scale});
  }
}

double limited_value(const Limit& limit, const Solution& solution) {
  const int j = limit.node;
  if (limit.shape == Shape::voltage) return limit.p * solution.v[j];
  if (limit.shape == Shape::plane) return limit.p * solution.p[j] + limit.q * solution.q[j] + limit.l * solution.l[j];
  const double p = solution.p[j] - limit.p * solution.l[j];
  const double q = solution.q[j] - limit.q * solution.l[j];
  return std::sqrt(p * p + q * q);
}

}  // namespace feedermarket::solver
