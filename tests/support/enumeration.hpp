#pragma once

#include <vector>

#include "clearing/lower_level.hpp"
#include "feedermarket/case.hpp"

// True clearings to hold the search and its proofs against. They use the kernel, and nothing of the search.
namespace feedermarket::testing {

struct Outcome : Dispatch {
  double cost = 0;                  ///< Its part of the total.
  std::vector<double> net_revenue;  ///< By retailer: its revenue, less its minimum for each MWh.
};

/// A period's clearing at each of several sets of bids, where there is one. The cheapest come first.
std::vector<Outcome> outcomes_at(const Day& day, LowerLevel& lower_level, const Admitted& admitted, int t,
                                 const std::vector<std::vector<double>>& bids);

/// Every choice of bids from `points` evenly spaced ones in each admitted retailer's interval.
std::vector<std::vector<double>> grid_of_bids(const Day& day, const Admitted& admitted, int t, int points);

/// Every admission that the operator may choose.
std::vector<Admitted> admissions_of(const Day& day);

/// The lowest total of a market of one or two periods on the grid, with one admission. Infinite if no bids pay `paid`.
double best_total_on_grid(const Day& day, LowerLevel& lower_level, const Admitted& admitted, const Admitted& paid,
                          int points);
/// Likewise over every admission, with everyone in it paid.
double best_total_on_grid(const Case& market, int points);

}  // namespace feedermarket::testing
