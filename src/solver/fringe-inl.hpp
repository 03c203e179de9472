// Takes a tree's fringe out of the iterations for a while. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_FRINGE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_FRINGE_INL
#undef FEEDERMARKET_FRINGE_INL
#else
#define FEEDERMARKET_FRINGE_INL
#endif

#include <ranges>
#include <utility>

#include "solver/iterate-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// A subtree of plain loads draws nearly the same power whatever the rest does. So rough steps can treat it as one
/// load.
class Fringe {
 public:
  Fringe(const Layout& layout, Iterate& iterate, Arena& arena)
      : layout_(layout), at_(iterate), other_data_(arena.take<NodeData>(layout.nodes.size())) {}

  /// Adds the fringe's demand, with its losses at 1 pu, to that of the core.
  void fold() {
    std::copy_n(at_.data, layout_.nodes.size(), other_data_);
    std::swap(at_.data, other_data_);
    for (const int j : std::views::reverse(layout_.fringe)) {
      const Layout::Node& node = layout_.nodes[j];
      const Real p = at_.data[j].demand_p + node.g;
      const Real q = at_.data[j].demand_q - node.b;
      const Real l = p * p + q * q;
      at_.nodes[j].p = p + node.r * l;
      at_.nodes[j].q = q + node.x * l;
      at_.data[node.parent].demand_p += at_.nodes[j].p;
      at_.data[node.parent].demand_q += at_.nodes[j].q;
    }
    at_.live_nodes = layout_.core;
  }

  /// Gives the core its own demand back, and the fringe voltages and prices that follow from the core's.
  void unfold() {
    std::swap(at_.data, other_data_);
    for (const int j : layout_.fringe) {
      const Layout::Node& node = layout_.nodes[j];
      const NodeState& above = at_.nodes[node.parent];
      NodeState& state = at_.nodes[j];
      const Real loss_price = 2.0 * (node.r * above.price_p + node.x * above.price_q);
      state.v = node.ratio * above.v - 2.0 * (node.r * state.p + node.x * state.q);
      state.price_p = above.price_p + loss_price * state.p;
      state.price_q = above.price_q + loss_price * state.q;
    }
    at_.live_nodes = layout_.all_nodes;
  }

 private:
  const Layout& layout_;
  Iterate& at_;
  NodeData* other_data_;  ///< Whichever demand the iterate does not have: folded or not.
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
