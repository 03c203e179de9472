#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include <algorithm>

#include "io/case/value.hpp"
#include "io/limits.hpp"

namespace feedermarket::io {
namespace {

using Kind = Value::Kind;

// toml++ bounds the nesting of values, but not that of dotted keys.
void check_key_depth(std::string_view text, const std::string& name) {
  for (const std::string_view line : split(text, '\n')) {
    std::size_t dots = 0;
    char quote = 0;
    for (const char c : line) {
      if (quote == 0 && c == '#') break;
      if (quote == 0 ? c == '"' || c == '\'' : c == quote) quote = quote == 0 ? c : '\0';
      if (quote == 0 && (c == ',' || c == '=')) dots = 0;
      if (c == '.') check_limit(name, ++dots, kMostNesting, "levels of nesting");
    }
  }
}

Value converted(const toml::node& node, const std::string& name, bool with_lines) {
  Value value{.place = with_lines ? fmt("{}:{}", name, node.source().begin.line) : name};
  if (const auto* table = node.as_table()) {
    value.kind = Kind::table;
    for (const auto& [key, item] : *table) value.items.emplace_back(converted(item, name, with_lines)).key = key.str();
  } else if (const auto* list = node.as_array()) {
    value.kind = Kind::list;
    for (const toml::node& item : *list) value.items.push_back(converted(item, name, with_lines));
  } else if (const auto* whole = node.as_integer()) {
    value.kind = Kind::number;
    value.number = static_cast<double>(whole->get());
    value.text = std::to_string(whole->get());
  } else if (const auto* real = node.as_floating_point()) {
    value.kind = Kind::number;
    value.number = real->get();
    value.text = fmt("{}", value.number);
  } else if (const auto* flag = node.as_boolean()) {
    value.kind = Kind::flag;
    value.text = flag->get() ? "true" : "false";
  } else if (const auto* date = node.as_date()) {
    value.kind = Kind::text;
    value.text = fmt("{:04}-{:02}-{:02}", date->get().year, date->get().month, date->get().day);
  } else {
    value.kind = Kind::text;
    value.text = node.value_or(std::string("a time"));
  }
  return value;
}

std::string_view remedy_for(std::string_view line) {
  const auto has = [&](std::string_view text) { return line.find(text) != std::string_view::npos; };
  if (has("\\")) return "in a path, write / for \\";
  if (has("“") || has("”") || has("‘") || has("’")) return "use straight quotes";
  if (has(",") && !has("[") && !has("{")) return "write numbers with a decimal point and no thousands mark";
  return "a line is key = value, with text in quotes, and each key stands once";
}

}  // namespace

Value parse_toml(std::string_view text, const std::string& name) {
  check_key_depth(text, name);
  try {
    Value document = converted(toml::parse(text), name, true);
    document.place = name;
    return document;
  } catch (const toml::parse_error& error) {
    const Words lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    if (lines[line - 1].find(kNoBreakSpace) != std::string_view::npos) return parse_toml(with_plain_spaces(text), name);
    std::string_view reason = error.description();
    if (const std::size_t colon = reason.find(": "); colon != std::string_view::npos) reason.remove_prefix(colon + 2);
    refuse(fmt("{}:{}", name, line), fmt("{} is not TOML ({}); {}", in_quotes(trimmed(lines[line - 1])),
                                         decode_text(reason, name), remedy_for(lines[line - 1])));
  }
}

Value parse_toml_value(std::string_view text, const std::string& place) {
  check_key_depth(text, place);
  try {
    const toml::table table = toml::parse(fmt("value = {}", text));
    return converted(*table.get("value"), place, false);
  } catch (const toml::parse_error& error) {
    if (text.starts_with('[') || text.starts_with('{')) {
      refuse(place, fmt("{}; write the value as in the case file", error.description()));
    }
    const auto number = parse_plain_number(text);  // TOML has no .5
    return {.kind = number ? Kind::number : Kind::text,
            .number = number.value_or(0),
            .text = std::string(text),
            .place = place};
  }
}

}  // namespace feedermarket::io
