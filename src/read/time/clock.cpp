#include "read/time/clock.hpp"

#include <algorithm>

#include "read/text.hpp"
#include "read/time/stamp.hpp"

namespace feedermarket::readers {

namespace chrono = std::chrono;

std::optional<Date> to_date(CivilDate civil) {
  if (civil.year < 1800 || civil.year > 2400 || civil.month > 12 || civil.day > 31) return std::nullopt;
  const chrono::year_month_day date = chrono::year(civil.year) / civil.month / civil.day;
  if (!date.ok()) return std::nullopt;
  return chrono::sys_days(date).time_since_epoch().count();
}

CivilDate to_civil(Date date) {
  const chrono::year_month_day civil{chrono::sys_days(chrono::days(date))};
  return {static_cast<int>(civil.year()), static_cast<int>(static_cast<unsigned>(civil.month())),
          static_cast<int>(static_cast<unsigned>(civil.day()))};
}

std::string date_text(Date date) {
  const CivilDate civil = to_civil(date);
  return fmt("{:04}-{:02}-{:02}", civil.year, civil.month, civil.day);
}

std::string time_of_day_text(Seconds local) {
  const Seconds time = local - date_of(local) * kDay;
  const std::string text = fmt("{:02}:{:02}", time / kHour, time % kHour / kMinute);
  return time % kMinute == 0 ? text : fmt("{}:{:02}", text, time % kMinute);
}

Clock Clock::named(std::string_view name, std::string_view place) {
  if (const auto offset = parse_offset(name)) return fixed(*offset);
  if (auto clock = find(name)) return *clock;
  Words known;
  for (const chrono::time_zone& zone : chrono::get_tzdb().zones) known.push_back(zone.name());
  refuse(place, fmt("timezone {} is not known; give a name such as \"{}\", or an offset such as \"+01:00\"",
                    in_quotes(name), nearest(name, known).value_or("Europe/Berlin")));
}

std::optional<Clock> Clock::find(std::string_view name) {
  Clock clock;
  try {
    clock.zone_ = chrono::locate_zone(name);
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  return clock;
}

Seconds Clock::offset_at(Seconds instant) const {
  if (zone_ != nullptr) return zone_->get_info(chrono::sys_seconds(chrono::seconds(instant))).offset.count();
  if (offsets_.empty()) return 0;
  const auto next = std::ranges::upper_bound(offsets_, instant, {}, &std::pair<Seconds, Seconds>::first);
  return (next == offsets_.begin() ? next : next - 1)->second;
}

std::vector<Seconds> Clock::instants(Seconds local_time) const {
  const Seconds before = offset_at(local_time - kDay);
  const Seconds after = offset_at(local_time + kDay);
  if (before == after) return {local_time - before};
  std::vector<Seconds> found;
  for (const Seconds offset : {before, after}) {
    if (offset_at(local_time - offset) == offset) found.push_back(local_time - offset);
  }
  return found;
}

Seconds Clock::first_instant(Seconds local_time) const {
  const std::vector<Seconds> found = instants(local_time);
  return found.empty() ? local_time - offset_at(local_time - kDay) : found[0];
}

std::string Clock::label(Seconds instant) const {
  const Seconds offset = offset_at(instant);
  const std::string text = fmt("{}T{}", date_text(date_of(instant + offset)), time_of_day_text(instant + offset));
  return is_known() ? fmt("{}{}{}", text, offset < 0 ? '-' : '+', time_of_day_text(std::abs(offset))) : text;
}

}  // namespace feedermarket::readers
