#pragma once

#include <algorithm>
#include <string>
#include "base/text.hpp"
#include "feedermarket/detail/fields.hpp"
#include "model/participants/kinds.hpp"

// Lists of a case file's keys.
namespace feedermarket::readers {

inline Words operator+(Words first, const Words& second) {
  for (const std::string_view word : second) first.push_back(word);
  return first;
}

/// The keys of a record whose members are named as in the case file.
template <typename Record>
Words keys_of() {
  Words keys;
  for_each_field(Of<Record>{}, [&]<typename Name>(Name name, auto /*member*/) {
    if (!std::is_same_v<Name, UnsavedName>) keys.emplace_back(name);
  });
  return keys;
}

inline Words line_limit_keys() { return {"p_max_mw", "q_max_mvar", "s_max_mva", "i_max_ka"}; }

inline Words unpaid_kind_names() {
  Words names;
  for_each_unpaid_kind([&]<typename Kind>(Kind) { names.emplace_back(Kind::kName); });
  return names;
}

inline Words flexible_kind_names() {
  Words names;
  for_each_flexible_kind([&]<typename Kind>(Kind) { names.emplace_back(Kind::kName); });
  return names;
}

/// The keys of a kind's table, which are also the columns of a file of them.
template <typename Kind>
Words keys_of_kind() {
  Words keys = keys_of<typename Kind::Party>();
  keys.insert(std::ranges::find(keys, "bus") + 1, "bus_name");
  return keys;
}

/// The key under [offers] that names a file of a flexible kind.
template <typename Kind>
std::string file_key() {
  return std::string(Kind::kName) + "_file";
}

}  // namespace feedermarket::readers
