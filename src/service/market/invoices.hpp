#pragma once

#include <string>

#include "service/base/json.hpp"
#include "service/market/call.hpp"

// What follows a published day: statements, meter readings and invoices.
namespace feedermarket::service {

Json show_statement(const Call& call);

Json set_meter(const Call& call);
/// Takes the readings of many assets, all or none.
Json set_meters(const Call& call);

/// The caller's own, or for the operator that of the participant in the path.
Json show_invoice(const Call& call);
std::string invoice_csv(const Json& invoice);

}  // namespace feedermarket::service
