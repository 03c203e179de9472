#include "read/series/time_headers.hpp"

#include <algorithm>
#include <array>

namespace feedermarket::readers {
namespace {

constexpr std::size_t kLongestWord = 40;
constexpr std::size_t kMostRemarkCells = 2000;

// From the largest part to the smallest, as in TimePart.
constexpr auto kPartWords = std::to_array<std::pair<TimePart, std::string_view>>(
    {{TimePart::year, "year yr jahr ano a\u00F1o"},
     {TimePart::month, "month mo monat mes"},
     {TimePart::day, "date dates day dt dy datum tag fecha data"},
     {TimePart::time, "time times stamp stamps ts unix epoch zeit uhrzeit stempel"},
     {TimePart::hour, "hour hr he stunde hora ora heure"},
     {TimePart::period, "period periodo periode"},
     {TimePart::slot, "interval intervals hours quarter qh mtu ptu isp sp slot step"},
     {TimePart::minute, "minute minuto"},
     {TimePart::zone, "zone tz offset"}});
constexpr std::string_view kStartWords = "start starts starting begin beginning from von anfang beginn";
constexpr std::string_view kEndWords = "end ends ending ended ende";
constexpr std::string_view kShortEndWords = "he to bis until";  // In a sentence they mean other things.
constexpr std::string_view kOtherWords =
    "local delivery settlement trading trade operating opr market valid half number no nr num index of the in at";

bool is_time_word(std::string_view word) {
  const auto names_part = [&](const auto& entry) { return is_one_of(word, entry.second); };
  const auto is_in = [&](std::string_view list) { return is_one_of(word, list); };
  return std::ranges::any_of(kPartWords, names_part) || is_zone_word(word) ||
         std::ranges::any_of(std::array{kStartWords, kEndWords, kShortEndWords, kOtherWords}, is_in);
}

// The time words that a word is glued from, as "intervalendtime" is, or else the word itself.
Words unglued(std::string_view word) {
  if (word.size() > kLongestWord) return {word};
  // pieces[k] spell the word from letter k on, if any do.
  std::vector<Words> pieces(word.size() + 1);
  for (std::size_t start = word.size(); start-- > 0;) {
    for (std::size_t end = word.size(); end > start && pieces[start].empty(); --end) {
      const std::string_view piece = word.substr(start, end - start);
      if ((end < word.size() && pieces[end].empty()) || !is_time_word(piece)) continue;
      pieces[start] = {piece};
      pieces[start].insert(pieces[start].end(), pieces[end].begin(), pieces[end].end());
    }
  }
  return pieces[0].empty() ? Words{word} : pieces[0];
}

std::vector<std::string> time_words_in(std::string_view text) {
  std::vector<std::string> words;
  for (const std::string& word : words_in(text)) {
    for (const std::string_view piece : unglued(word)) words.emplace_back(piece);
  }
  return words;
}

bool has_any(const std::vector<std::string>& words, std::string_view list) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_one_of(word, list); });
}

TimePart smallest_part(const std::vector<std::string>& words) {
  TimePart part = TimePart::none;
  for (const auto& [candidate, list] : kPartWords) {
    if (has_any(words, list)) part = candidate;
  }
  return part;
}

// A compound is a kind of its last word, as "Lieferstunde" is an hour.
TimePart part_ending_compound(const std::vector<std::string>& words) {
  constexpr std::size_t kShortestEnding = 4;
  std::vector<std::string> endings;
  for (const std::string& word : words) {
    for (std::size_t size = kShortestEnding; size < std::min(word.size(), kLongestWord); ++size) {
      endings.push_back(word.substr(word.size() - size));
    }
  }
  return smallest_part(endings);
}

// Up to five capitals in brackets, of which the last is a T.
std::string unknown_zone_in(std::string_view header) {
  const std::size_t open = header.find_last_of("([");
  if (open == std::string_view::npos) return "";
  const std::string_view word = header.substr(open + 1, header.find_first_of(")]", open) - open - 1);
  const bool all_capitals = std::ranges::all_of(word, [](char c) { return c >= 'A' && c <= 'Z'; });
  return all_capitals && word.size() > 1 && word.size() <= 5 && word.ends_with('T') ? std::string(word) : "";
}

// A remark in pieces that each say one thing. A label such as "Time zone" is joined to the value beside or below it.
std::vector<std::string> clauses_of(const Table& table) {
  const Sheet& sheet = table.sheet();
  std::vector<std::string> clauses;
  for (const int row : table.remark_rows()) {
    for (int column = 0; column < sheet.width(row) && clauses.size() < kMostRemarkCells; ++column) {
      const std::string_view cell = sheet.cell(row, column);
      const std::string_view beside = sheet.cell(row, column + 1);
      const std::string_view below = row + 1 < table.header_row() ? sheet.cell(row + 1, column) : "";
      if (is_one_of(key_of(cell), "timezone zeitzone tz")) {
        clauses.push_back(fmt("time zone: {}", zone_in(beside) ? beside : below));
      } else if (!looks_like_value(beside) && !looks_like_value(below)) {  // "End date" and "utc_offset" label a value.
        std::string text(cell);
        std::ranges::replace(text, ';', ',');
        for (const std::string_view clause : split(text, ',')) clauses.emplace_back(clause);
      }
    }
  }
  return clauses;
}

// "Generated 12:00 UTC" tells the zone of one moment, which need not be that of the rows.
bool has_time_of_day(std::string_view clause) {
  for (std::size_t colon = 2; colon + 1 < clause.size(); ++colon) {
    if (clause[colon] != ':' || !is_digit(clause[colon - 1]) || !is_digit(clause[colon + 1])) continue;
    const std::size_t before = clause.find_last_not_of("0123456789", colon - 1);
    if (before == std::string_view::npos || (clause[before] != '+' && clause[before] != '-')) return true;
  }
  return false;
}

// The column that a clause such as "Units: local_time in Europe/Berlin" is about, or kNoColumn.
int subject_of(std::string clause, const Table& table) {
  if (const std::size_t at = clause.find(" in "); at != std::string::npos) clause[at] = ':';
  for (const std::string_view piece : split(clause, ':')) {
    const std::string key = key_of(piece);
    const auto named = std::ranges::find(table.header(), key, key_of);
    if (!key.empty() && named != table.header().end()) return static_cast<int>(named - table.header().begin());
  }
  return kNoColumn;
}

// A bare "zone" may be a price zone, and "data" is a date only as an Italian header.
bool speaks_of_time(std::vector<std::string> words) {
  std::erase_if(words, [](const std::string& word) { return is_one_of(word, "zone data"); });
  return smallest_part(words) >= TimePart::day || has_any(words, "zeiten");
}

// "Prices in UTC" or "Prices (EST)", but not "Saved 2025-06-18 UTC" or "Zone: EST", which is Estonia.
bool can_only_mean_the_stamps(std::string_view clause, const StatedZone& zone) {
  if (trimmed(clause).ends_with(')')) return true;
  const bool is_offset = zone.name.starts_with("UTC") && zone.name != "UTC";
  return is_offset || (std::ranges::none_of(clause, is_digit) && (zone.name == "UTC" || zone.is_wall_clock));
}

// In a sentence, these are words of French or English unless they are in capitals.
std::optional<StatedZone> zone_in_sentence(std::string_view clause) {
  Words words = split(clause, ' ');
  std::erase_if(words, [](std::string_view word) { return is_one_of(word, "est est. (est) (est.) cet Cet wet Wet"); });
  return zone_in(joined(words, " "));
}

}  // namespace

TimeHeader read_time_header(std::string_view header) {
  const std::vector<std::string> name = time_words_in(before_brackets(header));
  const std::vector<std::string> all = time_words_in(header);
  const auto fits = [](const std::string& word) { return is_time_word(word) || is_digit(word[0]); };
  TimeHeader read{.part = smallest_part(name),
                  .is_all_time = std::ranges::any_of(name, is_time_word) && std::ranges::all_of(name, fits),
                  .is_local = has_any(all, "local"),
                  .zone = zone_in(header)};
  if (read.part == TimePart::none) read.part = part_ending_compound(name);
  if (!read.zone) read.zone = zone_in(joined({all.begin(), all.end()}, " "));
  if (!read.zone) read.unknown_zone = unknown_zone_in(header);
  const bool starts = has_any(all, kStartWords);
  const bool ends = has_any(all, kEndWords) || (read.is_all_time && has_any(name, kShortEndWords));
  if (starts != ends) read.marks = ends ? Marks::end : Marks::start;
  const std::string key = key_of(header);
  if (key.find("ddmmyy") != std::string::npos) read.order = DateOrder::day_first;
  if (key.find("mmddyy") != std::string::npos) read.order = DateOrder::month_first;
  return read;
}

TimeRemarks read_time_remarks(const Table& table, int column) {
  TimeRemarks remarks;
  std::vector<StatedZone> in_general;
  for (const std::string& clause : clauses_of(table)) {
    const int subject = subject_of(clause, table);
    if ((subject != kNoColumn && subject != column) || has_time_of_day(clause)) continue;
    const std::vector<std::string> words = time_words_in(clause);
    const bool about_time = subject == column || speaks_of_time(words);
    const std::optional<StatedZone> zone = zone_in_sentence(clause);
    if (zone && subject == column) {
      remarks.zone = zone;
      remarks.names_the_column = true;
    } else if (zone && (about_time || can_only_mean_the_stamps(clause, *zone))) {
      in_general.push_back(*zone);
    }
    const bool has_value = !zone && std::ranges::any_of(clause, is_digit);
    if (smallest_part(words) >= TimePart::time && !has_value && !has_any(words, kStartWords)) {
      remarks.marks_ends = remarks.marks_ends || has_any(words, kEndWords);
    }
  }
  const auto is_first = [&](const StatedZone& zone) { return zone.name == in_general[0].name; };
  if (!remarks.zone && !in_general.empty() && std::ranges::all_of(in_general, is_first)) remarks.zone = in_general[0];
  return remarks;
}

}  // namespace feedermarket::readers
