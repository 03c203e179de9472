#include "model/line_limits.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace feedermarket {
namespace {

using Complex = std::complex<double>;

// With y the half of the line's shunt admittance at each end, and S = P + jQ, the power away from the substation is
//   share S + conj(y) u                      at the parent's end,
//   share (S - z l) - conj(y) v              at the child's.
// Its square over the voltage there is the squared current, which is linear too, because |S|^2 = u l.
BranchLimit unlimited_end(const Node& node, const BranchLine& part, Complex shunt, LineEnd end) {
  const bool at_child = end == LineEnd::child;
  const BranchForm series_p{.p = 1, .l = at_child ? -node.r : 0};
  const BranchForm series_q{.q = 1, .l = at_child ? -node.x : 0};
  const BranchForm voltage =
      at_child ? BranchForm{-2 * node.r, -2 * node.x, node.r * node.r + node.x * node.x, 1} : BranchForm{.u = 1};
  const Complex drawn = at_child ? -shunt : shunt;
  const Complex cross = 2.0 * part.share * drawn;
  return {.line = part.line,
          .share = part.share,
          .end = end,
          .shunt = shunt,
          .p_mw = part.share.real() * series_p + -part.share.imag() * series_q + drawn.real() * voltage,
          .q_mvar = part.share.imag() * series_p + part.share.real() * series_q + -drawn.imag() * voltage,
          .squared_current = BranchForm{.l = std::norm(part.share)} + cross.real() * series_p +
                             -cross.imag() * series_q + std::norm(shunt) * voltage};
}

}  // namespace

std::vector<BranchLimit> limits_at_both_ends(const Network& network, const Feeder& feeder, const Node& node,
                                             const BranchLine& part) {
  const Line& line = network.lines[part.line];
  if (!has_limit(line)) return {};
  const Complex shunt = Complex(line.g_pu / 2, line.b_pu / 2) / (part.reversed ? line.tap * line.tap : 1);
  BranchLimit at_parent = unlimited_end(node, part, shunt, LineEnd::parent);
  BranchLimit at_child = unlimited_end(node, part, shunt, LineEnd::child);
  const double parent_kv = network.buses[feeder.nodes[node.parent].bus].kv;
  at_parent.ka_per_pu = std::sqrt(node.ratio) / (std::numbers::sqrt3 * parent_kv);
  at_child.ka_per_pu = 1 / (std::numbers::sqrt3 * network.buses[node.bus].kv);

  std::vector<BranchLimit> limits;
  const auto add = [&](BranchLimit limit, LimitKind kind, double max) {
    limit.kind = kind;
    limit.max = max;
    if (std::isfinite(max)) limits.push_back(limit);
  };
  for (const auto& [kind, max] :
       {std::pair(LimitKind::p_max_mw, line.p_max_mw), std::pair(LimitKind::q_max_mvar, line.q_max_mvar),
        std::pair(LimitKind::s_max_mva, line.s_max_mva)}) {
    add(at_parent, kind, max);
    add(at_child, kind, max);
  }
  const double from_ka = std::min(line.i_max_ka, line.i_max_from_ka);
  const double to_ka = std::min(line.i_max_ka, line.i_max_to_ka);
  add(at_parent, LimitKind::i_max_ka, part.reversed ? to_ka : from_ka);
  add(at_child, LimitKind::i_max_ka, part.reversed ? from_ka : to_ka);
  return limits;
}

bool has_limit(const Line& line) {
  return std::min({line.p_max_mw, line.q_max_mvar, line.s_max_mva, line.i_max_ka, line.i_max_from_ka,
                   line.i_max_to_ka}) < kNoLimit;
}

}  // namespace feedermarket
