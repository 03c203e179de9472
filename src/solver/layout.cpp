#include "solver/layout.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

namespace feedermarket::solver {
namespace {

// Reactive prices are about this share of active ones.
constexpr double kReactiveWeight = 0.05;
// A cone's slack weighs as its branch's share of loss does, but at least this much.
constexpr double kLeastLossShare = 1e-4;
// A limit weighs this share of its branch's flow, counting no more flow than so many nodes have on average.
constexpr double kLimitWeight = 0.1;
constexpr double kMostNodesOfFlow = 4;
constexpr double kLimitDamping = 1e-12;
// See demand_rise. It is a share of the mean flow for each node.
constexpr double kLeastRiseShare = 0.01;

// In the order of a pass from the leaves. Inbox 0 is the leaves', and 1 takes what the roots pass up.
int assign_inboxes(std::vector<Layout::Node>& nodes) {
  int count = 2;
  std::vector<int> free;
  for (Layout::Node& node : std::views::reverse(nodes)) {
    if (node.parent >= 0 && nodes[node.parent].inbox == 0) {
      if (free.empty()) free.push_back(count++);
      nodes[node.parent].inbox = free.back();
      free.pop_back();
    }
    node.parent_inbox = node.parent >= 0 ? nodes[node.parent].inbox : 1;
    if (node.inbox != 0) free.push_back(node.inbox);
  }
  return count;
}

void list_core_and_fringe(Layout& layout) {
  const int size = static_cast<int>(layout.nodes.size());
  std::vector<char> is_core(size);
  for (int j = size - 1; j >= 0; --j) {
    const Layout::Node& node = layout.nodes[j];
    if (node.parent < 0 || node.end_injection > node.first_injection || node.end_limit > node.first_limit)
      is_core[j] = 1;
    if (node.parent >= 0 && is_core[j] != 0) is_core[node.parent] = 1;
  }
  layout.all_nodes.resize(size);
  std::iota(layout.all_nodes.begin(), layout.all_nodes.end(), 0);
  for (const int j : layout.all_nodes) (is_core[j] != 0 ? layout.core : layout.fringe).push_back(j);
}

void list_ports(Layout& layout) {
  std::vector<std::vector<int>> children(layout.nodes.size());
  std::vector<char> leads_to_a_port(layout.nodes.size());
  for (const Injection& injection : layout.tree.injections) {
    if (injection.reservoir >= 0) leads_to_a_port[injection.node] = 1;
  }
  std::vector<std::pair<int, int>> waiting;  // A node, and its parent's waypoint.
  for (int j = static_cast<int>(layout.nodes.size()) - 1; j >= 0; --j) {
    if (leads_to_a_port[j] == 0) continue;
    const int parent = layout.nodes[j].parent;
    if (parent < 0) {
      waiting.emplace_back(j, -1);
      continue;
    }
    leads_to_a_port[parent] = 1;
    children[parent].push_back(j);
  }
  while (!waiting.empty()) {
    const auto [j, above] = waiting.back();
    waiting.pop_back();
    Layout::Node& node = layout.nodes[j];
    node.first_port = static_cast<int>(layout.ports.size());
    for (int k = node.first_injection; k < node.end_injection; ++k) {
      if (layout.tree.injections[k].reservoir >= 0) layout.ports.push_back(k);
    }
    node.end_port = static_cast<int>(layout.ports.size());
    const int place = static_cast<int>(layout.waypoints.size());
    layout.waypoints.push_back({j, above, place + 1, node.first_port, node.end_port});
    for (const int child : children[j]) waiting.emplace_back(child, place);
  }
  for (const Layout::Waypoint& point : std::views::reverse(layout.waypoints)) {
    if (point.above < 0) continue;
    Layout::Waypoint& above = layout.waypoints[point.above];
    above.end = std::max(above.end, point.end);
    above.end_port = std::max(above.end_port, point.end_port);
  }
}

}  // namespace

Layout::Layout(Tree from) : tree(std::move(from)) {
  const int size = static_cast<int>(tree.nodes.size());
  int next_injection = 0;
  int limit = 0;
  nodes.reserve(size);
  for (int j = 0; j < size; ++j) {
    Node node{tree.nodes[j]};
    node.z2 = node.r * node.r + node.x * node.x;
    node.inverse_impedance = node.z2 > 0 ? 1 / std::sqrt(node.z2) : 0;
    node.inverse_scale = 1 / node.flow_scale;
    node.slack_weight = node.flow_scale * std::max(kLeastLossShare, std::sqrt(node.z2) * node.flow_scale);
    node.root = node.parent >= 0 ? nodes[node.parent].root : roots++;
    node.above = node.parent >= 0 ? node.parent : size + node.root;
    if (node.parent < 0) total_scale += node.flow_scale;
    node.first_injection = next_injection;
    while (next_injection < std::ssize(tree.injections) && tree.injections[next_injection].node == j) ++next_injection;
    node.end_injection = next_injection;
    node.first_limit = limit;
    while (limit < std::ssize(tree.limits) && tree.limits[limit].node == j) ++limit;
    node.end_limit = limit;
    nodes.push_back(node);
  }
  least_rise = kLeastRiseShare * total_scale / size;
  inboxes = assign_inboxes(nodes);
  list_core_and_fringe(*this);
  sheds = std::ranges::any_of(tree.injections, &Injection::sheds);
  if (std::ranges::any_of(tree.injections, [](const Injection& injection) { return injection.reservoir >= 0; }))
    list_ports(*this);
  injections.reserve(tree.injections.size());
  for (const Injection& injection : tree.injections) {
    const double weight = injection.usable_share * (injection.reactive ? kReactiveWeight : 1);
    injections.push_back({injection, weight, 1 / weight});
  }
  rows.reserve(tree.limits.size());
  for (const Limit& row : tree.limits) {
    const Node& node = nodes[row.node];
    const double flow = node.parent < 0 ? row.size : std::min(node.flow_scale, kMostNodesOfFlow * total_scale / size);
    const double weight = kLimitWeight * flow;
    rows.push_back({row, weight, 1 / weight, weight / row.size, kLimitDamping * row.size * row.size / node.flow_scale});
  }
}

double largest_offer(const Tree& tree, const Problem& problem) {
  double largest = std::abs(problem.price);
  for (std::size_t k = 0; k < problem.cost.size(); ++k) {
    if (problem.high[k] > problem.low[k] && !tree.injections[k].sheds)
      largest = std::max(largest, std::abs(problem.cost[k]));
  }
  return largest;
}

}  // namespace feedermarket::solver
