#include "present/formats/json_writer.hpp"

#include <cmath>
#include <locale>
#include <utility>

namespace feedermarket {
namespace {

// The bytes of the UTF-8 character that starts `text`, or 0 if none does.
std::size_t character_length(std::string_view text) {
  static const auto& utf8 = std::use_facet<std::codecvt<char32_t, char8_t, std::mbstate_t>>(std::locale::classic());
  const auto* first = reinterpret_cast<const char8_t*>(text.data());
  std::mbstate_t state{};
  return utf8.length(state, first, first + text.size(), 1);
}

}  // namespace

JsonWriter& JsonWriter::key(std::string_view name) {
  start_item();
  quote(name);
  sink_.put(": ");
  after_key_ = true;
  return *this;
}

void JsonWriter::value(double number) {
  if (!std::isfinite(number)) return null();
  start_item();
  sink_.put_number(number);
}

void JsonWriter::value(std::string_view text) {
  start_item();
  quote(text);
}

void JsonWriter::open(char bracket, Layout layout) {
  start_item();
  sink_.put(bracket);
  open_.push_back(layout);
  first_ = true;
}

void JsonWriter::close(char bracket) {
  const Layout layout = open_.back();
  open_.pop_back();
  if (layout == Layout::lines && !first_) new_line();
  sink_.put(bracket);
  first_ = false;
  if (open_.empty()) sink_.put('\n');
}

void JsonWriter::start_item() {
  if (std::exchange(after_key_, false) || open_.empty()) return;
  if (!std::exchange(first_, false)) sink_.put(',');
  if (open_.back() == Layout::lines) new_line();
}

void JsonWriter::new_line() {
  sink_.put('\n');
  for (std::size_t depth = 0; depth < open_.size(); ++depth) sink_.put("  ");
}

void JsonWriter::literal(std::string_view text) {
  start_item();
  sink_.put(text);
}

// A byte that is not UTF-8 is taken as Latin-1, so that the file always parses.
void JsonWriter::quote(std::string_view text) {
  constexpr std::string_view kHex = "0123456789abcdef";
  sink_.put('"');
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text.front());
    const std::size_t length = byte < 0x80 ? 1 : character_length(text);
    if (byte < 0x20 || byte == '<' || length == 0) {
      sink_.put("\\u00");
      sink_.put(kHex[byte >> 4]);
      sink_.put(kHex[byte & 15]);
    } else {
      if (byte == '"' || byte == '\\') sink_.put('\\');
      sink_.put(text.substr(0, length));
    }
    text.remove_prefix(length == 0 ? 1 : length);
  }
  sink_.put('"');
}

}  // namespace feedermarket
