#include "output/json_writer.hpp"

#include <cmath>
#include <utility>

namespace feedermarket {
namespace {

// The length of the well-formed UTF-8 character of several bytes that starts `text`, or 0.
std::size_t multibyte_length(std::string_view text) {
  const auto byte = [&](std::size_t k) { return k < text.size() ? static_cast<unsigned char>(text[k]) : 0; };
  const int lead = byte(0);
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  for (std::size_t k = 1; k < length; ++k) {
    if ((byte(k) & 0xC0) != 0x80) return 0;
  }
  const bool overlong = (lead == 0xE0 && byte(1) < 0xA0) || (lead == 0xF0 && byte(1) < 0x90);
  const bool out_of_range = (lead == 0xED && byte(1) > 0x9F) || (lead == 0xF4 && byte(1) > 0x8F);
  return overlong || out_of_range ? 0 : length;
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
    const std::size_t length = byte < 0x80 ? 1 : multibyte_length(text);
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
