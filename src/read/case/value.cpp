#include "read/case/value.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket::readers {

using Kind = Value::Kind;

const Value& Value::operator[](std::string_view name) const {
  static const Value absent;
  const auto found = std::ranges::find(items, name, &Value::key);
  return kind == Kind::list || found == items.end() ? absent : *found;
}

Value& Value::entry(std::string_view name) {
  const auto found = std::ranges::find(items, name, &Value::key);
  return found != items.end() ? *found : items.emplace_back(Value{.key = std::string(name), .place = place});
}

std::string Value::shown() const {
  return kind == Kind::list ? "a list" : kind == Kind::table ? "a table" : kind == Kind::text ? in_quotes(text) : text;
}

Section::Section(const Value& table, std::string title, const Words& keys, Faults& faults)
    : table_(table), title_(std::move(title)), faults_(faults) {
  if ((table.given() && table.kind != Kind::table) || table.factor != 1) {
    faults.add(table.place, fmt("{} is {}; write it as one table of keys", title_,
                                table.factor != 1 ? "multiplied" : table.shown()));
    return;
  }
  for (const Value& item : table.items) {
    if (std::ranges::find(keys, item.key) != keys.end()) continue;
    faults.add(item.place, fmt("unknown key {} in {}; {}", item.key, title_, suggestion(item.key, keys)));
  }
}

void Section::fault(std::string_view key, std::string_view problem) const {
  const Value& value = table_[key];
  faults_.add(value.place.empty() ? table_.place : value.place, fmt("{} ({})", problem, title_));
}

void Section::missing(std::string_view key) const { fault(key, fmt("{} is missing; give it", key)); }

void Section::wrong(std::string_view key, std::string_view wanted) const {
  fault(key, fmt("{} is {}; give {}", key, table_[key].shown(), wanted));
}

double Section::number(std::string_view key, std::optional<double> fallback) const {
  const Value& value = table_[key];
  if (!value.given()) {
    if (!fallback) missing(key);
    return fallback.value_or(0) * (std::isinf(fallback.value_or(0)) ? 1 : value.factor);
  }
  const auto number = value.kind == Kind::number ? value.number : parse_plain_number(trimmed(value.text));
  if (!number || std::isnan(*number)) wrong(key, "a number");
  return number.value_or(0) * value.factor;
}

double Section::ranged(std::string_view key, double fallback, double low, double high) const {
  const double value = number(key, fallback);
  if (!(value >= low && value <= high)) fault(key, fmt("{} is {:g}; give {:g} to {:g}", key, value, low, high));
  return value;
}

std::string Section::text(std::string_view key, std::optional<std::string_view> fallback) const {
  const Value& value = table_[key];
  if (value.factor != 1) fault(key, fmt("{} is not a number, so it cannot be multiplied; set it with =", key));
  if (value.kind == Kind::list || value.kind == Kind::table) wrong(key, "text in quotes");
  if (!value.given() && !fallback) missing(key);
  return std::string(value.given() ? trimmed(value.text) : fallback.value_or(""));
}

bool Section::flag(std::string_view key, bool fallback) const {
  const auto value = parse_flag(text(key, fallback ? "true" : "false"));
  if (!value) wrong(key, "true or false");
  return value.value_or(fallback);
}

std::string Section::choice(std::string_view key, const Words& words) const {
  std::string word = lowered(text(key, ""));
  if (!table_[key].given() || std::ranges::find(words, word) != words.end()) return word;
  wrong(key, "one of " + joined(words));
  return "";
}

std::string Section::path(std::string_view key) const {
  std::string name = text(key, "");
  if (table_[key].kind == Kind::text && name.empty()) wrong(key, "a file's name");
  // In double quotes, TOML reads the \f of "data\feeder.m" as one control character.
  if (std::ranges::any_of(table_[key].text, [](unsigned char c) { return c < ' '; })) {
    fault(key, fmt("{} has a backslash that TOML took for an escape; in a path, write / for \\", key));
    return "";
  }
  std::ranges::replace(name, '\\', '/');
  return name;
}

const std::vector<Value>& Section::tables(std::string_view key) const {
  static const std::vector<Value> none;
  const Value& list = table_[key];
  if (list.kind == Kind::list) return list.items;
  if (list.given()) fault(key, fmt("{0} is {1}; start each with [[{0}]], in double brackets", key, list.shown()));
  return none;
}

}  // namespace feedermarket::readers
