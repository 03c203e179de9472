#include "io/series/times.hpp"

#include <algorithm>
#include <cmath>

#include "io/limits.hpp"

namespace feedermarket::io {
namespace {

const Words kStartNames{"time",       "timestamp",  "datetime",   "time_utc",     "timestamp_utc",  "datetime_utc",
                        "utc",        "start",      "start_time", "period_start", "interval_start", "hour_beginning",
                        "local_time", "time_local", "zeit",       "uhrzeit",      "zeitstempel"};
const Words kEndNames{"hour_ending", "interval_ending", "interval_end", "period_end", "end_time"};
const Words kCountNames{"hour", "period", "stunde"};
const Words kDateNames{"date", "day", "datum"};

std::optional<Seconds> whole_number(std::string_view text) {
  const auto number = parse_plain_number(text);
  if (!number || *number < 0 || *number > kMostRows || *number != std::floor(*number)) return std::nullopt;
  return static_cast<Seconds>(*number);
}

// Only a day above 12 shows which comes first in 03/04/2025.
DateOrder order_of(const Table& table, const std::vector<int>& rows, const std::vector<Stamp>& stamps, int column) {
  for (const Stamp& stamp : stamps) {
    if (stamp.day_first.has_value() != stamp.month_first.has_value()) {
      return stamp.day_first ? DateOrder::day_first : DateOrder::month_first;
    }
  }
  for (std::size_t k = 0; k < stamps.size(); ++k) {
    if (stamps[k].day_first == stamps[k].month_first) continue;
    refuse(table.place(rows[k]),
           fmt("{} is ambiguous: it may be {} or {}; set date_order to \"dmy\" or \"mdy\" beside the file's name",
               in_quotes(table.sheet().cell(rows[k], column)), date_text(*stamps[k].day_first),
               date_text(*stamps[k].month_first)));
  }
  return DateOrder::day_first;
}

std::string stamp_text(const Table& table, int row, const std::vector<int>& columns) {
  Words parts;
  for (const int column : columns) parts.push_back(table.sheet().cell(row, column));
  // A workbook keeps a date as its midnight.
  if (parts.size() > 1 && parts[0].ends_with(" 00:00:00")) parts[0].remove_suffix(9);
  return joined(parts, " ");
}

std::optional<Times> read_period_numbers(const Table& table, const std::vector<int>& rows, int column) {
  if (column != kNoColumn && !rows.empty()) {
    const std::string_view first = table.sheet().cell(rows[0], column);
    if (!whole_number(first) || parse_stamp(first)) return std::nullopt;
  }
  Times times;
  for (const int row : rows) {
    const auto number = column == kNoColumn ? std::ssize(times.rows) : whole_number(table.sheet().cell(row, column));
    if (!number) {
      refuse(table.place(row), fmt("{} is {}; give the period's number, as in the first row", table.header()[column],
                                   in_quotes(table.sheet().cell(row, column))));
    }
    times.rows.push_back({.row = row, .time = *number});
  }
  if (std::ranges::none_of(times.rows, [](const RowTime& row) { return row.time == 0; })) {
    for (RowTime& row : times.rows) --row.time;
  }
  return times;
}

// In a table without stamps, either would pass for a period.
void refuse_units_and_totals(const Table& table, const std::vector<int>& rows) {
  const std::string last = key_of(table.sheet().cell(rows.back(), 0));
  if (last == "total" || last == "totals" || last == "sum" || last == "summe" || last == "average" || last == "mean") {
    refuse(table.place(rows.back()), "this is a row of totals, not a period; remove it");
  }
  std::string first;
  for (int column = 0; column < table.sheet().width(rows[0]); ++column) first += table.sheet().cell(rows[0], column);
  if (table.sheet().width(rows[0]) > 1 && std::ranges::none_of(first, is_digit)) {
    refuse(table.place(rows[0]), "this row has no numbers; if it gives units, check them and remove it");
  }
}

// Under another header, stamps are known by their looks: pandas leaves its index unnamed.
int column_of_stamps(const Table& table, int row) {
  for (int column = 0; column < table.sheet().width(row); ++column) {
    const std::string_view cell = table.sheet().cell(row, column);
    if (!looks_like_number(cell) && parse_stamp(cell)) return column;
  }
  return kNoColumn;
}

}  // namespace

const Words& time_column_names() {
  static const Words names = [] {
    Words all;
    for (const Words* some : {&kStartNames, &kEndNames, &kCountNames, &kDateNames}) {
      all.insert(all.end(), some->begin(), some->end());
    }
    return all;
  }();
  return names;
}

Times read_stamps(const Table& table, const std::vector<int>& rows, const std::vector<int>& columns,
                  const TimeSettings& settings) {
  Faults faults;
  std::vector<Stamp> stamps;
  for (const int row : rows) {
    const std::string text = stamp_text(table, row, columns);
    const auto stamp = parse_stamp(text);
    if (stamp && (stamps.empty() || stamp->has_date == stamps[0].has_date)) {
      stamps.push_back(*stamp);
    } else {
      faults.add(table.place(row), fmt("{} is not a date and time; write it like 2025-06-15 13:00", in_quotes(text)));
    }
  }
  faults.throw_if_any();
  const DateOrder order =
      settings.order != DateOrder::unknown ? settings.order : order_of(table, rows, stamps, columns[0]);
  const auto some_at = [&](Seconds time) { return std::ranges::count(stamps, time, &Stamp::time_of_day) > 0; };
  Times times{.timing = stamps.empty() || stamps[0].has_date ? Timing::dated : Timing::time_of_day,
              .marks = settings.marks.value_or(some_at(kDay) && !some_at(0) ? Marks::end : Marks::start),
              .clock = settings.clock};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Stamp& stamp = stamps[k];
    const auto date = !stamp.has_date ? 0 : order == DateOrder::day_first ? stamp.day_first : stamp.month_first;
    if (!date) {
      faults.add(table.place(rows[k]),
                 fmt("{} is no date with the {} first; write all dates one way",
                     in_quotes(stamp_text(table, rows[k], columns)), order == DateOrder::day_first ? "day" : "month"));
    }
    times.rows.push_back({.row = rows[k],
                          .time = date.value_or(0) * kDay + stamp.time_of_day.value_or(0),
                          .offset = stamp.has_date ? stamp.offset : std::nullopt});
  }
  faults.throw_if_any();
  return times;
}

Times read_times(const Table& table, const std::vector<int>& rows, const TimeSettings& settings) {
  if (rows.empty()) return {};
  refuse_units_and_totals(table, rows);
  const auto stamp_in = [&](int column) { return parse_stamp(table.sheet().cell(rows[0], column)).value_or(Stamp{}); };
  TimeSettings own = settings;
  int date = table.find_any(kDateNames);
  int time = table.find_any(kStartNames);
  if (time == kNoColumn && table.find_any(kEndNames) != kNoColumn) {
    time = table.find_any(kEndNames);
    own.marks = own.marks.value_or(Marks::end);
  }
  if (!stamp_in(date).has_date) date = column_of_stamps(table, rows[0]);
  if (time == kNoColumn) time = table.find_any(kCountNames);
  const bool date_says_all =
      date != kNoColumn && std::ranges::any_of(rows, [&](int row) {
        return parse_stamp(table.sheet().cell(row, date)).value_or(Stamp{}).time_of_day.value_or(0) != 0;
      });
  if (time == kNoColumn || (date_says_all && !stamp_in(time).has_date)) time = date;
  const bool apart = date != time && stamp_in(date).has_date && !stamp_in(time).has_date;
  if (auto numbered = apart ? std::nullopt : read_period_numbers(table, rows, time)) return *numbered;
  if (!own.clock && key_of(table.header()[time]).ends_with("utc")) own.clock = Clock::fixed(0);
  return read_stamps(table, rows, apart ? std::vector{date, time} : std::vector{time}, own);
}

std::vector<Number> read_values(const Table& table, const Times& times, int column) {
  std::vector<Number> values;
  values.reserve(times.rows.size());
  for (const RowTime& row : times.rows) values.push_back(table.sheet().number(row.row, column));
  return values;
}

}  // namespace feedermarket::io
