#include "read/time/zones.hpp"

#include <algorithm>
#include <array>

#include "read/text.hpp"
#include "read/time/stamp.hpp"

namespace feedermarket::readers {
namespace {

struct Region {
  std::string_view winter;
  std::string_view summer;
  std::string_view prevailing;  // Whichever of the two is in force.
  std::string_view zone;
  int winter_hours;
  bool winter_means_prevailing;  // As on the European exchanges. MISO's EST and AEMO's AEST hold all year.
};

// Only abbreviations that power markets use with one meaning.
constexpr auto kRegions = std::to_array<Region>({{"gmt", "bst", "", "Europe/London", 0, false},
                                                 {"wet", "west", "", "Europe/Lisbon", 0, true},
                                                 {"cet", "cest", "", "Europe/Brussels", 1, true},
                                                 {"mez", "mesz", "", "Europe/Berlin", 1, true},
                                                 {"eet", "eest", "", "Europe/Athens", 2, true},
                                                 {"est", "edt", "ept", "America/New_York", -5, false},
                                                 {"cst", "cdt", "cpt", "America/Chicago", -6, false},
                                                 {"mst", "mdt", "mpt", "America/Denver", -7, false},
                                                 {"pst", "pdt", "ppt", "America/Los_Angeles", -8, false},
                                                 {"aest", "aedt", "", "Australia/Sydney", 10, false}});
constexpr std::string_view kWordsOfLongNames =
    "eastern central mountain pacific western european australian british greenwich mean standard daylight summer "
    "prevailing";

const Region* region_of(std::string_view word) {
  const auto* region = std::ranges::find_if(kRegions, [&](const Region& r) {
    return !word.empty() && (word == r.winter || word == r.summer || word == r.prevailing);
  });
  return region == kRegions.end() ? nullptr : region;
}

// "Europe/Berlin", wherever it stands.
std::optional<StatedZone> named_zone_in(std::string_view text) {
  const auto in_name = [](char c) { return is_letter(c) || c == '_' || c == '/'; };
  for (std::size_t slash = text.find('/'); slash != std::string_view::npos; slash = text.find('/', slash + 1)) {
    std::size_t start = slash;
    while (start > 0 && is_letter(text[start - 1])) --start;
    const std::string_view rest = text.substr(start);
    const std::string_view name = rest.substr(0, std::ranges::find_if_not(rest, in_name) - rest.begin());
    // Etc/GMT+1 has a sign that runs the other way.
    const std::string_view whole = name == "Etc/GMT" ? rest.substr(0, rest.find_first_not_of("+-0123456789", 7)) : name;
    if (auto clock = Clock::find(whole)) return StatedZone{std::string(whole), *clock, {}, true};
  }
  return std::nullopt;
}

// "UTC+1", "GMT -05:00" or "(+01:00)".
std::optional<StatedZone> offset_in(std::string_view text) {
  constexpr auto kSpellings = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{" ", ""}, {"_", ""}, {"plus", "+"}, {"minus", "-"}, {".5", ":30"}});
  std::string plain = lowered(with_plain_marks(text));
  for (const auto& [written, usual] : kSpellings) replace_all(plain, written, usual);
  for (const std::string_view lead : {"utc", "gmt", "(", "["}) {
    const std::size_t at = plain.find(lead);
    if (at == std::string::npos) continue;
    const std::string_view rest = std::string_view(plain).substr(at + lead.size());
    const std::string_view number = rest.substr(0, rest.find_first_not_of("0123456789:", 1));
    if (!is_letter(lead[0]) && number.find(':') == std::string_view::npos) continue;
    if (const auto offset = parse_offset(number)) return StatedZone{fmt("UTC{}", number), Clock::fixed(*offset)};
  }
  return std::nullopt;
}

// The words, with "Central European Time" as "cet" and "Eastern Time" or "(ET)" as "ept".
std::vector<std::string> abbreviated_words(std::string_view text) {
  std::vector<std::string> words;
  std::string initials;
  for (std::string& word : words_in(text)) {
    if (word == "time" && !initials.empty()) words.push_back(initials + (initials.size() == 1 ? "pt" : "t"));
    if (is_one_of(word, kWordsOfLongNames)) {
      initials += word[0];
    } else {
      initials.clear();
    }
    words.push_back(std::move(word));
  }
  if (text.find("(ET)") != std::string_view::npos) words.emplace_back("ept");
  if (text.find("(CT)") != std::string_view::npos) words.emplace_back("cpt");
  return words;
}

StatedZone zone_of_region(const Region& region, const std::vector<std::string>& words) {
  const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  const Clock wall = Clock::named(region.zone, "");
  if (has(region.prevailing) || (has(region.winter) && has(region.summer))) {
    return {std::string(region.zone), wall, {}, true};
  }
  const std::string_view word = has(region.winter) ? region.winter : region.summer;
  const Clock fixed = Clock::fixed(*offset_of_zone_word(word));
  if (word == "gmt") return {"UTC", fixed};
  if (word == region.winter && region.winter_means_prevailing) return {in_capitals(word), wall, fixed, true};
  return {in_capitals(word), fixed, wall};
}

}  // namespace

std::optional<StatedZone> zone_in(std::string_view text) {
  if (auto zone = named_zone_in(text)) return zone;
  const std::vector<std::string> words = abbreviated_words(text);
  // "CET (UTC+1)" is a region's name with an aside, but "GMT+1" is an offset.
  for (const std::string& word : words) {
    const Region* region = word == "west" ? nullptr : region_of(word);  // Alone, that is a plain word.
    if (region == nullptr || (word == "gmt" && offset_in(text))) continue;
    return zone_of_region(*region, words);
  }
  if (auto zone = offset_in(text)) return zone;
  if (std::ranges::count(words, "utc") > 0) return StatedZone{"UTC", Clock::fixed(0)};
  return std::nullopt;
}

std::string_view zone_at_end(std::string_view stamp) {
  const std::size_t start = stamp.ends_with(')') || stamp.ends_with(']') ? stamp.find_last_of("([") : stamp.rfind(' ');
  return start != std::string_view::npos && zone_in(stamp.substr(start)) ? stamp.substr(start) : "";
}

bool is_zone_word(std::string_view word) { return word == "utc" || region_of(word) != nullptr; }

std::optional<Seconds> offset_of_zone_word(std::string_view word) {
  if (word == "z" || word == "utc") return 0;
  const Region* region = region_of(word);
  if (region == nullptr || word == region->prevailing) return std::nullopt;
  return (region->winter_hours + (word == region->summer ? 1 : 0)) * kHour;
}

}  // namespace feedermarket::readers
