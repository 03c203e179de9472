#pragma once

#include <vector>

#include "model/day.hpp"
#include "powerflow/enclosure.hpp"
#include "solver/problem.hpp"

namespace feedermarket {

/// The limit of the case that a row of the kernel stands for.
struct LimitTag {
  LimitKind kind = LimitKind::v_min_pu;
  int node = 0;
  const BranchLimit* branch = nullptr;  ///< For a line's limit.
};

/// A limit in the case's own units.
double limit_of(const Day& day, const LimitTag& tag, int t);
/// A row's value in those units.
double in_case_units(const LimitTag& tag, double row_value);
/// How much a row's max grows as the limit is eased by one of those units.
double row_per_case_unit(const LimitTag& tag, double limit);

/// A row's max in period t.
double row_max(const Day& day, const LimitTag& tag, int t);
/// The squared voltages that a node may have.
Interval voltage_range(const Day& day, int j, int t);

struct Rows {
  std::vector<solver::Limit> limits;
  std::vector<LimitTag> tags;
};

/// Every limit of a day in one state of its network, finite or not, as rows for the kernel.
Rows list_rows(const Day& day, const Feeder& feeder, const std::vector<double>& flow_scale);

/// The most that a row's value can be within the ranges.
double highest_value(const Feeder& feeder, const solver::Limit& limit, const std::vector<NodeRanges>& ranges);
/// Narrows a node's ranges by what a row says of its flows, where that is a plain range.
void impose(const Feeder& feeder, const solver::Limit& limit, double max, std::vector<NodeRanges>& ranges);

}  // namespace feedermarket
