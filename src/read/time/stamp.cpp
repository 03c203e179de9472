#include "read/time/stamp.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "read/text.hpp"
#include "read/time/zones.hpp"

namespace feedermarket::readers {
namespace {

constexpr std::size_t kLongestStamp = 120;
constexpr Date kExcelEpoch = -25569;  // 30 December 1899.

constexpr auto kMonths = std::to_array<std::string_view>(
    {"january januar", "february februar", "march märz mrz", "april", "may mai", "june juni", "july juli", "august",
     "september", "october oktober", "november", "december dezember"});
constexpr std::string_view kWeekdays = "monday tuesday wednesday thursday friday saturday sunday";

bool abbreviates(std::string_view word, std::string_view names) {
  return word.size() >= 3 && std::ranges::any_of(split(names, ' '), [&](auto name) { return name.starts_with(word); });
}

int value_of(std::string_view digits) {
  int value = 0;
  for (const char c : digits) value = value * 10 + (c - '0');
  return value;
}

// Reads a stamp in lower case from left to right.
class StampParser {
 public:
  explicit StampParser(std::string_view text) : rest_(text) {}

  std::optional<Stamp> stamp() {
    const std::string_view whole = rest_;
    if (!abbreviates(word(), kWeekdays)) rest_ = whole;
    skip(" ,.");
    if (date()) {
      skip(" ,_t:");  // PVGIS writes 20250618:1300.
    } else {
      rest_ = whole;
      stamp_ = {};
    }
    if (!rest_.empty() && !time()) return std::nullopt;
    skip(" (");
    if (!rest_.empty()) {
      stamp_.offset = offset();
      if (!stamp_.offset) return std::nullopt;
    }
    skip(" )");
    if (!rest_.empty() || (!stamp_.has_date && !stamp_.time_of_day)) return std::nullopt;
    return stamp_;
  }

  std::optional<Seconds> offset() {
    const std::string_view name = word();
    const std::optional<Seconds> named = offset_of_zone_word(name);
    if (!name.empty() && !named) return std::nullopt;
    const int sign = take("+") ? 1 : take("-") ? -1 : 0;
    if (sign == 0) return named;
    const std::string_view hours = digits(2);
    take(":");
    const Seconds minutes = value_of(digits(2));
    if (hours.empty() || value_of(hours) > 14 || minutes > 59 || named.value_or(0) != 0) return {};
    return sign * (value_of(hours) * kHour + minutes * kMinute);
  }

  [[nodiscard]] bool done() const { return rest_.empty(); }

 private:
  bool take(std::string_view text) {
    const bool found = rest_.starts_with(text);
    if (found) rest_.remove_prefix(text.size());
    return found;
  }

  void skip(std::string_view characters) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(characters), rest_.size()));
  }

  template <typename Test>
  std::string_view run(std::size_t most, Test test) {
    std::size_t size = 0;
    while (size < std::min(most, rest_.size()) && test(rest_[size])) ++size;
    const std::string_view found = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return found;
  }
  std::string_view digits(std::size_t most) { return run(most, is_digit); }
  std::string_view word() {
    return run(kLongestStamp, [](char c) { return is_letter(c) || static_cast<unsigned char>(c) >= 0x80; });
  }

  // A run of digits, or else a month's name.
  struct Field {
    int value = 0;
    std::size_t digits = 0;
  };

  std::optional<Field> field() {
    if (const std::string_view number = digits(8); !number.empty()) {
      if (!take("st") && !take("nd") && !take("rd")) take("th");
      return Field{value_of(number), number.size()};
    }
    const std::string_view name = word();
    const auto* month = std::ranges::find_if(kMonths, [&](std::string_view names) { return abbreviates(name, names); });
    if (month == kMonths.end()) return std::nullopt;
    return Field{static_cast<int>(month - kMonths.begin()) + 1, 0};
  }

  bool date() {
    const auto a = field();
    if (!a) return false;
    if (a->digits == 8) return set_date(a->value / 10000, a->value / 100 % 100, a->value % 100);
    const bool dotted = rest_.starts_with('.');
    skip("-/. ");
    const auto b = field();
    skip("-/., ");
    const auto c = field();
    if (!b || !c || c->digits == 0 || rest_.starts_with(':')) return false;
    if (a->digits == 4) return set_date(a->value, b->value, c->value);
    if (c->digits != 2 && c->digits != 4) return false;
    const int year = c->digits == 4 ? c->value : c->value + (c->value < 70 ? 2000 : 1900);
    if (a->digits == 0) return b->digits > 0 && set_date(year, a->value, b->value);
    if (b->digits == 0 || dotted) return set_date(year, b->value, a->value);
    stamp_.day_first = to_date({year, b->value, a->value});
    stamp_.month_first = to_date({year, a->value, b->value});
    return stamp_.has_date = stamp_.day_first || stamp_.month_first;
  }

  bool set_date(int year, int month, int day) {
    stamp_.day_first = stamp_.month_first = to_date({year, month, day});
    return stamp_.has_date = stamp_.day_first.has_value();
  }

  bool time() {
    const std::string_view hour_digits = digits(2);
    const bool colon = take(":") || take("h") || (stamp_.has_date && take("."));
    const std::string_view minute_digits = digits(2);
    if (colon && !take(":") && stamp_.has_date) take(".");
    Seconds second = value_of(digits(2));
    if ((take(".") || take(",")) && digits(12) >= "5") ++second;
    Seconds hour = value_of(hour_digits);
    skip(" ");
    const bool afternoon = take("pm") || take("p.m.");
    const bool twelve_hours = afternoon || take("am") || take("a.m.");
    take("uhr");
    if (hour_digits.empty() || minute_digits.size() == 1 || (twelve_hours && hour > 12)) return false;
    if (!twelve_hours && !stamp_.has_date && (!colon || minute_digits.empty())) return false;
    if (twelve_hours) hour = hour % 12 + (afternoon ? 12 : 0);
    stamp_.time_of_day = hour * kHour + value_of(minute_digits) * kMinute + second;
    return value_of(minute_digits) < 60 && second <= 60 && *stamp_.time_of_day <= kDay;
  }

  std::string_view rest_;
  Stamp stamp_;
};

// A spreadsheet's count of days from 1954 to 2119, or Unix seconds or milliseconds from 2001 to 2096.
std::optional<Stamp> from_count(double count) {
  const bool days = count >= 20'000 && count < 80'000;
  if (count >= 1e12) count /= 1000;
  if (!days && !(count >= 1e9 && count < 4e9)) return std::nullopt;
  const Seconds time = days ? std::llround(count * 1440) * kMinute + kExcelEpoch * kDay : std::llround(count);
  const Date date = date_of(time);
  return Stamp{true, date, date, time - date * kDay, days ? std::nullopt : std::optional<Seconds>(0)};
}

// A zone that follows an interval is that of its start too, unless the clocks change within it.
std::optional<Seconds> offset_from_end(const Stamp& start, std::string_view end_text) {
  const std::optional<Stamp> end = StampParser(end_text).stamp();
  if (!end || !end->time_of_day) return std::nullopt;
  const Seconds length = (*end->time_of_day - *start.time_of_day + kDay) % kDay;
  return length > 0 && length <= kHour ? end->offset : std::nullopt;
}

}  // namespace

std::optional<Stamp> parse_stamp(std::string_view text) {
  if (text.size() > kLongestStamp) return std::nullopt;
  std::string lower = lowered(with_plain_spaces(trimmed(text)));
  // ISO 8601 puts a slash between the two ends of an interval.
  if (const std::size_t slash = lower.find('/');
      slash != std::string::npos && lower.find(':') < slash && lower.find('-') < slash && is_digit(lower[slash + 1])) {
    lower.replace(slash, 1, " - ");
  }
  std::string_view start = lower;
  std::string_view end;
  for (const std::string_view link : {" - ", " \u2013 ", " to ", " bis "}) {
    const std::size_t at = start.find(link);
    if (at == std::string_view::npos) continue;
    end = start.substr(at + link.size());
    start = start.substr(0, at);
  }
  auto stamp = StampParser(start).stamp();
  if (stamp && stamp->time_of_day && !stamp->offset && !end.empty()) stamp->offset = offset_from_end(*stamp, end);
  if (stamp && (stamp->time_of_day || end.empty())) return stamp;
  std::ranges::replace(lower, ',', '.');
  const auto count = parse_plain_number(lower);
  return count ? from_count(*count) : std::nullopt;
}

std::optional<Seconds> parse_offset(std::string_view text) {
  const std::string lower = lowered(text);
  if (!lower.starts_with("utc") && !lower.starts_with('+') && !lower.starts_with('-')) return std::nullopt;
  StampParser parser(lower);
  const auto offset = parser.offset();
  return parser.done() ? offset : std::nullopt;
}

Date parse_date_option(std::string_view text, std::string_view option) {
  const auto stamp = parse_stamp(text);
  if (!stamp || stamp->time_of_day || !stamp->day_first || stamp->day_first != stamp->month_first) {
    refuse(option, fmt("{} is not a day; write it as YYYY-MM-DD", in_quotes(text)));
  }
  return *stamp->day_first;
}

}  // namespace feedermarket::readers
