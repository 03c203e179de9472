#include "powerflow/sensitivity.hpp"

#include <array>

namespace feedermarket {
namespace {

// c + p a_p + q a_q, where a_p and a_q are the sensitivities at some bus.
struct Affine {
  double c = 0;
  double p = 0;
  double q = 0;

  friend Affine operator+(const Affine& a, const Affine& b) { return {a.c + b.c, a.p + b.p, a.q + b.q}; }
  friend Affine operator*(double k, const Affine& a) { return {k * a.c, k * a.p, k * a.q}; }
};

}  // namespace

// The adjoint equations. With a the sensitivities, w the weights, and y_j the worth of v_j:
//   m   = w_l + r a_p + x a_q + (r^2 + x^2) y                      (the worth of l)
//   a_p = a_p(parent) + w_p - 2 r y + 2 m P / u                    (and likewise a_q)
//   y   = w_v + g a_p - b a_q + sum over children of ratio (y - m l / u)
// From the leaves up, y is affine in a bus's own a; so each bus's a is affine in its parent's.
DemandSensitivity demand_sensitivity(const Feeder& feeder, const FlowState& state, const StateWeights& weights) {
  const int size = feeder.size();
  std::vector<Affine> worth_of_v(size);
  std::vector<std::array<Affine, 2>> from_parent(size);
  for (int j = size - 1; j >= feeder.roots; --j) {
    const Node& node = feeder.nodes[j];
    const double inverse_u = 1 / (node.ratio * state.v[node.parent]);
    const Affine y = worth_of_v[j] + Affine{weights.v[j], node.g, -node.b};
    const Affine m = Affine{weights.l[j], node.r, node.x} + (node.r * node.r + node.x * node.x) * y;
    const Affine rise_p = Affine{weights.p[j]} + (-2 * node.r) * y + (2 * state.p[j] * inverse_u) * m;
    const Affine rise_q = Affine{weights.q[j]} + (-2 * node.x) * y + (2 * state.q[j] * inverse_u) * m;
    const double inverse = 1 / ((1 - rise_p.p) * (1 - rise_q.q) - rise_p.q * rise_q.p);
    const Affine known_p{rise_p.c, 1, 0};
    const Affine known_q{rise_q.c, 0, 1};
    const Affine a_p = inverse * ((1 - rise_q.q) * known_p + rise_p.q * known_q);
    const Affine a_q = inverse * ((1 - rise_p.p) * known_q + rise_q.p * known_p);
    from_parent[j] = {a_p, a_q};
    const Affine passed = node.ratio * (y + (-state.l[j] * inverse_u) * m);
    worth_of_v[node.parent] = worth_of_v[node.parent] + Affine{passed.c} + passed.p * a_p + passed.q * a_q;
  }
  DemandSensitivity found{weights.p, weights.q};
  for (int j = feeder.roots; j < size; ++j) {
    const int parent = feeder.nodes[j].parent;
    const auto value = [&](const Affine& a) { return a.c + a.p * found.per_mw[parent] + a.q * found.per_mvar[parent]; };
    found.per_mw[j] = value(from_parent[j][0]);
    found.per_mvar[j] = value(from_parent[j][1]);
  }
  return found;
}

}  // namespace feedermarket
