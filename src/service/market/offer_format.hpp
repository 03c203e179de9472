#pragma once

#include <string>
#include <variant>
#include <vector>

#include "feedermarket/operate.hpp"
#include "service/base/json.hpp"

// An offer as JSON: which keys each kind of asset may set, and the party that they make of it.
namespace feedermarket::service {

using Party = std::variant<Retailer, Storage, FlexibleLoad, Load>;

const char* kind_name(AssetKind kind);
/// Whether an asset's `p_mw` counts what it takes from the feeder, and not what it supplies.
bool is_demand(AssetKind kind);

/// The keys of an offer that may have a value for each period.
std::vector<std::string> series_keys(AssetKind kind);
/// Those of an asset's ratings that are the same on every day.
Json ratings_of(const Case& outline, const Asset& asset);

/// The asset with this offer. Throws a Refusal with every fault.
Party party_from(const Json& offer, const Asset& asset, const Case& day);

/// A standing offer's lists are for a day of 24 hours. This cuts them to one day by the time on the clock, so the hour
/// that autumn repeats has its values twice.
Json standing_offer_for(const Json& standing, const Case& day);

}  // namespace feedermarket::service
