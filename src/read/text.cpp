#include "read/text.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/faults.hpp"
#include "feedermarket/errors.hpp"
#include "read/limits.hpp"

namespace feedermarket::readers {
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

}  // namespace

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

std::string with_plain_marks(std::string_view text) {
  constexpr auto kMarks = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"\uFF08", "("}, {"\uFF09", ")"}, {"\uFF3B", "["}, {"\uFF3D", "]"}, {"\u2212", "-"}, {"\u2013", "-"}});
  std::string plain = with_plain_spaces(text);
  for (const auto& [odd, usual] : kMarks) replace_all(plain, odd, usual);
  return plain;
}

void replace_all(std::string& text, std::string_view old_part, std::string_view new_part) {
  for (std::size_t at = 0; (at = text.find(old_part, at)) != std::string::npos; at += new_part.size()) {
    text.replace(at, old_part.size(), new_part);
  }
}

std::string lowered(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string in_capitals(std::string_view text) {
  std::string capitals(text);
  for (char& c : capitals) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return capitals;
}

std::string key_of(std::string_view name) {
  std::string key = lowered(with_plain_marks(name));
  std::erase_if(key, [](char c) { return static_cast<unsigned char>(c) < 0x80 && !is_letter(c) && !is_digit(c); });
  return key;
}

std::vector<std::string> words_in(std::string_view name) {
  const std::string text = with_plain_marks(name);
  const auto is_capital = [&](std::size_t k) { return k < text.size() && text[k] >= 'A' && text[k] <= 'Z'; };
  const auto is_small = [&](std::size_t k) { return k < text.size() && text[k] >= 'a' && text[k] <= 'z'; };
  std::vector<std::string> words(1);
  for (std::size_t k = 0; k < text.size(); ++k) {
    const bool in_word = is_letter(text[k]) || is_digit(text[k]) || static_cast<unsigned char>(text[k]) >= 0x80;
    // "GMTInterval" and "HourUTC" are two words each, but "kWh" and "MVAr" are one.
    const bool ends_abbreviation =
        k > 1 && is_capital(k - 2) && is_capital(k - 1) && is_small(k + 1) && is_small(k + 2);
    const bool starts_word =
        is_capital(k) && ((k > 1 && is_small(k - 1) && is_letter(text[k - 2])) || ends_abbreviation);
    if (!in_word || starts_word) words.emplace_back();
    if (in_word) words.back() += text[k];
  }
  std::erase(words, "");
  for (std::string& word : words) word = lowered(word);
  return words;
}

bool is_one_of(std::string_view word, std::string_view list) {
  for (std::size_t at = list.find(word); !word.empty() && at != std::string_view::npos; at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

std::string_view usual_spelling(std::string_view word, const Words& entries) {
  const auto entry = std::ranges::find_if(entries, [&](std::string_view list) { return is_one_of(word, list); });
  return entry == entries.end() ? "" : entry->substr(0, entry->find(' '));
}

std::string_view before_brackets(std::string_view header) { return header.substr(0, header.find_first_of("([", 1)); }

std::string in_quotes(std::string_view text) {
  std::size_t end = std::min({text.size(), kLongestQuote, text.find('\n')});
  while (end > 0 && end < text.size() && static_cast<unsigned char>(text[end]) >> 6 == 2) --end;
  return fmt("\"{}{}\"", text.substr(0, end), end < text.size() ? "..." : "");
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

}  // namespace feedermarket::readers
