#pragma once

#include <optional>
#include <string_view>

#include "read/table/units.hpp"
#include "read/text.hpp"

// How the header that a person wrote is matched to one of our column names.
namespace feedermarket::readers {

/// If the header is `name` followed by a unit or by a remark in brackets, what that addition says. The unit may stand
/// in place of the one that ends the name, so "Capacity (kW)" is capacity_mw, in the wrong unit.
std::optional<Unit> addition_to(std::string_view name, std::string_view header);

/// The name that a header is plainly meant for: it is a slip for it, or says the same in other words.
std::optional<std::string_view> meant_by(std::string_view header, const Words& names);

}  // namespace feedermarket::readers
