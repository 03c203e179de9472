#pragma once

#include <vector>

#include "powerflow/power_flow.hpp"

namespace feedermarket {

/// A linear function of a FlowState, by node: the sum of p[j] P_j + q[j] Q_j + l[j] l_j + v[j] v_j.
/// At a root only p and q count, on the substation's supply.
struct StateWeights {
  explicit StateWeights(int nodes) : p(nodes), q(nodes), l(nodes), v(nodes) {}
  std::vector<double> p;
  std::vector<double> q;
  std::vector<double> l;
  std::vector<double> v;
};

/// By node, how that function changes with demand there, all other injections held.
struct DemandSensitivity {
  std::vector<double> per_mw;
  std::vector<double> per_mvar;
};

/// Exact derivatives of the power flow at `state`, for all nodes in two passes over the tree.
DemandSensitivity demand_sensitivity(const Feeder& feeder, const FlowState& state, const StateWeights& weights);

}  // namespace feedermarket
