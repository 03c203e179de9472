#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/options.hpp"
#include "feedermarket/result.hpp"
#include "feedermarket/write.hpp"

namespace feedermarket {

struct PatternRetailer {
  std::string name;
  bool admitted = false;
  double energy_mwh = 0;
  double available_mwh = 0;
  double revenue = 0;
  double required_revenue = 0;
  double uplift = 0;  ///< On top of `revenue`.
};

/// The day under one way of bidding.
struct BidPattern {
  Bids bids = Bids::interval;  ///< The paper calls `lowest` conservative and `highest` aggressive.
  Status status = Status::feasible;
  double total = 0;
  double gap = 0;
  double loads_pay = 0;
  double retailers_receive = 0;
  double renewable_share = 0;  ///< The retailers' share of all energy supplied, imports included.
  Series dlmp_min;             ///< By period, over the buses.
  Series dlmp_mean;
  Series dlmp_max;
  std::vector<PatternRetailer> retailers;  ///< In the case's order.
  double uplift = 0;                       ///< On top of both `loads_pay` and `retailers_receive`.
  double storage_receives = 0;
  double flexible_loads_pay = 0;
  double lost_load = 0;  ///< Its cost, which is part of the total.
};

struct Comparison {
  std::string name;
  std::string currency;
  double step_minutes = 60;
  std::vector<std::string> periods;
  CaseOrigin origin;
  Series wholesale_price;
  /// Lowest, highest and interval bids, in that order. One that has no clearing is missing, and a warning says why.
  std::vector<BidPattern> patterns;
  std::vector<std::string> warnings;
  bool conditions = true;  ///< False if revenue conditions were ignored.
};

/// Clears the day by the search under each way of bidding. The three share the time limit; `options.bids` and
/// `options.method` are ignored. Throws as clear() does if the case is bad or none of them clears.
Comparison compare(const Case& market_case, const ClearOptions& options = {});

/// Writes compare.json and its tables.
void write_comparison(const Comparison& comparison, const std::filesystem::path& folder,
                      const WriteOptions& options = {});

std::string summary(const Comparison& comparison);

}  // namespace feedermarket
