#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/options.hpp"
#include "feedermarket/write.hpp"

namespace feedermarket {

struct PowerOptions {
  /// Each clearing gets its gap, its threads and a tenth of its effort. Its time limit and callback are for all.
  ClearOptions clearing;
  std::vector<std::string> owners;  ///< Whose gains to look for. Empty takes the `most_owners` that sell most.
  int most_owners = 10;
  /// Tried besides the case's own. Empty takes 0 and ten times the case's (10 if that is 0).
  std::vector<double> deviation_weights;
};

/// An owner's place in the market as it was bid. A Series has a value for each period.
struct OwnerPower {
  std::string name;
  std::vector<std::string> retailers;
  double available_mwh = 0;
  double energy_mwh = 0;
  double revenue = 0;
  double profit = 0;  ///< Revenue and uplift, less output valued at `bid_min`, which stands for its true cost.
  /// The residual supply index: what the other owners, fixed generators and the substation can supply, over the load.
  /// Infinite without an import limit.
  Series rsi;
  Series local_rsi;  ///< The same without the substation.
  /// Indices of the periods that have no clearing without this owner, given the network.
  std::vector<int> pivotal_periods;
  std::vector<int> undecided_periods;  ///< Where time or precision ran out before that was known.
  /// Its stores and flexible loads. They count in its revenue and profit, and what its stores discharge in its energy.
  std::vector<std::string> flexible_parties;
};

enum class Strategy { shift_interval, overstate_condition };

/// The most that one owner was found to gain by one strategy, while all others bid as before. It may be able to gain
/// more. Where no gain was found, the amounts are 0.
struct Gain {
  std::string owner;
  double deviation_weight = 0;
  Strategy strategy = Strategy::shift_interval;
  std::vector<std::string> retailers;  ///< Those of its retailers that moved.
  /// The shift of both ends per MWh, or the share by which the stated condition exceeds the honest revenue.
  double amount = 0;
  bool largest_tried = false;  ///< The amount is the largest that was tried, so a larger one may gain more.
  double gain = 0;             ///< In profit.
  double cost_to_loads = 0;    ///< The rise in what loads pay, uplift included.
  double gap = 0;              ///< The larger gap of the two clearings that were compared.
};

struct MarketPower {
  std::string name;
  std::string currency;
  double step_minutes = 60;
  std::vector<std::string> periods;
  CaseOrigin origin;
  double deviation_weight = 0;  ///< The case's own.
  double total = 0;
  double loads_pay = 0;
  /// The Herfindahl-Hirschman index of the owners' shares, up to 10,000. NaN in a period in which they have nothing.
  Series hhi_available;
  Series hhi_sold;
  std::vector<OwnerPower> owners;  ///< Those that sell most come first.
  std::vector<Gain> gains;         ///< The case's own weight comes first.
  /// Groups of retailers, by name, whose intervals are the same in every period.
  std::vector<std::vector<std::string>> identical_intervals;
  int trials = 0;        ///< Days cleared in the search for gains.
  bool complete = true;  ///< False if the time limit or the callback cut the work short.
  std::vector<std::string> warnings;
};

/// Measures market power by owner. Throws as clear() does if the case is bad or does not clear as it was bid.
MarketPower market_power(const Case& market_case, const PowerOptions& options = {});

/// Writes power.json and its tables.
void write_market_power(const MarketPower& power, const std::filesystem::path& folder,
                        const WriteOptions& options = {});

std::string summary(const MarketPower& power);

}  // namespace feedermarket
