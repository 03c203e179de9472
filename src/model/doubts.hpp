#pragma once

#include <string>
#include <vector>

#include "feedermarket/case.hpp"

namespace feedermarket {

/// Warnings for offers that are valid but probably not what their author meant. The case need not be checked yet.
std::vector<std::string> doubts_about_offers(const Case& market_case);

}  // namespace feedermarket
