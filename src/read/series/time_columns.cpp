#include "read/series/time_columns.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "read/limits.hpp"

namespace feedermarket::readers {
namespace {

constexpr std::size_t kSampleRows = 21;
constexpr int kMostSlotsInHour = 12;
constexpr int kFewestHours = 23;
constexpr int kMostPeriodsCounted = 300;  // Five minutes each, on the long day.
constexpr int kFirstYear = 1800;

// What most of a column's first cells are.
enum class Content { other, stamp, date, time_of_day, count };

struct Column {
  int index = 0;
  TimeHeader header;
  Content content = Content::other;
  bool names_zone = false;  // In its header or its cells.
  int least = 0;            // Of its counts.
  int most = 0;

  [[nodiscard]] bool counts(TimePart part) const {
    return content == Content::count && header.is_all_time && header.part == part;
  }
};

std::optional<Stamp> stamp_in(std::string_view cell) {
  if (auto stamp = parse_stamp(cell)) return stamp;
  const std::string_view zone = cell.empty() || !is_digit(cell[0]) ? "" : zone_at_end(cell);
  return zone.empty() ? std::nullopt : parse_stamp(cell.substr(0, cell.size() - zone.size()));
}

Content content_of(std::string_view cell, const TimeHeader& header) {
  const bool is_number = looks_like_number(cell);
  // A number is a time only by its header's word. Under another header, stamps are known by their looks.
  const bool named = header.is_all_time;
  const bool may_be_serial = named && (header.part != TimePart::none || header.zone || header.marks == Marks::start);
  const std::optional<Stamp> stamp = !is_number || may_be_serial ? stamp_in(cell) : std::nullopt;
  if (stamp) return stamp->has_date ? Content::date : Content::time_of_day;
  const bool names_time = header.part >= TimePart::time && header.part <= TimePart::slot;
  if ((named || names_time) && count_in(cell)) return Content::count;
  return named && names_time && !cell.empty() && is_digit(cell[0]) ? Content::time_of_day : Content::other;
}

class ColumnFinder {
 public:
  ColumnFinder(const Table& table, const std::vector<int>& rows, bool zone_is_given)
      : sheet_(table.sheet()), header_(table.header()), rows_(rows) {
    for (int index = 0; index < std::ssize(table.header()); ++index) {
      Column column{.index = index, .header = read_time_header(table.header()[index])};
      look_at_cells(column);
      if (column.content != Content::other || column.header.is_all_time) columns_.push_back(std::move(column));
    }
    // Of two columns that would both do, the first in this order is taken. Only a whole stamp is chosen for its zone:
    // an hour in UTC need not belong with the date.
    std::ranges::stable_sort(columns_, {}, [&](const Column& column) {
      const bool named = column.header.is_all_time;
      const bool is_second_choice = named && column.content == Content::stamp && column.names_zone == zone_is_given;
      return std::tuple(!named, is_second_choice, named && column.header.marks == Marks::end);
    });
  }

  TimeColumns find() && {
    const Column* day = choose_day();
    if (day != nullptr && day->content == Content::stamp) {
      choose_local_twin(*day);
    } else {
      choose_time_within_day();
    }
    if (found_.empty()) choose_unreadable_time();
    choose_zone();
    for (const Column& column : columns_) {
      const bool says_time = column.header.is_all_time && column.content != Content::other;
      if (says_time || &column == day || column.index == found_.clock || column.index == found_.count ||
          column.index == found_.zone) {
        found_.all.push_back(column.index);
      }
    }
    return std::move(found_);
  }

 private:
  template <typename Test>
  [[nodiscard]] const Column* first(const Test& test) const {
    const auto found = std::ranges::find_if(columns_, test);
    return found == columns_.end() ? nullptr : &*found;
  }
  [[nodiscard]] const Column* counting(TimePart part) const {
    return first([&](const Column& column) { return column.counts(part); });
  }
  [[nodiscard]] const Column* holding(Content content, bool named) const {
    return first([&](const Column& c) { return c.content == content && c.header.is_all_time == named; });
  }

  void look_at_cells(Column& column) const {
    std::vector<Content> sample;
    for (std::size_t k = 0; k < std::min(rows_.size(), kSampleRows); ++k) {
      const std::string_view cell = sheet_.cell(rows_[k], column.index);
      sample.push_back(content_of(cell, column.header));
      const bool has_offset = sample.back() == Content::date && (stamp_in(cell)->offset || !zone_at_end(cell).empty());
      column.names_zone = column.names_zone || has_offset || column.header.zone;
    }
    // A bad first row does not hide a column, and nor do bad rows after a good first one.
    const auto is_common = [&](Content content) {
      return 2 * std::ranges::count(sample, content) > std::ssize(sample);
    };
    const auto common = std::ranges::find_if(sample, is_common);
    column.content = common != sample.end() && *common != Content::other ? *common : sample[0];
    if (column.content == Content::date && has_times(column.index)) column.content = Content::stamp;
    if (column.content == Content::count) measure_counts(column);
  }

  [[nodiscard]] bool has_times(int index) const {
    return std::ranges::any_of(rows_, [&](int row) {
      return stamp_in(sheet_.cell(row, index)).value_or(Stamp{}).time_of_day.value_or(0) != 0;
    });
  }

  void measure_counts(Column& column) const {
    column.least = static_cast<int>(kMostRows);
    for (const int row : rows_) {
      const std::optional<int> count = count_in(sheet_.cell(row, column.index));
      column.least = std::min(column.least, count.value_or(column.least));
      column.most = std::max(column.most, count.value_or(0));
    }
  }

  const Column* choose_day() {
    const Column* day = holding(Content::stamp, true);
    if (day == nullptr) day = holding(Content::date, true);
    if (day == nullptr && choose_year_month_day()) return nullptr;
    if (day == nullptr) {
      day = first([](const Column& c) { return c.content == Content::stamp || c.content == Content::date; });
    }
    if (day != nullptr) found_.date = {day->index};
    return day;
  }

  bool choose_year_month_day() {
    const Column* year = counting(TimePart::year);
    const Column* month =
        first([](const Column& c) { return c.header.is_all_time && c.header.part == TimePart::month; });
    const Column* day = counting(TimePart::day);
    if (year == nullptr || month == nullptr || day == nullptr || year->most < kFirstYear) return false;
    found_.date = {year->index, month->index, day->index};
    return true;
  }

  void choose_time_within_day() {
    const bool dated = !found_.date.empty();
    const Column* count = choose_count(dated);
    const Column* clock = holding(Content::time_of_day, true);
    const Column* unnamed_clock = clock == nullptr && count == nullptr ? holding(Content::time_of_day, false) : nullptr;
    if (unnamed_clock != nullptr && (!dated || needs_more_than_date_and(kNoColumn))) clock = unnamed_clock;
    // 0100 to 2400 are times of day without their colon.
    const auto is_hhmm = [](const Column& c) { return c.most > 1000 && c.most <= 2400; };
    if (clock == nullptr && count != nullptr && dated && is_hhmm(*count)) clock = count;
    const Column* minute = counting(TimePart::minute);
    if (clock != nullptr) {
      found_.clock = clock->index;
    } else if (count != nullptr && count->header.part == TimePart::hour && minute != nullptr) {
      found_.clock = count->index;
      found_.minute = minute->index;
    } else if (count != nullptr) {
      found_.count = count->index;
    }
  }

  const Column* choose_count(bool dated) {
    if (const Column* time = counting(TimePart::time)) return time;
    const Column* hour = counting(TimePart::hour);
    const Column* period = counting(TimePart::period);
    if (!dated) return hour != nullptr ? hour : period;
    // Without a date, or if it never changes, "interval" may as well be a length.
    if (period == nullptr) period = first([](const Column& c) { return c.counts(TimePart::slot) && c.least < c.most; });
    if (hour == nullptr && period == nullptr) return choose_count_among_other_words();
    if (hour == nullptr || period == nullptr) return hour != nullptr ? hour : period;
    if (period->most > kMostSlotsInHour) return period;
    if (needs_more_than_date_and(hour->index)) found_.slot_in_hour = period->index;
    return hour;
  }

  // "Time block" may as well be a quantity, so it must count from 0 or 1 through a day and tell its rows apart.
  [[nodiscard]] const Column* choose_count_among_other_words() const {
    const Column* count = first([](const Column& c) {
      return c.content == Content::count && !c.header.is_all_time && c.least <= 1 && c.most >= kFewestHours &&
             c.most <= kMostPeriodsCounted;
    });
    return count != nullptr && needs_more_than_date_and(kNoColumn) ? count : nullptr;
  }

  // Whether many rows share their date and their cell in this column with another, so that something finer is needed.
  [[nodiscard]] bool needs_more_than_date_and(int index) const {
    std::vector<std::pair<std::string, std::string_view>> keys;
    for (const int row : rows_) {
      Words date;
      for (const int column : found_.date) date.push_back(sheet_.cell(row, column));
      keys.emplace_back(joined(date, "-"), sheet_.cell(row, index));
    }
    std::ranges::sort(keys);
    return 3 * std::ranges::unique(keys).size() > rows_.size();
  }

  // A table that leads with local time, or calls it simply its time, is meant to be cut into local days.
  void choose_local_twin(const Column& stamp) {
    if (!stamp.header.zone || stamp.header.zone->name != "UTC" || stamp.header.marks == Marks::end) return;
    const Column* twin = first([&](const Column& c) {
      const bool leads = c.index < stamp.index || (c.header.part == TimePart::time && !c.header.is_local);
      return c.content == Content::stamp && c.header.is_all_time && !c.names_zone && c.header.marks != Marks::end &&
             leads;
    });
    if (twin != nullptr) found_.local_twin = twin->index;
  }

  // A column that is called the time is never passed over, so that its cells are refused instead.
  void choose_unreadable_time() {
    const Column* time = first([&](const Column& c) {
      const bool names_time = (c.header.part >= TimePart::time && c.header.part <= TimePart::period) || c.header.marks;
      return c.header.is_all_time && names_time && c.content == Content::other;
    });
    if (time != nullptr) found_.date = {time->index};
  }

  void choose_zone() {
    const Column* zone = first([&](const Column& c) {
      const std::string_view cell = sheet_.cell(rows_[0], c.index);
      // A bare "zone" is a price zone, such as EST for Estonia.
      const bool is_bare = is_one_of(key_of(header_[c.index]), "zone offset");
      return c.header.part == TimePart::zone && !is_bare && (zone_in(cell) || parse_offset(cell));
    });
    if (zone != nullptr && !found_.empty()) found_.zone = zone->index;
  }

  const Sheet& sheet_;
  const Words& header_;
  const std::vector<int>& rows_;
  std::vector<Column> columns_;
  TimeColumns found_;
};

}  // namespace

const Words& usual_time_headers() {
  static const Words names{"time",        "timestamp",    "datetime", "time_utc", "start",
                           "hour_ending", "interval_end", "hour",     "period",   "date",
                           "day",         "zeit",         "uhrzeit",  "stunde",   "datum"};
  return names;
}

TimeColumns find_time_columns(const Table& table, const std::vector<int>& rows, bool zone_is_given) {
  return rows.empty() ? TimeColumns() : ColumnFinder(table, rows, zone_is_given).find();
}

std::optional<int> count_in(std::string_view cell) {
  const std::string word = lowered(cell.substr(0, std::ranges::find_if_not(cell, is_letter) - cell.begin()));
  if (is_one_of(word, "h he hour p sp")) cell = trimmed(cell.substr(word.size()));
  if (cell.size() > 1 && std::string_view("ABXabx*").find(cell.back()) != std::string_view::npos) cell.remove_suffix(1);
  const auto number = parse_plain_number(cell);
  if (!number || *number < 0 || *number > kMostRows || *number != std::floor(*number)) return std::nullopt;
  return static_cast<int>(*number);
}

}  // namespace feedermarket::readers
