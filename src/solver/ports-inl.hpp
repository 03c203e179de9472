// How a tree's prices answer to supply at its ports. Highway includes this once for each SIMD target.
// Only the waypoints take part: elsewhere the right-hand side is 0, and no step is asked for.
#if defined(FEEDERMARKET_PORTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_PORTS_INL
#undef FEEDERMARKET_PORTS_INL
#else
#define FEEDERMARKET_PORTS_INL
#endif

#include "solver/newton-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

class PortResponses {
 public:
  PortResponses(const Layout& layout, NewtonSystem<false>& system, Arena& arena)
      : layout_(layout),
        system_(system),
        count_(static_cast<int>(layout.waypoints.size())),
        buses_(arena.take<BusVector>(count_)),
        points_(arena.take<Point>(count_)),
        arrivals_(arena.take<BusVector>(layout.ports.size())) {}

  /// Calls `use(port, step)` with the step in each port's price for the right-hand side that was last reduced, which
  /// stays as it is.
  template <typename Use>
  void peek(bool with_residuals, const Use& use) {
    for (int w = 0; w < count_; ++w) {
      const Layout::Waypoint& point = layout_.waypoints[w];
      const Layout::Node& node = layout_.nodes[point.node];
      buses_[w] =
          system_.pass_down(point.node, system_.held(point.node), point.above < 0 ? zero() : buses_[point.above]);
      if (with_residuals) buses_[w].v += system_.v_residual(point.node);
      for (int k = node.first_port; k < node.end_port; ++k) use(k, buses_[w].price_p);
    }
  }

  /// Adds `supply(port)` at each port to that right-hand side.
  template <typename Supply>
  void add_supplies(const Supply& supply) {
    for (int w = 0; w < count_; ++w) buses_[w] = zero();
    BusVector grid = zero();
    for (int w = count_ - 1; w >= 0; --w) {
      const Layout::Waypoint& point = layout_.waypoints[w];
      const Layout::Node& node = layout_.nodes[point.node];
      for (int k = node.first_port; k < node.end_port; ++k) buses_[w].price_p -= supply(k);
      const BranchStep more = system_.pass_up(point.node, buses_[w], point.above < 0 ? grid : buses_[point.above]);
      BranchStep& held = system_.held(point.node);
      held = {{held.active.flow + more.active.flow, held.active.price + more.active.price},
              {held.reactive.flow + more.reactive.flow, held.reactive.price + more.reactive.price}};
    }
  }

  /// Calls `use(a, b, response)` for each pair of ports a <= b of one tree. The response is the rise in the price at a
  /// for a MW of demand at b, times `scale(a) * scale(b)`.
  ///
  /// Each port's demand is passed up the tree. Two of them meet at one bus, where that bus's own response joins them.
  /// So a pair costs three products, and no solve.
  template <typename Scale, typename Use>
  void find(const Scale& scale, const Use& use) {
    for (int w = 0; w < count_; ++w) find_own_response(w);
    for (int w = count_ - 1; w >= 0; --w) {
      const Layout::Waypoint& point = layout_.waypoints[w];
      const Layout::Node& node = layout_.nodes[point.node];
      for (int k = node.first_port; k < node.end_port; ++k) arrivals_[k] = {0.0, scale(k), 0.0};
      const auto join = [&](int a, int first_other) HWY_ATTR {
        const BusVector step = times(points_[w].response, arrivals_[a]);
        for (int b = first_other; b < point.end_port; ++b)
          use(a, b,
              step.v * arrivals_[b].v + step.price_p * arrivals_[b].price_p + step.price_q * arrivals_[b].price_q);
      };
      for (int a = node.first_port; a < node.end_port; ++a) join(a, a);
      for (int child = w + 1; child < point.end; child = layout_.waypoints[child].end) {
        const Layout::Waypoint& below = layout_.waypoints[child];
        for (int a = below.first_port; a < below.end_port && below.end_port < point.end_port; ++a)
          join(a, below.end_port);
      }
      for (int k = point.first_port; k < point.end_port; ++k) arrivals_[k] = times(points_[w].passed, arrivals_[k]);
    }
  }

 private:
  using Columns = std::array<BusVector, 3>;

  /// For a unit of gradient in each of a bus's three unknowns.
  struct Point {
    Columns passed;    ///< The gradient that reaches its parent.
    Columns response;  ///< Its own step.
  };

  static HWY_INLINE BusVector zero() { return {0.0, 0.0, 0.0}; }

  static HWY_INLINE BusVector times(const Columns& m, const BusVector& x) {
    return {m[0].v * x.v + m[1].v * x.price_p + m[2].v * x.price_q,
            m[0].price_p * x.v + m[1].price_p * x.price_p + m[2].price_p * x.price_q,
            m[0].price_q * x.v + m[1].price_q * x.price_p + m[2].price_q * x.price_q};
  }

  HWY_INLINE void find_own_response(int w) {
    const Layout::Waypoint& point = layout_.waypoints[w];
    const Columns units{BusVector{1.0, 0.0, 0.0}, BusVector{0.0, 1.0, 0.0}, BusVector{0.0, 0.0, 1.0}};
    for (std::size_t k = 0; k < units.size(); ++k) {
      BusVector& passed = points_[w].passed[k];
      passed = zero();
      const BranchStep held = system_.pass_up(point.node, units[k], passed);
      const BusVector above = point.above < 0 ? zero() : times(points_[point.above].response, passed);
      points_[w].response[k] = system_.pass_down(point.node, held, above);
    }
  }

  const Layout& layout_;
  NewtonSystem<false>& system_;
  int count_;
  BusVector* buses_;  ///< By waypoint.
  Point* points_;
  BusVector* arrivals_;  ///< By port: its gradient, at the bus that it has reached.
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
