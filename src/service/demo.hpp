#pragma once

#include <string>

#include "service/market/market.hpp"

namespace feedermarket::service {

/// A built-in example, as a market that can run on any date.
CaseFiles demo_case();

/// Gives a new demo its participants and a few past days, and opens the next day. Returns a sign-in link for each role,
/// a line each. Participants get new tokens each time, since only their hashes are kept.
std::string prepare_demo(Market& market, const std::string& url, const std::string& operator_token);

}  // namespace feedermarket::service
