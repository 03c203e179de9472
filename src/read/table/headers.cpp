#include "read/table/headers.hpp"

#include <algorithm>
#include <set>

namespace feedermarket::readers {
namespace {

using Ideas = std::set<std::string>;

// Each entry lists words for one idea, starting with ours.
const Words kSynonyms{"min minimum minimal lowest lower low floor least required requirement target condition mindest",
                      "max maximum maximal highest upper high cap ceiling",
                      "bid bids price prices offer ask gebot preis",
                      "revenue revenues income earnings rev",
                      "q reactive",
                      "v voltage vm",
                      "i current",
                      "availability available avail",
                      "capacity rated installed nameplate size",
                      "admission admit"};
constexpr std::string_view kIdleWords = "a of the in per day daily power factor profile share value total";

// What follows the letters and digits of `name` at the start of the header.
std::optional<std::string_view> after(std::string_view name, std::string_view header) {
  const std::string key = key_of(name);
  if (key.empty() || !key_of(header).starts_with(key)) return std::nullopt;
  std::size_t end = key.size();
  while (key_of(header.substr(0, end)) != key && end < header.size()) ++end;
  return header.substr(end);
}

bool is_bracketed(std::string_view text) {
  const std::string plain = with_plain_marks(text);
  text = trimmed(plain);
  if (text.starts_with(')') || text.starts_with(']')) text = trimmed(text.substr(1));  // "P (MW) (net)"
  return text.starts_with('(') || text.starts_with('[');
}

// "Bus a" and "Prices in EUR" are names of their own, not a name and a unit that starts with one letter.
bool is_only_a_unit(std::string_view text) {
  if (text.size() > 1 && is_letter(text[0]) && !is_letter(text[1])) return false;
  const Unit unit = unit_in(text);
  return !unit.has_other_words && (key_of(text).size() > 1 || !unit.currency.empty() || unit.measure == "%");
}

std::string_view idea_of(std::string_view word) { return usual_spelling(word, kSynonyms); }

// "qmin" and "maxbid" are two ideas each.
Ideas glued_ideas(std::string_view word) {
  for (std::size_t cut = 1; cut < word.size(); ++cut) {
    const std::string_view first = idea_of(word.substr(0, cut));
    const std::string_view second = idea_of(word.substr(cut));
    if (!first.empty() && !second.empty()) return {std::string(first), std::string(second)};
  }
  return {};
}

Ideas ideas_in(std::string_view header) {
  Ideas ideas;
  for (const std::string& word : words_in(before_brackets(header))) {
    if (const std::string_view idea = idea_of(word); !idea.empty()) {
      ideas.emplace(idea);
    } else if (Ideas glued = glued_ideas(word); !glued.empty()) {
      ideas.merge(glued);
    } else if (!is_one_of(word, kIdleWords) && (word.size() == 1 || unit_in(word).has_other_words)) {
      ideas.insert(word);
    }
  }
  return ideas;
}

// One idea is too little to find among others: "Owner's address" is not the owner.
bool says_the_same(const Ideas& header, const Ideas& name) {
  if (name.size() > 1) return std::ranges::includes(header, name);
  return header == name && !name.empty() && name.begin()->size() > 1;
}

}  // namespace

std::optional<Unit> addition_to(std::string_view name, std::string_view header) {
  const std::optional<OwnUnit> own = own_unit(name);
  if (const auto rest = after(name, header); rest && (is_bracketed(*rest) || is_only_a_unit(*rest))) {
    const bool name_ends_in_unit = own && own->stem != name;
    if (!name_ends_in_unit || is_bracketed(*rest)) return unit_in(*rest);
  }
  const auto rest = own ? after(own->stem, header) : std::nullopt;
  if (!rest || unit_in(*rest).measure.empty() || !(is_bracketed(*rest) || is_only_a_unit(*rest))) return std::nullopt;
  return unit_in(*rest);
}

std::optional<std::string_view> meant_by(std::string_view header, const Words& names) {
  const Ideas ideas = ideas_in(header);
  std::optional<std::string_view> meant;
  std::size_t most_ideas = 0;
  for (const std::string_view name : names) {
    const Ideas own = ideas_in(name);
    if (own.size() <= most_ideas || !says_the_same(ideas, own)) continue;
    most_ideas = own.size();
    meant = name;
  }
  if (!meant) meant = nearest(header, names);
  if (!meant) meant = nearest(before_brackets(header), names);
  return meant;
}

}  // namespace feedermarket::readers
