#pragma once

#include <array>
#include "feedermarket/result.hpp"

namespace feedermarket {

/// A bus of an unbalanced feeder that a party names without a phase.
struct WholeBus {
  std::string id;
  std::vector<int> nodes;
};

/// What it has the mean of.
inline constexpr std::array kMeanSeries{&BusResult::v_pu,        &BusResult::dlmp,      &BusResult::dlmp_q,
                                        &BusResult::dlmp_energy, &BusResult::dlmp_loss, &BusResult::dlmp_congestion,
                                        &BusResult::dlmp_voltage};

/// Its row in a result that has all its terminals.
BusResult mean_of_terminals(const WholeBus& bus, const Result& result);

}  // namespace feedermarket
