#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include "feedermarket/power.hpp"
#include "feedermarket/result.hpp"
#include "feedermarket/verify.hpp"

namespace feedermarket {

/// The words that files and flags use for each enumeration, in the order of its values.
constexpr auto words_of(Admission /*tag*/) { return std::to_array<std::string_view>({"auto", "always", "never"}); }
constexpr auto words_of(Taps /*tag*/) { return std::to_array<std::string_view>({"fixed", "scheduled"}); }
constexpr auto words_of(Bids /*tag*/) {
  return std::to_array<std::string_view>({"interval", "lowest", "highest", "given"});
}
constexpr auto words_of(Method /*tag*/) { return std::to_array<std::string_view>({"search", "misdp"}); }
constexpr auto words_of(Status /*tag*/) {
  return std::to_array<std::string_view>({"optimal", "feasible", "conditions_unmet", "made_whole"});
}
constexpr auto words_of(Reason /*tag*/) {
  return std::to_array<std::string_view>({"", "never", "out_of_the_money", "paradoxically_rejected"});
}
constexpr auto words_of(LimitKind /*tag*/) {
  return std::to_array<std::string_view>({"v_min_pu", "v_max_pu", "p_max_mw", "q_max_mvar", "s_max_mva", "i_max_ka",
                                          "import_max_mw", "export_max_mw", "substation_q_min_mvar",
                                          "substation_q_max_mvar"});
}

constexpr auto words_of(Strategy /*tag*/) {
  return std::to_array<std::string_view>({"shift_interval", "overstate_condition"});
}
constexpr auto words_of(Check /*tag*/) {
  return std::to_array<std::string_view>({"inputs", "physics", "limits", "bids", "prices", "conditions", "money"});
}

/// The word for a value: "lowest" for Bids::lowest.
template <typename Enum>
constexpr std::string_view name_of(Enum value) {
  return words_of(value)[static_cast<std::size_t>(value)];
}

/// The value of a word, if it is one.
template <typename Enum>
constexpr std::optional<Enum> from_name(std::string_view name) {
  const auto words = words_of(Enum{});
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (words[k] == name) return static_cast<Enum>(k);
  }
  return std::nullopt;
}

}  // namespace feedermarket
