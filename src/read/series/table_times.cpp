#include "read/series/table_times.hpp"

#include <algorithm>
#include <cmath>

#include "read/series/counted.hpp"
#include "read/series/stamp_texts.hpp"

namespace feedermarket::readers {
namespace {

constexpr int kHoursInShortDay = 23;
constexpr int kLastHour = 23;  // Counting from 0.
constexpr Seconds kLargestOffset = 14 * kHour;

// In a table without stamps, either would pass for a period.
void refuse_units_and_totals(const Table& table, const std::vector<int>& rows) {
  if (is_one_of(key_of(table.sheet().cell(rows.back(), 0)), "total totals sum summe average mean")) {
    refuse(table.place(rows.back()), "this is a row of totals, not a period; remove it");
  }
  std::string first;
  for (int column = 0; column < table.sheet().width(rows[0]); ++column) first += table.sheet().cell(rows[0], column);
  if (table.sheet().width(rows[0]) > 1 && std::ranges::none_of(first, is_digit)) {
    refuse(table.place(rows[0]), "this row has no numbers; if it gives units, check them and remove it");
  }
}

Times read_period_numbers(const Table& table, const std::vector<int>& rows, int column) {
  Times times;
  for (const int row : rows) {
    const std::string_view cell = table.sheet().cell(row, column);
    const std::optional<int> number = column == kNoColumn ? static_cast<int>(times.rows.size()) : count_in(cell);
    if (!number) {
      refuse(table.place(row),
             fmt("{} is {}; give the period's number, as in the other rows", table.header()[column], in_quotes(cell)));
    }
    times.rows.push_back({.row = row, .line = table.sheet().line(row), .time = *number});
  }
  if (std::ranges::none_of(times.rows, [](const RowTime& row) { return row.time == 0; })) {
    for (RowTime& row : times.rows) --row.time;
  }
  return times;
}

class TimesReader {
 public:
  TimesReader(const Table& table, const std::vector<int>& rows, const TimeColumns& columns,
              const TimeSettings& settings)
      : table_(table),
        rows_(rows),
        columns_(columns),
        settings_(settings),
        texts_(table, rows, columns),
        header_(read_time_header(table.header()[columns.finest()])),
        remarks_(read_time_remarks(table, columns.finest())),
        order_(settings.order) {
    if (columns.date.empty()) return;
    const TimeHeader of_date = read_time_header(table.header()[columns.date[0]]);
    if (!header_.zone) header_.zone = of_date.zone;
    if (order_ == DateOrder::unknown) order_ = of_date.order;
  }

  Times read() && {
    times_.timing = columns_.date.empty() ? Timing::time_of_day : Timing::dated;
    times_.rows.reserve(rows_.size());
    for (const int row : rows_) read_row(row);
    // In a short file, a row that is left out would shorten the day instead of leaving a gap in it.
    if (times_.unreadable_lines.size() > times_.rows.size() || !spans_days(times_)) unreadable_.throw_if_any();
    misordered_.throw_if_any();
    choose_clock();
    if (columns_.count != kNoColumn) {
      place_counts();
    } else {
      choose_marks();
    }
    return std::move(times_);
  }

 private:
  [[nodiscard]] std::string_view cell(int row, int column) const { return table_.sheet().cell(row, column); }
  void note(std::string_view text) { times_.notes.push_back(placed(table_.sheet().name(), text)); }

  void leave_out(int row, std::string_view problem) {
    unreadable_.add(table_.place(row), problem);
    times_.unreadable_lines.push_back(table_.sheet().line(row));
  }

  void read_row(int row) {
    const std::string text = texts_.of(row);
    const std::optional<Stamp> stamp = parse_stamp(text);
    if (!stamp || stamp->has_date == columns_.date.empty()) {
      return leave_out(row, fmt("{} is not a date and time; write it like 2025-06-15 13:00", in_quotes(text)));
    }
    RowTime time{.row = row, .line = table_.sheet().line(row), .time = date_in(*stamp, row) * kDay};
    if (columns_.count == kNoColumn) {
      time.time += stamp->time_of_day.value_or(0);
      time.offset = stamp->offset;
    } else if (const auto count = count_in(cell(row, columns_.count)); count && slot_of(row)) {
      time.place_in_day = *count;
    } else {
      return leave_out(row, fmt("{} is not the number of an hour or a period; correct it",
                                in_quotes(cell(row, count ? columns_.slot_in_hour : columns_.count))));
    }
    times_.rows.push_back(time);
  }

  [[nodiscard]] std::optional<int> slot_of(int row) const {
    return columns_.slot_in_hour == kNoColumn ? 0 : count_in(cell(row, columns_.slot_in_hour));
  }

  Date date_in(const Stamp& stamp, int row) {
    if (stamp.day_first == stamp.month_first) return stamp.day_first.value_or(0);
    if (order_ == DateOrder::unknown) order_ = order_shown(stamp, row);
    const std::optional<Date> date = order_ == DateOrder::day_first ? stamp.day_first : stamp.month_first;
    if (!date) {
      misordered_.add(table_.place(row),
                      fmt("{} is no date with the {} first; write all dates one way", in_quotes(texts_.of(row)),
                          order_ == DateOrder::day_first ? "day" : "month"));
    }
    return date.value_or(0);
  }

  // Only a day above 12 shows which comes first in 03/04/2025.
  [[nodiscard]] DateOrder order_shown(const Stamp& doubtful, int doubtful_row) const {
    for (const int row : rows_) {
      const Stamp stamp = parse_stamp(texts_.of(row)).value_or(Stamp{});
      if (stamp.day_first.has_value() == stamp.month_first.has_value()) continue;
      return stamp.day_first ? DateOrder::day_first : DateOrder::month_first;
    }
    refuse(table_.place(doubtful_row),
           fmt("{} is ambiguous: it may be {} or {}; set date_order to \"dmy\" or \"mdy\" beside the file's name",
               in_quotes(cell(doubtful_row, columns_.date[0])), date_text(*doubtful.day_first),
               date_text(*doubtful.month_first)));
  }

  [[nodiscard]] std::optional<StatedZone> zone_in_cells() const {
    if (columns_.count == kNoColumn || columns_.zone == kNoColumn) return texts_.zone();
    // Counted rows have no stamp to carry a zone, so the column names one for all: "EST" and "EDT" are New York's.
    std::vector<std::string> names;
    for (const RowTime& row : times_.rows) {
      const std::string name = fmt("({})", cell(row.row, columns_.zone));
      if (names.size() < 2 && std::ranges::count(names, name) == 0) names.push_back(name);
    }
    const bool two_offsets = names.size() > 1 && parse_offset(cell(rows_[0], columns_.zone));
    return two_offsets ? std::nullopt : zone_in(joined({names.begin(), names.end()}));
  }

  void choose_clock() {
    // A time of day with an offset is on that clock on every day.
    if (times_.timing == Timing::time_of_day) {
      if (times_.rows[0].offset) times_.clock = Clock::fixed(*times_.rows[0].offset);
      for (RowTime& row : times_.rows) row.offset.reset();
    }
    if (settings_.clock) times_.clock = settings_.clock;
    if (times_.clock) return;
    std::optional<StatedZone> zone = zone_in_cells();
    if (!zone) zone = header_.zone;
    const bool needs_zone = std::ranges::any_of(times_.rows, [](const RowTime& row) { return !row.offset; });
    if (!zone && needs_zone) zone = zone_in_remarks();
    if (!zone) return;
    times_.clock = zone->clock;
    times_.other_clock = zone->other_meaning;
    times_.doubt_about_clock =
        placed(table_.sheet().name(),
               fmt("{} is read as {}; if that is not so, give the series its own timezone", zone->name,
                   zone->is_wall_clock ? "the wall clock, summer time included" : "one offset from UTC all year"));
  }

  std::optional<StatedZone> zone_in_remarks() {
    if (remarks_.names_the_column) return remarks_.zone;
    if (remarks_.zone && !header_.is_local) {
      note(fmt("its stamps are read in {}, which a comment names; if that is not so, give the series its own timezone",
               remarks_.zone->name));
      return remarks_.zone;
    }
    if (!header_.unknown_zone.empty()) {
      note(
          fmt("{} is no zone with one meaning, so its stamps are read in the market's; if that is not so, give the "
              "series its own timezone",
              header_.unknown_zone));
    }
    return std::nullopt;
  }

  std::optional<Marks> stated_marks() {
    if (settings_.marks) return settings_.marks;
    if (header_.marks || !remarks_.marks_ends) return header_.marks;
    note(R"(its stamps are read as the ends of intervals, as a comment says; if that is not so, set stamps = "start")");
    return Marks::end;
  }

  void choose_marks() {
    const auto reads = [&](const RowTime& row, Seconds time) {
      return row.time % kDay == 0 && parse_stamp(texts_.of(row.row))->time_of_day == time;
    };
    const auto some_at = [&](Seconds time) {
      return std::ranges::any_of(times_.rows, [&](const RowTime& row) { return reads(row, time); });
    };
    times_.marks = stated_marks().value_or(some_at(kDay) && !some_at(0) ? Marks::end : Marks::start);
    if (times_.marks != Marks::start && times_.timing == Timing::dated) move_midnights_that_end_their_day();
  }

  // A day's last interval may end at 00:00 under its own date, which is then 24:00.
  void move_midnights_that_end_their_day() {
    std::optional<Seconds> last_other;
    for (RowTime& row : times_.rows) {
      if (row.time % kDay != 0) {
        last_other = row.time;
      } else if (last_other && *last_other - row.time >= kDay - kHour && *last_other - row.time < kDay) {
        row.time += kDay;
      }
    }
  }

  // Whether hours or periods count from 0 or from 1.
  int first_number(std::optional<Marks> marks) {
    const auto rows_at = [&](int number) { return std::ranges::count(times_.rows, number, &RowTime::place_in_day); };
    const bool are_hours = header_.part <= TimePart::hour;
    if (marks == Marks::end) return 1;
    if ((marks == Marks::start && are_hours) || (rows_at(0) > 0 && 2 * rows_at(0) >= rows_at(1))) return 0;
    const int last = std::ranges::max(times_.rows, {}, &RowTime::place_in_day).place_in_day;
    if (!are_hours || last > kHoursInShortDay || (last == kHoursInShortDay && rows_at(1) > 0)) return 1;
    const int first = rows_at(1) > 0 ? 1 : 0;
    note(fmt("hour {} is taken to start at 00:00; if it does not, set stamps = \"{}\"", first,
             first == 1 ? "start" : "end"));
    return first;
  }

  void place_counts() {
    const int first = first_number(stated_marks());
    std::optional<RowTime> last_placed;
    for (RowTime& row : times_.rows) {
      row.place_in_day -= first;
      if (row.place_in_day >= 0) {
        last_placed = row;
        continue;
      }
      // The hour that ends at 0 is the last of the day before, unless it follows hour 23 under the same date.
      const bool ends_own_day =
          last_placed && last_placed->time == row.time && last_placed->place_in_day + 1 == kLastHour;
      if (!ends_own_day) row.time -= kDay;
      row.place_in_day = kLastHour;
    }
    if (columns_.slot_in_hour != kNoColumn) return place_slots();
    const bool are_hours = header_.part <= TimePart::hour || !settings_.step_minutes;
    const Seconds length = are_hours ? kHour : std::llround(std::clamp(*settings_.step_minutes, 1.0, 1440.0) * kMinute);
    if (set_counted_lengths(times_.rows, length) || header_.part <= TimePart::hour || settings_.step_minutes) return;
    note("no day is whole, so its periods are taken to be hours; if they are not, set [series] step_minutes");
  }

  void place_slots() {
    const auto slot = [&](const RowTime& row) { return *slot_of(row.row); };
    const int first = std::min(slot(std::ranges::min(times_.rows, {}, slot)), 1);
    const int in_hour = slot(std::ranges::max(times_.rows, {}, slot)) - first + 1;
    for (RowTime& row : times_.rows) {
      row.place_in_day = row.place_in_day * in_hour + slot(row) - first;
      row.counted_seconds = static_cast<int>(kHour / in_hour);
    }
  }

  const Table& table_;
  const std::vector<int>& rows_;
  const TimeColumns& columns_;
  const TimeSettings& settings_;
  StampTexts texts_;
  TimeHeader header_;
  TimeRemarks remarks_;
  DateOrder order_;
  Times times_;
  Faults unreadable_;
  Faults misordered_;
};

// Local time beside UTC gives each row its offset.
void add_offsets(Times& utc, const Times& local) {
  if (local.rows.size() != utc.rows.size() || local.marks != utc.marks) return;
  const auto is_offset = [](const RowTime& a, const RowTime& b) {
    return a.row == b.row && std::abs(a.time - b.time) <= kLargestOffset && (a.time - b.time) % (15 * kMinute) == 0;
  };
  if (!std::ranges::equal(local.rows, utc.rows, is_offset)) return;
  for (std::size_t k = 0; k < utc.rows.size(); ++k) {
    utc.rows[k].offset = local.rows[k].time - utc.rows[k].time + utc.rows[k].offset.value_or(0);
    utc.rows[k].time = local.rows[k].time;
  }
}

}  // namespace

Times read_times(const Table& table, const std::vector<int>& rows, const TimeColumns& columns,
                 const TimeSettings& settings) {
  if (rows.empty()) return {};
  refuse_units_and_totals(table, rows);
  if (columns.date.empty() && columns.clock == kNoColumn) return read_period_numbers(table, rows, columns.count);
  Times times = TimesReader(table, rows, columns, settings).read();
  if (columns.local_twin != kNoColumn) {
    add_offsets(times, TimesReader(table, rows, {.date = {columns.local_twin}}, settings).read());
  }
  return times;
}

bool spans_days(const Times& times) {
  if (times.timing != Timing::dated || times.rows.empty()) return false;
  const auto [first, last] = std::ranges::minmax(times.rows, {}, &RowTime::time);
  return last.time - first.time >= kDay - 2 * kHour;
}

}  // namespace feedermarket::readers
