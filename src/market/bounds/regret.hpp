#pragma once

#include <span>
#include <vector>

#include "market/search_state.hpp"

namespace feedermarket {

/// Where to split a box: a retailer's admission if that is open, and else its bids.
struct Split {
  int retailer = -1;
  double bid = 0;
};

/// A witness is a feasible dispatch of a period's problem, or of that problem with one of these things changed: a
/// retailer's output is held at any value, or a cone is given a slack. See WitnessQuery.
struct Change {
  int retailer = -1;
  double p_mw = 0;
  int cone = -1;
  double slack = 0;
};

/// The loads' sizes added up, whatever their signs. Changes are scaled by it.
double gross_load_mw(const Day& day, int t);

/// Finds a witness for each box: its cheapest dispatch at its middle bids, using only those surely admitted.
std::vector<std::optional<Dispatch>> find_witnesses(SearchState& search, std::span<const Box* const> boxes,
                                                    std::span<const Change> changes);

/// The regret of a witness is what it costs more than the true clearing, at the same bids:
///   regret = price (witness import - import) + sum of bid (witness output - output).
/// This asks for the least, over every choice in a box and every feasible dispatch, of
///   total_weight * total - regret_weight * regret - (the target's bid - its minimum unit revenue) * its output.
struct RegretQuery {
  const Box* box = nullptr;
  const Dispatch* witness = nullptr;  ///< May be null if regret_weight is 0.
  double total_weight = 0;
  double regret_weight = 0;
  int target = -1;
  /// The bound must hold for every point of the plain relaxation. Otherwise it may rest on cutting planes that only
  /// power flows keep.
  bool is_for_relaxation = false;
};

struct RegretBound {
  double least = -kNoLimit;  ///< For an hour.
  Split split;               ///< Where the bound is loosest.
};

std::vector<RegretBound> bound_regrets(SearchState& search, std::span<const RegretQuery> queries);

/// The two halves of a box.
std::array<Box, 2> halves_of(const Box& box, Split split);

}  // namespace feedermarket
