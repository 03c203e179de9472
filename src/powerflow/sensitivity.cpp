#include "powerflow/sensitivity.hpp"

#include <array>

namespace feedermarket {
namespace {

// c + p a_p + q a_q, where a_p and a_q are the sensitivities at some bus.
template <typename Number>
struct Affine {
  Number c{};
  Number p{};
  Number q{};

  friend Affine operator+(const Affine& a, const Affine& b) { return {a.c + b.c, a.p + b.p, a.q + b.q}; }
  template <typename Factor>
  friend Affine operator*(const Factor& k, const Affine& a) {
    return {k * a.c, k * a.p, k * a.q};
  }
};

/// A branch's P, Q and l over u.
template <typename Number>
struct Flows {
  Number p;
  Number q;
  Number l;
};

std::optional<double> reciprocal(double value) { return 1 / value; }
std::optional<Interval> reciprocal(Interval range) {
  return range.low > 0 ? std::optional(Interval{1 / range.high, 1 / range.low}) : std::nullopt;
}

// The adjoint equations. With a the sensitivities, w the weights, and y_j the worth of v_j:
//   m   = w_l + r a_p + x a_q + (r^2 + x^2) y                      (the worth of l)
//   a_p = a_p(parent) + w_p - 2 r y + 2 m P / u                    (and likewise a_q)
//   y   = w_v + g a_p - b a_q + sum over children of ratio (y - m l / u)
// From the leaves up, y is affine in a bus's own a; so each bus's a is affine in its parent's.
template <typename Number, typename FlowsAt>
std::array<std::vector<Number>, 2> solve_adjoint(const Feeder& feeder, const StateWeights& weights,
                                                 const FlowsAt& flows_at) {
  using Form = Affine<Number>;
  const int size = feeder.size();
  const Number one(1.0);
  std::vector<Form> worth_of_v(size);
  std::vector<std::array<Form, 2>> from_parent(size);
  for (int j = size - 1; j >= feeder.roots; --j) {
    const Node& node = feeder.nodes[j];
    const Flows<Number> flows = flows_at(j);
    const Form y = worth_of_v[j] + Form{Number(weights.v[j]), Number(node.g), Number(-node.b)};
    const Form m = Form{Number(weights.l[j]), Number(node.r), Number(node.x)} + (node.r * node.r + node.x * node.x) * y;
    const Form rise_p = Form{Number(weights.p[j])} + (-2 * node.r) * y + (2 * flows.p) * m;
    const Form rise_q = Form{Number(weights.q[j])} + (-2 * node.x) * y + (2 * flows.q) * m;
    const std::optional<Number> inverse = reciprocal((one - rise_p.p) * (one - rise_q.q) - rise_p.q * rise_q.p);
    if (!inverse) return {};
    const Form known_p{rise_p.c, one, {}};
    const Form known_q{rise_q.c, {}, one};
    const Form a_p = *inverse * ((one - rise_q.q) * known_p + rise_p.q * known_q);
    const Form a_q = *inverse * ((one - rise_p.p) * known_q + rise_q.p * known_p);
    from_parent[j] = {a_p, a_q};
    const Form passed = node.ratio * (y + (-1 * flows.l) * m);
    worth_of_v[node.parent] = worth_of_v[node.parent] + Form{passed.c} + passed.p * a_p + passed.q * a_q;
  }
  std::vector<Number> per_mw(weights.p.begin(), weights.p.end());
  std::vector<Number> per_mvar(weights.q.begin(), weights.q.end());
  for (int j = feeder.roots; j < size; ++j) {
    const int parent = feeder.nodes[j].parent;
    const auto value = [&](const Form& a) { return a.c + a.p * per_mw[parent] + a.q * per_mvar[parent]; };
    per_mw[j] = value(from_parent[j][0]);
    per_mvar[j] = value(from_parent[j][1]);
  }
  return {std::move(per_mw), std::move(per_mvar)};
}

}  // namespace

DemandSensitivity demand_sensitivity(const Feeder& feeder, const FlowState& state, const StateWeights& weights) {
  auto [per_mw, per_mvar] = solve_adjoint<double>(feeder, weights, [&](int j) {
    const double inverse_u = 1 / (feeder.nodes[j].ratio * state.v[feeder.nodes[j].parent]);
    return Flows{state.p[j] * inverse_u, state.q[j] * inverse_u, state.l[j] * inverse_u};
  });
  return {std::move(per_mw), std::move(per_mvar)};
}

std::vector<Interval> loss_factor_ranges(const Feeder& feeder, const std::vector<NodeRanges>& ranges) {
  StateWeights supply(feeder.size());
  std::fill_n(supply.p.begin(), feeder.roots, 1);
  return solve_adjoint<Interval>(feeder, supply, [&](int j) {
    const Interval inverse_u = reciprocal(feeder.nodes[j].ratio * ranges[feeder.nodes[j].parent].v).value();
    return Flows{ranges[j].p * inverse_u, ranges[j].q * inverse_u, ranges[j].l * inverse_u};
  })[0];
}

}  // namespace feedermarket
