#pragma once

#include "service/base/json.hpp"
#include "service/market/call.hpp"

// A table from a spreadsheet or an exchange, turned into the JSON of another route. Nothing is stored, so that its
// sender can look at the numbers first.
namespace feedermarket::service {

Json read_offer_table(const Call& call);
Json read_price_table(const Call& call);
Json read_meter_table(const Call& call);

}  // namespace feedermarket::service
