#pragma once

#include <string>
#include <vector>

#include "feedermarket/case.hpp"

namespace feedermarket {

/// Warns of offers that are valid but probably not what their author meant, unless `warnings` does already. The case
/// need not be checked yet.
void add_doubts_about_offers(const Case& market_case, std::vector<std::string>& warnings);

}  // namespace feedermarket
