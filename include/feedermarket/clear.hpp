#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "feedermarket/case.hpp"
#include "feedermarket/errors.hpp"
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

/// What is wrong with one retailer's offer for a case's day, without clearing it. The case's own retailers play no
/// part. Throws InputError only if the rest of the case is bad.
std::vector<InputFault> check_offer(const Case& market_case, const Retailer& offer);

/// Throws InputError for a network that no command would take. Returns warnings besides `network.warnings`.
std::vector<std::string> check_network(const Network& network);

}  // namespace feedermarket
