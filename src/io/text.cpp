#include "io/text.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "feedermarket/errors.hpp"
#include "io/limits.hpp"
#include "model/faults.hpp"

namespace feedermarket::io {
namespace {

constexpr std::size_t kLongestQuote = 60;

// Edits from one word to the other, where swapping two neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old = older;
  std::vector<std::size_t> row = older;
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

void append_utf8(std::string& text, char32_t code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> kLead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLead[tail] | (code >> (6 * tail)));
  for (int k = tail - 1; k >= 0; --k) text += static_cast<char>(0x80 | ((code >> (6 * k)) & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t k) -> char32_t {
    const auto first = static_cast<unsigned char>(bytes[k]);
    const auto second = static_cast<unsigned char>(bytes[k + 1]);
    return big_endian ? first * 256U + second : second * 256U + first;
  };
  std::string text;
  for (std::size_t k = 0; k + 1 < bytes.size(); k += 2) {
    char32_t code = unit(k);
    if (code >> 10 == 0x36 && k + 3 < bytes.size() && unit(k + 2) >> 10 == 0x37) {
      k += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(k) & 0x3FF);
    }
    append_utf8(text, code >> 11 == 0x1B ? U'\uFFFD' : code);
  }
  return text;
}

// The length of the well-formed UTF-8 character at the start, or 0.
std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(text[k]); };
  if (byte(0) < 0x80) return 1;
  const std::size_t length = byte(0) < 0xC2 ? 0 : byte(0) < 0xE0 ? 2 : byte(0) < 0xF0 ? 3 : byte(0) < 0xF5 ? 4 : 0;
  if (length == 0 || length > text.size()) return 0;
  char32_t code = byte(0) & (0x7F >> length);
  for (std::size_t k = 1; k < length; ++k) {
    if (byte(k) >> 6 != 2) return 0;
    code = code << 6 | (byte(k) & 0x3F);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  return overlong || code > 0x10FFFF || code >> 11 == 0x1B ? 0 : length;
}

// Any byte that is not part of a UTF-8 character is Windows-1252, which also mends files pasted together from both.
std::string from_single_bytes(std::string_view bytes) {
  constexpr std::u32string_view kWindows = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const std::size_t length = utf8_length(bytes);
    const auto byte = static_cast<unsigned char>(bytes[0]);
    if (length > 0) {
      text += bytes.substr(0, length);
    } else {
      append_utf8(text, byte < 0xA0 ? kWindows[byte - 0x80] : byte);
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t size = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (text[k] == '\r' && k + 1 < text.size() && text[k + 1] == '\n') continue;
    text[size++] = text[k] == '\r' ? '\n' : text[k];
  }
  text.resize(size);
}

}  // namespace

std::string format_arguments(std::string_view pattern, std::format_args arguments) {
  return std::vformat(pattern, arguments);
}

void refuse(std::string_view place, std::string_view text) { throw InputError(placed(place, text)); }

void check_limit(std::string_view place, std::size_t count, std::size_t most, std::string_view what) {
  if (count <= most) return;
  refuse(place,
         fmt("more than {} {}, which is the limit; check that this is the right input, or split it", most, what));
}

std::string_view trimmed(std::string_view text) {
  constexpr auto kSpaces =
      std::to_array<std::string_view>({" ", "\t", "\n", "\u00A0", "\u202F", "\u200B", "\uFEFF", "\x1A"});
  const auto visible = [](char c) { return c > ' ' && c <= '~'; };
  for (std::size_t before = 0; before != text.size();) {
    if (text.empty() || (visible(text.front()) && visible(text.back()))) break;
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string with_plain_spaces(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    const std::size_t odd = text.starts_with(kNoBreakSpace)                            ? 2
                            : text.starts_with("\u202F") || text.starts_with("\u2009") ? 3
                                                                                       : 0;
    plain += odd > 0 ? ' ' : text[0];
    text.remove_prefix(std::max<std::size_t>(odd, 1));
  }
  return plain;
}

std::string lowered(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string key_of(std::string_view name) {
  std::string key = lowered(with_plain_spaces(name));
  std::erase_if(key, [](char c) { return static_cast<unsigned char>(c) < 0x80 && !is_letter(c) && !is_digit(c); });
  return key;
}

std::string in_quotes(std::string_view text) {
  std::size_t end = std::min({text.size(), kLongestQuote, text.find('\n')});
  while (end > 0 && end < text.size() && static_cast<unsigned char>(text[end]) >> 6 == 2) --end;
  return fmt("\"{}{}\"", text.substr(0, end), end < text.size() ? "..." : "");
}

std::string joined(const Words& words, std::string_view separator) {
  std::string text;
  for (const std::string_view& word : words) text.append(&word == words.data() ? "" : separator).append(word);
  return text;
}

Words split(std::string_view text, char separator) {
  Words parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(std::min(end + 1, text.size()))) {
    end = text.find(separator);
    parts.push_back(text.substr(0, end));
  }
  return parts;
}

std::optional<std::string_view> nearest(std::string_view word, const Words& known) {
  const std::string key = key_of(word.substr(0, kLongestQuote));
  std::optional<std::string_view> best;
  std::size_t fewest = 1 + (key.size() + 1) / 4;
  for (const std::string_view candidate : known) {
    const std::size_t edits = edit_distance(key, key_of(candidate.substr(0, kLongestQuote)));
    if (edits >= fewest) continue;
    fewest = edits;
    best = candidate;
  }
  return best;
}

std::string suggestion(std::string_view word, const Words& known) {
  if (const auto meant = nearest(word, known)) return fmt("did you mean {}?", *meant);
  return "use one of " + short_list({known.begin(), known.end()}, 25);
}

std::optional<bool> parse_flag(std::string_view text) {
  const std::string word = lowered(trimmed(text));
  for (const char* yes : {"yes", "true", "y", "t", "1", "1.0", "x", "on", "ja", "wahr", "oui", "vrai"}) {
    if (word == yes) return true;
  }
  for (const char* no : {"no", "false", "n", "f", "0", "0.0", "off", "nein", "falsch", "non", "faux"}) {
    if (word == no) return false;
  }
  return std::nullopt;
}

std::optional<double> parse_plain_number(std::string_view text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto parsed = fast_float::from_chars(std::to_address(text.begin()), end, value);
  if (parsed.ec != std::errc() || parsed.ptr != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string decode_text(std::string_view bytes, std::string_view place) {
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0);
  const bool big = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0);
  std::string text = little || big ? from_utf16(bytes, big) : from_single_bytes(bytes);
  if (text.find('\0') != std::string::npos) refuse(place, "this is not a text file; save it as text in UTF-8");
  if (text.starts_with("\uFEFF")) text.erase(0, 3);
  unify_line_ends(text);
  return text;
}

}  // namespace feedermarket::io
