#pragma once

#include <algorithm>
#include <cmath>

#include "circuit/saved_circuit.hpp"
#include "feedermarket/detail/fields.hpp"
#include "feedermarket/names.hpp"
#include "present/formats/json_writer.hpp"

// Writes any struct that has a for_each_field as JSON.
namespace feedermarket {

/// JSON has no infinity. A result has null in its place, and a case, which must read back as it was, "inf" or "-inf".
enum class Infinity { null, text };

inline void write_as_text_if_infinite(JsonWriter& json, double number) {
  std::isinf(number) ? json.value(number > 0 ? "inf" : "-inf") : json.value(number);
}

template <typename T>
void write_members(JsonWriter& json, const T& record, Infinity infinity = Infinity::null);

template <typename T>
void write_member(JsonWriter& json, const char* name, const T& content, Infinity infinity = Infinity::null) {
  if constexpr (HasFields<T>) {
    json.key(name).object([&] { write_members(json, content, infinity); });
  } else if constexpr (kIsOptional<T>) {
    if (content) write_member(json, name, *content, infinity);
  } else if constexpr (requires { requires HasFields<typename T::value_type>; }) {
    json.key(name).objects(content, [&](const auto& row) { write_members(json, row, infinity); });
  } else if constexpr (std::is_enum_v<T>) {
    name_of(content).empty() ? json.key(name).null() : json.field(name, name_of(content));
  } else if constexpr (std::is_same_v<T, double>) {
    infinity == Infinity::text ? write_as_text_if_infinite(json.key(name), content) : json.field(name, content);
  } else if constexpr (std::is_same_v<T, Series>) {
    const auto is_infinite = [](double number) { return std::isinf(number); };
    if (infinity == Infinity::null || std::ranges::none_of(content, is_infinite)) return json.field(name, content);
    json.key(name).array([&] {
      for (const double number : content) write_as_text_if_infinite(json, number);
    });
  } else {
    json.field(name, content);
  }
}

template <typename T>
void write_members(JsonWriter& json, const T& record, Infinity infinity) {
  visit_fields(record, [&]<typename Name, typename Member>(Name name, const Member& content) {
    // A result's inputs list the case's origin beside the options.
    if constexpr (std::is_same_v<T, Inputs> && std::is_same_v<Member, CaseOrigin>) {
      write_members(json, content);
    } else if constexpr (!std::is_same_v<Name, UnsavedName>) {
      write_member(json, name, content, infinity);
    }
  });
  if constexpr (std::is_same_v<T, Network>) {
    if (record.circuit) write_member(json, kCircuitKey, saved_form(*record.circuit), infinity);
  }
}

template <typename T>
void write_document(JsonWriter& json, const T& record) {
  json.object([&] {
    json.field("format", kResultFormat);
    write_members(json, record);
  });
}

}  // namespace feedermarket
