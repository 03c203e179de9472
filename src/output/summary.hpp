#pragma once

#include <string>
#include <vector>

#include "feedermarket/result.hpp"

namespace feedermarket {

/// A screenful on a cleared day, however large it is.
std::string summary_text(const Result& result);
std::string summary_text(const FlowResult& flow);

/// "admitted", "left out: out of the money" and the like.
std::string outcome_text(const RetailerResult& retailer);
/// The day asked for, or else the one that all periods are in. Empty if there is neither.
std::string market_date(const Result& result);
/// The admitted retailers that earn less than their conditions ask.
std::vector<std::string> names_falling_short(const Result& result);
/// The retailers' share of all energy supplied, imports and fixed generators included.
double retailers_share(const Result& result);
/// Sentences on prices and limits that a reader could misread without. They reveal no offer.
std::vector<std::string> price_notes(const Result& result);
/// A sentence on what the revenue conditions cost the loads.
std::string cost_of_conditions(const Result& result);
/// "line 17-18 s_max_mva", "bus 18 v_min_pu" or "substation import_max_mw".
std::string limit_name(const Result& result, const BindingLimit& limit);

}  // namespace feedermarket
