#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/faults.hpp"

namespace feedermarket::readers {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Without the spaces at either end, invisible ones included.
std::string_view trimmed(std::string_view text);
inline constexpr std::string_view kNoBreakSpace = "\u00A0";
/// With an ordinary space for each no-break or thin one, which text copied from a page brings along.
std::string with_plain_spaces(std::string_view text);
/// The same, and with ordinary brackets and minus signs for full-width or typeset ones.
std::string with_plain_marks(std::string_view text);
void replace_all(std::string& text, std::string_view old_part, std::string_view new_part);
std::string lowered(std::string_view text);
std::string in_capitals(std::string_view text);
/// What is left of a name without its case, spaces and punctuation: "P (MW)" and "p_mw" have one key.
std::string key_of(std::string_view name);
/// The words of a name in lower case, parted by spaces, punctuation or capitals: "GMTIntervalEnd" has three.
std::vector<std::string> words_in(std::string_view name);
/// Whether `list`, which is words with a space between them, has the word.
bool is_one_of(std::string_view word, std::string_view list);
/// The first word of the entry that has this word, where each entry is such a list. Empty if none has it.
std::string_view usual_spelling(std::string_view word, const Words& entries);
/// "Price " of "Price (EUR)".
std::string_view before_brackets(std::string_view header);
/// In quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// The known word that `word` is probably a slip for.
std::optional<std::string_view> nearest(std::string_view word, const Words& known);
/// "did you mean X?" or else "use one of X, Y".
std::string suggestion(std::string_view word, const Words& known);

/// yes/no, true/false, 1/0 and their kin.
std::optional<bool> parse_flag(std::string_view text);
/// A finite number as a program writes it, and nothing else.
std::optional<double> parse_plain_number(std::string_view text);

/// UTF-8 with "\n" line ends, from UTF-16 or UTF-8. A byte that is not UTF-8 is Windows-1252. Refuses what is not text.
std::string decode_text(std::string_view bytes, std::string_view place);

}  // namespace feedermarket::readers
