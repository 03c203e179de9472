#pragma once

#include <string_view>

#include "feedermarket/case.hpp"
#include "feedermarket/network.hpp"
#include "feedermarket/options.hpp"
#include "feedermarket/result.hpp"

namespace feedermarket {

/// The library's release, such as "0.1.0".
std::string_view version();

/// Clears and settles one market day. Throws InputError for a bad case or option, InfeasibleError if no clearing
/// exists, and SolveError if none was found.
Result clear(const Case& market_case, const ClearOptions& options = {});

/// The AC power flow of a network with its own loads and generators. Throws InputError for a bad network and
/// InfeasibleError past voltage collapse.
FlowResult flow(const Network& network);

}  // namespace feedermarket
