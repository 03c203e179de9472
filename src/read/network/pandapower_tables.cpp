#include "read/network/pandapower_tables.hpp"

#include <nlohmann/json.hpp>

#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

using Json = nlohmann::json;

std::size_t non_number_length(std::string_view text) {
  for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
    if (text.starts_with(word)) return word.size();
  }
  return 0;
}

// Python writes NaN and Infinity, which JSON lacks. The same pass bounds the nesting.
std::string strict_json(std::string_view text, const std::string& place) {
  std::string strict;
  strict.reserve(text.size());
  std::size_t depth = 0;
  bool quoted = false;
  while (!text.empty()) {
    const char c = text[0];
    const std::size_t replaced = quoted ? 0 : non_number_length(text);
    const std::size_t size = replaced > 0 ? replaced : quoted && c == '\\' && text.size() > 1 ? 2 : 1;
    strict += replaced > 0 ? "null" : text.substr(0, size);
    text.remove_prefix(size);
    quoted ^= c == '"';
    if (!quoted && (c == '[' || c == '{')) check_limit(place, ++depth, kMostNesting, "levels of nesting");
    if (!quoted && (c == ']' || c == '}') && depth > 0) --depth;
  }
  return strict;
}

Json parse_json(std::string_view text, const std::string& place) {
  try {
    return Json::parse(strict_json(text, place));
  } catch (const Json::exception& error) {
    const std::string_view reason = error.what();
    const std::size_t start = reason.find("] ") + 2;
    refuse(place, fmt("this is not JSON ({}); save the network again with pandapower.to_json",
                      reason.substr(start, reason.find("; last read") - start)));
  }
}

// pandapower wraps a value as {"_class": ..., "_object": ...}, where the object may be JSON in a string.
Json unwrapped(Json value, const std::string& place) {
  if (!value.is_object() || !value.contains("_object")) return value;
  Json inner = std::move(value["_object"]);
  return inner.is_string() ? parse_json(inner.get_ref<const std::string&>(), place) : inner;
}

Frame::Cell point_in(const Json& geo) {
  const Json point = geo.is_string() ? Json::parse(strict_json(geo.get<std::string>(), "geo"), nullptr, false) : geo;
  const Json xy = point.is_object() ? point.value("coordinates", Json()) : Json();
  if (!xy.is_array() || xy.size() < 2 || !xy[0].is_number() || !xy[1].is_number()) return {};
  return Position{xy[0].get<double>(), xy[1].get<double>()};
}

Frame::Cell cell_of(const Json& value) {
  if (value.is_boolean()) return value.get<bool>() ? 1.0 : 0.0;
  if (value.is_number()) return value.get<double>();
  if (value.is_string()) return value.get<std::string>();
  return {};
}

std::string label_of(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.is_number() ? fmt("{:.15g}", value.get<double>()) : "";
}

// pandas' other form is {column: {index: value}}.
Json in_split_form(const Json& by_column) {
  Json table{{"columns", Json::array()}, {"index", Json::array()}, {"data", Json::array()}};
  for (const auto& column : by_column.items()) table["columns"].push_back(column.key());
  if (by_column.empty()) return table;
  for (const auto& entry : by_column.front().items()) {
    table["index"].push_back(entry.key());
    Json& row = table["data"].emplace_back(Json::array());
    for (const Json& column : by_column) row.push_back(column.at(entry.key()));
  }
  return table;
}

Frame frame_of(Json table, bool has_points) {
  if (!table.contains("data")) table = in_split_form(table);
  Frame frame;
  const Json& columns = table.at("columns");
  for (std::size_t k = 0; k < columns.size(); ++k) frame.columns[label_of(columns.at(k))] = k;
  const auto geo = has_points ? frame.columns.find("geo") : frame.columns.end();
  for (const Json& row : table.at("data")) {
    frame.index.push_back(label_of(table.at("index").at(frame.rows.size())));
    auto& cells = frame.rows.emplace_back();
    for (std::size_t k = 0; k < columns.size(); ++k) {
      cells.push_back(geo != frame.columns.end() && geo->second == k ? point_in(row.at(k)) : cell_of(row.at(k)));
    }
  }
  return frame;
}

std::map<std::string, Frame::Cell> options_in(const Json& saved) {
  std::map<std::string, Frame::Cell> options;
  if (!saved.is_object()) return options;
  for (const auto& [key, wrapped] : saved.items()) {
    // numpy's scalars are wrapped, and its flags are then text.
    const Json& value = wrapped.is_object() && wrapped.contains("_object") ? wrapped["_object"] : wrapped;
    const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
    if (const auto flag = is_one_of(lowered(text), "true false") ? parse_flag(text) : std::nullopt) {
      options[key] = *flag ? 1.0 : 0.0;
    } else if (const auto number = parse_plain_number(text)) {
      options[key] = *number;
    } else if (!value.is_null()) {
      options[key] = text;
    }
  }
  return options;
}

}  // namespace

PandapowerTables parse_pandapower_tables(std::string_view json, const std::string& name) {
  Json net = unwrapped(parse_json(json, name), name);
  PandapowerTables tables;
  for (const auto& [key, value] : net.items()) {
    if (key == "f_hz") {
      const Json frequency = unwrapped(value, name);
      if (!frequency.is_number()) refuse(name, "f_hz is not a number; give the network's frequency");
      tables.frequency_hz = frequency.get<double>();
    }
    if (key == "user_pf_options") tables.user_pf_options = options_in(unwrapped(value, name));
    const bool is_frame = value.is_object() && value.contains("_class") && value["_class"] == "DataFrame";
    if (!is_frame || key.starts_with("res_") || key.starts_with('_')) continue;
    const std::string place = fmt("{}, table {}", name, key);
    try {
      tables.frames[key] = frame_of(unwrapped(std::move(value), place), key == "bus");
    } catch (const Json::exception&) {
      refuse(place, "the table is damaged; save the network again with pandapower.to_json");
    }
  }
  if (!tables.frames.contains("bus")) {
    refuse(name, "this is not a pandapower network of format 2.0 or later; save it with pandapower.to_json");
  }
  return tables;
}

}  // namespace feedermarket::readers
