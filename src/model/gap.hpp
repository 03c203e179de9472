#pragma once

#include <algorithm>
#include <cmath>

#include "feedermarket/result.hpp"

namespace feedermarket {

/// What a gap is a share of. A total near 0 counts as 1.
inline double gap_scale(double total) { return std::max(1.0, std::abs(total)); }

inline double relative_gap(double total, double bound) { return (total - bound) / gap_scale(total); }

/// Records a bound on a result's total, and with it the gap. Returns the status of a day that pays everyone.
inline Status record_bound(Objective& objective, double bound, double wanted_gap) {
  objective.bound = std::min(bound, objective.total);
  objective.gap = relative_gap(objective.total, objective.bound);
  return objective.gap <= wanted_gap ? Status::optimal : Status::feasible;
}

}  // namespace feedermarket
