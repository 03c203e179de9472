#include "audit/ratings.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace feedermarket::audit {
namespace {

using Complex = std::complex<double>;

struct EndLimit {
  LimitKind kind;
  double max;
};

std::array<EndLimit, 4> limits_at(const Line& line, bool at_from) {
  return {{{LimitKind::p_max_mw, line.p_max_mw},
           {LimitKind::q_max_mvar, line.q_max_mvar},
           {LimitKind::s_max_mva, line.s_max_mva},
           {LimitKind::i_max_ka, std::min(line.i_max_ka, at_from ? line.i_max_from_ka : line.i_max_to_ka)}}};
}

double unit_of(LimitKind kind, const Bus& bus) {
  return kind == LimitKind::i_max_ka ? 1 / (std::numbers::sqrt3 * bus.kv) : 1;
}

// The part of a power that a kind of limit looks at.
Complex limited_part(LimitKind kind, Complex power) {
  if (kind == LimitKind::p_max_mw) power.imag(0);
  if (kind == LimitKind::q_max_mvar) power.real(0);
  return power;
}

// In per unit. A current is |S| / |V|.
double size_of(LimitKind kind, Complex power, double v) {
  return std::abs(limited_part(kind, power)) / (kind == LimitKind::i_max_ka ? std::sqrt(v) : 1);
}

// The power that enters the line at a rating's end is  S = a W + conj(y) v.  W is the branch's series flow at that end,
// away from the substation, so `a` is the line's share at the parent's end and minus that at the other.
struct Entering {
  Complex a;
  Complex impedance_passed;  // W = P + jQ - impedance_passed * l
  Complex power;
};

Entering entering(const Rating& rating, const Feeder& feeder, const FlowState& state) {
  const int j = rating.node;
  const bool far_end = rating.end == j;
  const Complex a = far_end ? -rating.share : rating.share;
  const Complex passed = far_end ? Complex(feeder.nodes[j].r, feeder.nodes[j].x) : 0;
  const Complex series = Complex(state.p[j], state.q[j]) - passed * state.l[j];
  return {a, passed, a * series + std::conj(rating.charging) * state.v[rating.end]};
}

void add_ratings(const Day& day, int t, int j, const BranchLine& part, Charging charging,
                 std::vector<Rating>& ratings) {
  const Line& line = day.network_in(t).lines[part.line];
  const Complex half = charging == Charging::counts ? Complex(line.g_pu, line.b_pu) / 2.0 : 0;
  for (const int end : {day.feeder.nodes[j].parent, j}) {
    const bool at_from = day.bus(end).id == line.from;
    const Complex seen = at_from ? half / (line.tap * line.tap) : half;
    for (const auto [kind, max] : limits_at(line, at_from)) {
      if (max < kNoLimit)
        ratings.push_back({part.line, kind, max, j, end, part.share, seen, unit_of(kind, day.bus(end))});
    }
  }
}

}  // namespace

double Rating::quantity(const Feeder& feeder, const FlowState& state) const {
  return unit * size_of(kind, entering(*this, feeder, state).power, state.v[end]);
}

void Rating::add_gradient(const Feeder& feeder, const FlowState& state, double price, StateWeights& weights) const {
  const auto [a, impedance_passed, power] = entering(*this, feeder, state);
  const double size = size_of(kind, power, state.v[end]);
  if (size == 0) return;
  Complex per_series_flow;  // The quantity moves by Re(per_series_flow dW).
  if (kind == LimitKind::i_max_ka) {
    // |I|^2 = |a|^2 |W|^2 / v + 2 Re(a y W) + |y|^2 v.  The relaxation has the branch's l in the place of |W|^2 / v,
    // and the test of its exactness needs the weight on that l.
    const double per_squared_current = price * unit / (2 * size);
    const double tap_ratio = end == node ? 1 : feeder.nodes[node].ratio;
    per_series_flow = per_squared_current * 2 * a * charging;
    weights.l[node] += per_squared_current * std::norm(a) * tap_ratio;
    weights.v[end] += per_squared_current * std::norm(charging);
  } else {
    const Complex per_power = price * std::conj(limited_part(kind, power)) / size;
    per_series_flow = per_power * a;
    weights.v[end] += (per_power * std::conj(charging)).real();
  }
  weights.p[node] += per_series_flow.real();
  weights.q[node] -= per_series_flow.imag();
  weights.l[node] -= (per_series_flow * impedance_passed).real();
}

std::vector<std::vector<Rating>> list_ratings(const Day& day, int t, Charging charging) {
  std::vector<std::vector<Rating>> ratings(day.feeder.nodes.size());
  for (int j = day.feeder.roots; j < day.feeder.size(); ++j) {
    for (const BranchLine& part : day.feeder_in(t).nodes[j].lines) {
      // Beside a line without impedance, one with some is taken to carry nothing.
      if (part.share != 0.0) add_ratings(day, t, j, part, charging, ratings[j]);
    }
  }
  return ratings;
}

double loading_of_dangling_line(const Day& day, const Line& line, const FlowState& state) {
  const int j = day.feeder.node_of.at(line.open_at_from ? line.to : line.from);
  const Complex power = std::conj(dangling_admittance(line)) * state.v[j];
  double loading = 0;
  for (const auto [kind, max] : limits_at(line, !line.open_at_from)) {
    if (max < kNoLimit) loading = std::max(loading, unit_of(kind, day.bus(j)) * size_of(kind, power, state.v[j]) / max);
  }
  return loading;
}

}  // namespace feedermarket::audit
