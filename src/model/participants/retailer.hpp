#pragma once

#include <string>
#include <vector>

#include "model/checker.hpp"
#include "model/participants/injector.hpp"

namespace feedermarket {

/// All but its bus, and that no other retailer has its name.
void check_retailer(const Retailer& retailer, const MarketRules& rules, const Checker& checker);

/// Its active power, and then its reactive power.
std::vector<Injector> injectors_of(const Retailer& retailer);

/// False if it asks for no revenue at all. It may then earn less than nothing, and is never left out.
bool has_condition(const Retailer& retailer);

/// Groups of retailers, by index, whose intervals are the same in every period.
std::vector<std::vector<int>> identical_intervals(const Case& market_case);

}  // namespace feedermarket
