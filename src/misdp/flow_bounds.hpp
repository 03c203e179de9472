#pragma once

#include <vector>

#include "model/day.hpp"

namespace feedermarket::misdp {

/// What the direction binaries of (15)-(20) switch on and off, for the branch that feeds a node.
struct FlowBounds {
  double p_mw = 0;
  double q_mvar = 0;
  double squared_current = 0;
  bool forward_only = false;  ///< The buses beyond it cannot cover their own load.
};

/// By node: the branch's own limits, and where it has none, a value that no power flow within the voltage limits
/// reaches. Throws InputError if those limits bound nothing.
std::vector<FlowBounds> flow_bounds(const Day& day, int t);

}  // namespace feedermarket::misdp
