#include "read/series/counted.hpp"

#include <algorithm>
#include <map>

#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

using RowIndices = std::vector<std::size_t>;

// The length of which a day of 23, 24 or 25 hours has that many, or 0.
Seconds length_fitting(Seconds count) {
  for (const Seconds minutes : {60, 30, 15, 10, 5}) {
    const Seconds day = count * minutes * kMinute;
    if (day == kDay - kHour || day == kDay || day == kDay + kHour) return minutes * kMinute;
  }
  return 0;
}

// On a day of 23 or 25 hours, some files count on through the day and others skip or repeat the wall clock's hour. If
// there is one row for each period, either way they follow each other. False if there is not.
bool stamp_in_order(std::vector<RowTime>& rows, RowIndices day, const Clock& clock) {
  const Seconds midnight = rows[day[0]].time;
  const Seconds length = rows[day[0]].counted_seconds;
  const Seconds start = clock.first_instant(midnight);
  const Seconds count = (clock.first_instant(midnight + kDay) - start) / length;
  const auto place = [&](std::size_t k) { return rows[k].place_in_day; };
  RowIndices sorted = day;
  std::ranges::sort(sorted, {}, place);
  if (std::ssize(day) != count || std::ranges::adjacent_find(sorted, {}, place) != sorted.end()) return false;
  if (place(sorted.back()) >= std::max(count, kDay / length)) return false;
  // CAISO numbers the repeated hour 25, and lists it where it falls.
  RowIndices usual = day;
  std::erase_if(usual, [&](std::size_t k) { return place(k) * length >= kDay; });
  const bool listed_in_order = std::ranges::is_sorted(usual, {}, place) && day[0] == usual[0];
  Seconds instant = start;
  for (const std::size_t k : listed_in_order ? day : sorted) {
    rows[k].offset = clock.offset_at(instant);
    rows[k].time = clock.local(instant);
    instant += length;
  }
  return true;
}

}  // namespace

bool set_counted_lengths(std::vector<RowTime>& rows, Seconds fallback) {
  std::map<Seconds, Seconds> fitting;  // By midnight: first the day's count, and then the length that fits it.
  for (const RowTime& row : rows) fitting[row.time] = std::max<Seconds>(fitting[row.time], row.place_in_day + 1);
  std::map<Seconds, int> days_by_length;
  for (auto& [midnight, value] : fitting) {
    value = length_fitting(value);
    if (value > 0) ++days_by_length[value];
  }
  // Of lengths that are equally common the shorter is taken, since a day that is cut short fits a longer one.
  const auto commonest = std::ranges::max_element(days_by_length, {}, [](const auto& entry) { return entry.second; });
  const Seconds usual = days_by_length.empty() ? fallback : commonest->first;
  // Operators shorten their periods from one day on. A lone day with another count has lost rows instead.
  const auto length_on = [&](Seconds midnight) { return fitting.contains(midnight) ? fitting.at(midnight) : 0; };
  for (RowTime& row : rows) {
    const Seconds own = length_on(row.time);
    const bool trusted = own < usual || own == length_on(row.time - kDay) || own == length_on(row.time + kDay);
    row.counted_seconds = static_cast<int>(own > 0 && trusted ? own : usual);
  }
  return !days_by_length.empty();
}

void stamp_counted_rows(std::vector<RowTime>& rows, const Clock& clock,
                        const std::function<bool(std::size_t)>& is_empty,
                        const std::function<void(std::size_t, std::string)>& spoil) {
  std::map<Seconds, RowIndices> days;
  for (std::size_t k = 0; k < rows.size(); ++k) days[rows[k].time].push_back(k);
  for (const auto& [midnight, day] : days) {
    const Seconds day_length = clock.first_instant(midnight + kDay) - clock.first_instant(midnight);
    if (day_length != kDay && std::ranges::none_of(day, is_empty) && stamp_in_order(rows, day, clock)) continue;
    for (const std::size_t k : day) {
      RowTime& row = rows[k];
      const Seconds since_midnight = static_cast<Seconds>(row.place_in_day) * row.counted_seconds;
      row.time += std::min(since_midnight, kDay - row.counted_seconds);
      if (since_midnight < kDay) continue;
      spoil(k, fmt("this is period {} of a day that has {} rows and {} periods; {}", row.place_in_day + 1, day.size(),
                   day_length / row.counted_seconds,
                   clock.is_known() ? "check the day's rows, and the timezone"
                                    : "set [series] timezone if the clocks change on this day"));
    }
  }
}

}  // namespace feedermarket::readers
