#pragma once

#include <string>

#include "service/base/json.hpp"
#include "service/market/call.hpp"

namespace feedermarket::service {

/// The one text of an offer that is stored and hashed: keys in order, no spaces, and each number as a double.
std::string canonical_text(Json offer);

/// A signed receipt, without the offer itself.
Json make_receipt(const Call& call, const std::string& offer_text, Instant received);

}  // namespace feedermarket::service
