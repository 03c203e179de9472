#pragma once

#include <string>
#include <vector>

#include "feedermarket/result.hpp"

namespace feedermarket {

/// A screenful on a cleared day, however large it is.
std::string summary_text(const Result& result);
std::string summary_text(const FlowResult& flow);

/// Sentences on prices and limits that a reader could misread without. They reveal no offer.
std::vector<std::string> price_notes(const Result& result);
/// A sentence on what the revenue conditions cost the loads.
std::string cost_of_conditions(const Result& result);
/// "line 17-18 s_max_mva", "bus 18 v_min_pu" or "substation import_max_mw".
std::string limit_name(const Result& result, const BindingLimit& limit);

}  // namespace feedermarket
