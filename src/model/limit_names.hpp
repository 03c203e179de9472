#pragma once

#include <string>
#include <string_view>

#include "feedermarket/result.hpp"

namespace feedermarket {

/// With its key in a case: "line 17-18 s_max_mva", "bus 18 v_min_pu" or "substation import_max_mw".
std::string limit_name(const Result& result, const BindingLimit& limit);
/// A limit's name in words: "the apparent power limit of line 17-18".
std::string limit_in_words(std::string_view name);
/// The unit that a limit's name ends in: "MVA".
std::string unit_of_limit(std::string_view name);

}  // namespace feedermarket
