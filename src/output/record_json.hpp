#pragma once

#include "model/names.hpp"
#include "output/fields.hpp"
#include "output/json_writer.hpp"

// Writes any struct that has a for_each_field as JSON.
namespace feedermarket {

template <typename T>
void write_members(JsonWriter& json, const T& record);

template <typename T>
void write_member(JsonWriter& json, const char* name, const T& content) {
  if constexpr (HasFields<T>) {
    json.key(name).object([&] { write_members(json, content); });
  } else if constexpr (std::is_enum_v<T>) {
    name_of(content).empty() ? json.key(name).null() : json.field(name, name_of(content));
  } else {
    json.field(name, content);
  }
}

template <typename T>
void write_member(JsonWriter& json, const char* name, const std::optional<T>& content) {
  if (content) write_member(json, name, *content);
}

template <HasFields T>
void write_member(JsonWriter& json, const char* name, const std::vector<T>& rows) {
  json.key(name).objects(rows, [&](const T& row) { write_members(json, row); });
}

template <typename T>
void write_members(JsonWriter& json, const T& record) {
  visit_fields(record, [&]<typename Member>(const char* name, const Member& content) {
    // A result's inputs list the case's origin beside the options.
    if constexpr (std::is_same_v<T, Inputs> && std::is_same_v<Member, CaseOrigin>) {
      write_members(json, content);
    } else {
      write_member(json, name, content);
    }
  });
}

template <typename T>
void write_document(JsonWriter& json, const T& record) {
  json.object([&] {
    json.field("format", kResultFormat);
    write_members(json, record);
  });
}

}  // namespace feedermarket
