#pragma once

#include <span>
#include <vector>

#include "market/bounds/box.hpp"
#include "market/workbench.hpp"

namespace feedermarket {

/// Where to cut a box in two: a retailer's admission if that is open, and else its bids.
struct Cut {
  int retailer = -1;
  double bid = 0;
};

/// A feasible dispatch of a period's problem, or of that problem with one thing changed.
struct Witness {
  double import_mw = 0;
  std::vector<double> p_mw;
  std::vector<double> dlmp;
  bool exact = false;
};

/// What is changed: a retailer's output is fixed, at any value, or a branch's cone gives power away.
struct Change {
  int retailer = -1;
  double p_mw = 0;
  int node = -1;
  double slack = 0;
};

/// The loads' sizes added up, whatever their signs. Changes are scaled by it.
double gross_load_mw(const Day& day, int t);

/// Finds each box's cheapest dispatch at its middle bids, using only those surely admitted.
std::vector<std::optional<Witness>> find_witnesses(Workbench& bench, std::span<const Box* const> boxes,
                                                   std::span<const Change> changes);

/// The regret of a witness is what it costs more than the true clearing, at the same bids:
///   regret = price (witness import - import) + sum of bid (witness output - output).
/// This asks for the least, over every choice in a box and every feasible dispatch, of
///   total_weight * total - regret_weight * regret - (the target's bid - its minimum unit revenue) * its output.
struct RegretQuery {
  const Box* box = nullptr;
  const Witness* witness = nullptr;  ///< May be null if regret_weight is 0.
  double total_weight = 0;
  double regret_weight = 0;
  int target = -1;
  /// The bound must hold for every point of the plain relaxation. Otherwise it may rest on cuts that only power flows
  /// keep.
  bool is_for_relaxation = false;
};

struct RegretBound {
  double least = -kNoLimit;  ///< For an hour.
  Cut cut;                   ///< Where the bound is loosest.
};

std::vector<RegretBound> bound_regrets(Workbench& bench, std::span<const RegretQuery> queries);

/// The two halves of a box.
std::array<Box, 2> split(const Box& box, Cut cut);

}  // namespace feedermarket
