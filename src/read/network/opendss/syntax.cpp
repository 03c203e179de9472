#include "read/network/opendss/syntax.hpp"

#include <algorithm>

#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

constexpr std::string_view kOpening = "([{\"'";
constexpr std::string_view kClosing = ")]}\"'";

bool starts_comment(std::string_view text) { return text.starts_with('!') || text.starts_with("//"); }

void skip(std::string_view& rest, std::string_view marks) {
  rest.remove_prefix(std::min(rest.find_first_not_of(marks), rest.size()));
}

std::string_view take_text(std::string_view& rest, std::string_view place) {
  const std::size_t quote = rest.empty() ? std::string_view::npos : kOpening.find(rest[0]);
  if (quote != std::string_view::npos) {
    const std::size_t end = rest.find(kClosing[quote], 1);
    if (end == std::string_view::npos)
      refuse(place, fmt("{} is not closed; add {} on the same line", in_quotes(rest), kClosing[quote]));
    const std::string_view text = rest.substr(1, end - 1);
    rest.remove_prefix(end + 1);
    return text;
  }
  const auto ends_text = [&](std::size_t k) {
    return std::string_view(" \t,=").find(rest[k]) != std::string_view::npos || starts_comment(rest.substr(k));
  };
  std::size_t end = 0;
  while (end < rest.size() && !ends_text(end)) ++end;
  const std::string_view text = rest.substr(0, end);
  rest.remove_prefix(end);
  return text;
}

}  // namespace

std::vector<Word> words_of_line(std::string_view line, std::string_view place) {
  std::vector<Word> words;
  line = trimmed(line);
  if (line.starts_with('~')) {
    words.push_back({.text = line.substr(0, 1)});
    line.remove_prefix(1);
  }
  for (skip(line, " \t,"); !line.empty() && !starts_comment(line); skip(line, " \t,")) {
    Word& word = words.emplace_back(Word{.text = take_text(line, place)});
    skip(line, " \t");
    if (!line.starts_with('=')) continue;
    line.remove_prefix(1);
    skip(line, " \t");
    word.name = lowered(word.text);
    word.text = take_text(line, place);
  }
  return words;
}

// As in OpenDSS, a block comment starts at a line's beginning and takes in the whole of its last line.
bool ScriptLines::advance() {
  for (bool is_in_comment = false; !rest_.empty();) {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(rest_.size(), line_.size() + 1));
    ++number_;
    is_in_comment = is_in_comment || trimmed(line_).starts_with("/*");
    if (!is_in_comment) return true;
    is_in_comment = line_.find("*/") == std::string_view::npos;
  }
  return false;
}

}  // namespace feedermarket::readers::dss
