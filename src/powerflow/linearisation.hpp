#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "powerflow/enclosure.hpp"

namespace feedermarket {

/// Ranges for a node's state (see Node), or for its change.
struct NodeValues : BranchState<Interval> {
  Interval v;
};

/// A change of a node's net demand.
struct DemandMove {
  Interval by_p, by_q;
  Interval to_p, to_q;  ///< Where it ends, which is often known better than by how much it moves.
};

/// Where the tangent of the power flow leads.
struct TangentStep {
  std::vector<NodeValues> change;
  std::vector<NodeValues> end;
};

/// By node, the MW that its root supplies for one more MW there, and for one more MVAr.
struct LossFactors {
  std::vector<Interval> per_mw;
  std::vector<Interval> per_mvar;
};

/// The derivative of the power flow, as ranges that hold at every power flow within an enclosure.
class Linearisation {
 public:
  struct Site {
    int node = 0;
    bool reactive = false;
  };

  /// `ranges` must have been narrowed, and must outlive it. Empty if they come too near voltage collapse to tell.
  static std::optional<Linearisation> within(const Feeder& feeder, const std::vector<NodeRanges>& ranges);

  [[nodiscard]] LossFactors loss_factors() const;
  /// For each of `sites`, calls `use(its place there, the change by node)`. That is for one more MW or MVAr of demand
  /// at it, and is set only at the roots and at `watched` nodes.
  void respond(std::span<const Site> sites, std::span<const int> watched,
               const std::function<void(std::size_t, const std::vector<NodeValues>&)>& use) const;
  /// A step along the tangent, by the whole of each node's move.
  [[nodiscard]] TangentStep step(const std::vector<DemandMove>& moves) const;

 private:
  /// A function of the change in the P and Q that a node receives.
  struct ByFlow {
    Interval p, q;

    [[nodiscard]] Interval of(const ByFlow& change) const { return p * change.p + q * change.q; }
  };

  /// A branch with all behind it eliminated. "Held" flows are the changes that it would receive if v stayed still.
  struct Branch {
    ByFlow received;  ///< The flows themselves.
    Interval inverse_v;
    ByFlow l_by_held;
    Interval l_by_v;
    ByFlow drop_by_held;  ///< The change in u at a fixed v.
    Interval v_by_u;
    ByFlow sent_by_u;
    ByFlow p_by_held, q_by_held;  ///< What it sends at a fixed u.
  };

  Linearisation(const Feeder& feeder, const std::vector<NodeRanges>& ranges)
      : feeder_(feeder), ranges_(ranges), branches_(ranges.size()) {}

  bool eliminate();
  /// A node's change, from its parent's. `held` includes what its children pass up.
  [[nodiscard]] NodeValues change_at(int j, const ByFlow& held, const std::vector<NodeValues>& change) const;
  void narrow(const std::vector<DemandMove>& moves, TangentStep& step) const;

  const Feeder& feeder_;
  const std::vector<NodeRanges>& ranges_;
  std::vector<Branch> branches_;
};

/// The most of  s * (target - radius * s)  over the three ranges.
double most_of_parabola(Interval s, Interval target, Interval radius);

}  // namespace feedermarket
