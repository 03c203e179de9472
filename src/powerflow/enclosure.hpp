#pragma once

#include <vector>

#include "model/feeder.hpp"
#include "powerflow/interval.hpp"

namespace feedermarket {

/// What is known of one node (see Node): its net demand, and ranges that its state lies in.
struct NodeRanges {
  Interval demand_p;
  Interval demand_q;
  Interval v;  ///< Its low end must be positive.
  Interval p = kAnyValue;
  Interval q = kAnyValue;
  Interval l{0, kNoLimit};
};

BranchState<Interval> branch_ranges(const Feeder& feeder, int node, const std::vector<NodeRanges>& ranges);

/// Narrows the ranges of v, p, q and l, keeping every power flow that lies within them. Returns false if it shows that
/// there is none, and the ranges then mean nothing.
bool narrow_ranges(const Feeder& feeder, std::vector<NodeRanges>& ranges, int sweeps);

}  // namespace feedermarket
