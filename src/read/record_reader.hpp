#pragma once

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/saved_circuit.hpp"
#include "feedermarket/detail/fields.hpp"
#include "feedermarket/errors.hpp"
#include "feedermarket/names.hpp"

// Reads any struct that has a for_each_field from JSON, as present/formats/record_json.hpp writes it. Throws
// InputError.
namespace feedermarket::records {

using Json = nlohmann::json;

/// What a kind of file allows.
struct Dialect {
  const char* remedy = "";
  /// A case is strict: a member that this release does not know could change the market, so it is refused.
  bool is_case = false;
};

/// A place in the document, spelt out only when something there is wrong.
struct Place {
  const Dialect& dialect;
  const Place* parent;
  const char* key;  ///< The file's name at the top, and null for an item of a list.
  std::size_t index = 0;

  [[nodiscard]] Place member(const char* name) const { return {dialect, this, name}; }
  [[nodiscard]] Place item(std::size_t k) const { return {dialect, this, nullptr, k}; }
  [[nodiscard]] std::string text() const {
    if (parent == nullptr) return std::string(key) + ":";
    if (key == nullptr) return parent->text() + "[" + std::to_string(index) + "]";
    return parent->text() + (parent->parent == nullptr ? " " : ".") + key;
  }
  void require(bool holds, const char* complaint) const {
    if (!holds) throw InputError(text() + " " + complaint + "; " + dialect.remedy);
  }
};

/// `source` is text or a stream.
template <typename Source>
Json parse(Source& source, const std::string& name) {
  constexpr std::size_t kLongestQuote = 200;
  try {
    return Json::parse(source);
  } catch (const Json::exception& error) {
    const std::string what = error.what();
    throw InputError(name + ": is not JSON:" + what.substr(what.find(']') + 1, kLongestQuote));
  }
}

/// Throws unless the document says that it is of this format.
inline void check_format(const Json& json, const Place& top, int format, const char* complaint) {
  top.require(json.is_object() && json.contains("format") && json["format"].is_number_integer(), complaint);
  if (json["format"] == format) return;
  throw InputError(top.text() + " has format " + json["format"].dump() + ", and this release reads format " +
                   std::to_string(format) + "; use a later release");
}

inline double read_number(const Json& json, const Place& place) {
  if (json.is_number()) return json.get<double>();
  if (place.dialect.is_case) {
    place.require(json == "inf" || json == "-inf", R"(is not a number, "inf" or "-inf")");
    return json == "inf" ? kNoLimit : -kNoLimit;
  }
  // A result's bound, and so its gap, is null where none was proven.
  const std::string_view key = place.key == nullptr ? "" : place.key;
  place.require(json.is_null() && (key == "bound" || key == "gap"), "is not a number");
  return key == "bound" ? -kNoLimit : kNoLimit;
}

template <typename T>
void refuse_unknown_members(const Json& json, const Place& place) {
  for (const auto& entry : json.items()) {
    bool known = std::is_same_v<T, Network> && entry.key() == kCircuitKey;
    for_each_field(Of<T>{}, [&]<typename Name>(Name name, auto /*member*/) {
      known = known || (!std::is_same_v<Name, UnsavedName> && entry.key() == static_cast<const char*>(name));
    });
    place.member(entry.key().c_str()).require(known, "is not a member that this release knows");
  }
}

template <typename T>
void read(const Json& json, const Place& place, T& value);

template <typename T>
void read_members(const Json& json, const Place& place, T& record) {
  place.require(json.is_object(), "is not an object");
  if (place.dialect.is_case) refuse_unknown_members<T>(json, place);
  visit_fields(record, [&]<typename Name, typename Member>(Name field, Member& member) {
    const char* name = field;
    if constexpr (std::is_same_v<Name, UnsavedName>) {
      return;
    } else if constexpr (std::is_same_v<Member, CaseOrigin>) {
      read_members(json, place, member);  // A result's inputs list it beside the options.
    } else if (const auto found = json.find(name); found != json.end()) {
      read(*found, place.member(name), member);
    } else {
      place.member(name).require(kIsOptional<Member> || std::is_same_v<Name, AddedName>, "is missing");
    }
  });
  if constexpr (std::is_same_v<T, Network>) {
    if (!json.contains(kCircuitKey)) return;
    SavedCircuit saved;
    read(json[kCircuitKey], place.member(kCircuitKey), saved);
    record.circuit = circuit_from(saved, place.text());
  }
}

template <typename T>
void read_list(const Json& json, const Place& place, std::vector<T>& items) {
  place.require(json.is_array(), "is not a list");
  items.clear();
  items.reserve(json.size());
  for (const Json& element : json) {
    T item{};
    read(element, place.item(items.size()), item);
    items.push_back(std::move(item));
  }
}

template <typename T>
void read(const Json& json, const Place& place, T& value) {
  if constexpr (HasFields<T>) {
    read_members(json, place, value);
  } else if constexpr (kIsOptional<T>) {
    if (!json.is_null()) read(json, place, value.emplace());
  } else if constexpr (std::is_enum_v<T>) {
    const auto known = from_name<T>(json.is_string() ? json.get<std::string>() : "");
    place.require(known.has_value(), "is not one of the words it can be");
    value = *known;
  } else if constexpr (std::is_same_v<T, std::string>) {
    place.require(json.is_string(), "is not text");
    value = json.get<std::string>();
  } else if constexpr (std::is_same_v<T, bool>) {
    place.require(json.is_boolean(), "is not true or false");
    value = json.get<bool>();
  } else if constexpr (std::is_integral_v<T>) {
    place.require(json.is_number_integer(), "is not a whole number");
    value = json.get<T>();
  } else if constexpr (std::is_floating_point_v<T>) {
    value = read_number(json, place);
  } else {
    read_list(json, place, value);
  }
}

}  // namespace feedermarket::records
