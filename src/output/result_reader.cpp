#include <fstream>
#include <nlohmann/json.hpp>

#include "feedermarket/errors.hpp"
#include "model/names.hpp"
#include "output/fields.hpp"
#include "output/result_json.hpp"

namespace feedermarket {
namespace {

using Json = nlohmann::json;

// A place in the document, spelt out only when something there is wrong.
struct Place {
  const Place* parent;
  const char* key;  // The file's name at the top, and null for an item of a list.
  std::size_t index = 0;

  [[nodiscard]] std::string text() const {
    if (parent == nullptr) return std::string(key) + ":";
    if (key == nullptr) return parent->text() + "[" + std::to_string(index) + "]";
    return parent->text() + (parent->parent == nullptr ? " " : ".") + key;
  }
  void require(bool holds, const char* complaint) const {
    if (!holds) throw InputError(text() + " " + complaint + "; use the file as `feedermarket clear` wrote it");
  }
};

template <typename T>
void read(const Json& json, const Place& place, T& value);

template <typename T>
void read_members(const Json& json, const Place& place, T& record) {
  place.require(json.is_object(), "is not an object");
  visit_fields(record, [&]<typename Name, typename Member>(Name field, Member& member) {
    const char* name = field;
    if constexpr (std::is_same_v<Member, CaseOrigin>) {
      read_members(json, place, member);
    } else if (const auto found = json.find(name); found != json.end()) {
      read(*found, Place{&place, name}, member);
    } else {
      Place{&place, name}.require(kIsOptional<Member> || std::is_same_v<Name, AddedName>, "is missing");
    }
  });
}

template <typename T>
void read_list(const Json& json, const Place& place, std::vector<T>& items) {
  place.require(json.is_array(), "is not a list");
  items.reserve(json.size());
  for (const Json& element : json) {
    T item{};
    read(element, Place{&place, nullptr, items.size()}, item);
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
    // A bound, and so a gap, is null where none was proven.
    const std::string_view key = place.key == nullptr ? "" : place.key;
    const bool unproven = json.is_null() && (key == "bound" || key == "gap");
    place.require(json.is_number() || unproven, "is not a number");
    value = unproven ? (key == "bound" ? -kNoLimit : kNoLimit) : json.get<double>();
  } else {
    read_list(json, place, value);
  }
}

Json parse(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file || std::filesystem::is_directory(path)) {
    throw InputError(path.string() + ": cannot be read; give the folder that `feedermarket clear --out` wrote");
  }
  try {
    return Json::parse(file);
  } catch (const Json::exception& error) {
    const std::string what = error.what();
    throw InputError(path.string() + ": is not JSON:" + what.substr(what.find(']') + 1, 200));
  }
}

}  // namespace

std::filesystem::path result_file(const std::filesystem::path& path) {
  std::error_code unknown;
  return std::filesystem::is_directory(path, unknown) ? path / "result.json" : path;
}

StoredResult read_result_json(const std::filesystem::path& path) {
  const Json json = parse(path);
  const Place top{nullptr, path.c_str()};
  top.require(json.is_object() && json.contains("format") && json["format"].is_number_integer(), "is not a result");
  if (const int format = json["format"].get<int>(); format != kResultFormat) {
    throw InputError(path.string() + ": has format " + std::to_string(format) + ", and this release reads format " +
                     std::to_string(kResultFormat) + "; use a later release");
  }
  StoredResult stored;
  read_members(json, top, stored.result);
  stored.of_first_release = !json["settlement"].contains("uplift");
  return stored;
}

}  // namespace feedermarket
