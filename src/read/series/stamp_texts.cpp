#include "read/series/stamp_texts.hpp"

#include <algorithm>
#include <span>

namespace feedermarket::readers {
namespace {

constexpr std::size_t kSampleStamps = 24;

// The text before the last dash, if the whole may be an interval of up to an hour.
std::optional<std::string_view> start_of_range(std::string_view text) {
  const std::size_t dash = text.rfind('-');
  if (dash == std::string_view::npos) return std::nullopt;
  const auto time_of = [](std::string_view part) {
    const auto whole = parse_stamp(part);
    return (whole ? whole : parse_stamp(fmt("{}:00", part))).value_or(Stamp{}).time_of_day;
  };
  const std::optional<Seconds> start = time_of(text.substr(0, dash));
  const std::optional<Seconds> end = time_of(text.substr(dash + 1));
  if (!start || !end) return std::nullopt;
  const Seconds length = (*end - *start + kDay) % kDay;
  return length > 0 && length <= kHour ? std::optional(text.substr(0, dash)) : std::nullopt;
}

// A workbook keeps a date as its midnight, and may have saved it as its count of days.
std::string date_alone(std::string_view cell) {
  const std::optional<Stamp> serial = looks_like_number(cell) ? parse_stamp(cell) : std::nullopt;
  if (serial && serial->day_first) return date_text(*serial->day_first);
  const std::size_t colon = cell.find(':');
  return std::string(colon == std::string_view::npos ? cell : cell.substr(0, cell.find_last_of(" T", colon)));
}

}  // namespace

StampTexts::StampTexts(const Table& table, const std::vector<int>& rows, const TimeColumns& columns)
    : sheet_(table.sheet()), columns_(columns) {
  zone_text_ = common_zone_text(rows);
  are_ranges_ = dashes_make_ranges(rows);
}

std::string StampTexts::of(int row) const {
  std::string text = date_of_row(row);
  const auto append = [&](std::string_view part) { text.append(text.empty() || part.empty() ? "" : " ").append(part); };
  append(clock_of_row(row));
  if (columns_.count == kNoColumn) append(sheet_.cell(row, columns_.zone));
  if (text.ends_with(zone_text_)) text.resize(text.size() - zone_text_.size());
  return are_ranges_ ? std::string(start_of_range(text).value_or(text)) : text;
}

std::string StampTexts::date_of_row(int row) const {
  if (columns_.date.size() == 1) {
    const std::string_view cell = sheet_.cell(row, columns_.date[0]);
    return columns_.clock != kNoColumn ? date_alone(cell) : std::string(cell);
  }
  std::string text;
  for (const int column : columns_.date) {
    const std::string_view cell = sheet_.cell(row, column);
    const std::optional<int> number = count_in(cell);  // It may have been saved as 6.0.
    text.append(column == columns_.date[0] ? "" : "-").append(number ? std::to_string(*number) : cell);
  }
  return text;
}

std::string StampTexts::clock_of_row(int row) const {
  const std::string_view cell = sheet_.cell(row, columns_.clock);
  const std::optional<int> number = count_in(cell);
  if (!number) return std::string(cell);
  if (columns_.minute == kNoColumn) return fmt("{:04}", *number);  // 100 is 01:00.
  const std::optional<int> minute = count_in(sheet_.cell(row, columns_.minute));
  return fmt("{}:{}", *number, minute ? fmt("{:02}", *minute) : "?");
}

// As in "00:00 - 01:00 (CET/CEST)" or "00:00 Europe/Berlin".
std::string StampTexts::common_zone_text(const std::vector<int>& rows) const {
  const std::string first = of(rows[0]);
  const std::string text(zone_at_end(first));
  const bool is_interval = first.find(" - ") != std::string::npos;
  if (text.empty() || (!is_interval && parse_stamp(first))) return "";
  const auto differs = [&](int row) { return !of(row).ends_with(text) && parse_stamp(of(row)); };
  return std::ranges::any_of(rows, differs) ? "" : text;
}

// "04:00-05:00" may be an hour, or a time in New York. An offset stays the same from row to row, and an end does not.
bool StampTexts::dashes_make_ranges(const std::vector<int>& rows) const {
  const auto sample = std::span(rows).first(std::min(rows.size(), kSampleStamps));
  const auto ending = [&](int row) {
    const std::string text = of(row);
    return text.substr(text.rfind('-') + 1);
  };
  const auto ranges = std::ranges::count_if(sample, [&](int row) { return start_of_range(of(row)).has_value(); });
  if (4 * ranges <= 3 * std::ssize(sample)) return false;
  return std::ranges::any_of(rows, [&](int row) { return ending(row) != ending(rows[0]); });
}

}  // namespace feedermarket::readers
