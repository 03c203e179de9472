#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/text.hpp"

namespace feedermarket::readers {

/// Since 1970 began: in UTC for an instant, and on the wall for a local time.
using Seconds = std::int64_t;
/// Days since 1970 began.
using Date = std::int64_t;

inline constexpr Seconds kMinute = 60;
inline constexpr Seconds kHour = 3600;
inline constexpr Seconds kDay = 86400;

struct CivilDate {
  int year = 1970;
  int month = 1;
  int day = 1;
};

/// Nothing for a day that the calendar lacks.
std::optional<Date> to_date(CivilDate civil);
CivilDate to_civil(Date date);
constexpr Date date_of(Seconds local) { return (local >= 0 ? local : local - kDay + 1) / kDay; }
/// YYYY-MM-DD.
std::string date_text(Date date);
/// HH:MM, with seconds if there are any.
std::string time_of_day_text(Seconds local);

/// Turns instants into local times and back. The default one belongs to stamps whose zone nobody has named.
class Clock {
 public:
  Clock() = default;
  /// Each offset holds from its instant on, and the first before it too. They are in order.
  explicit Clock(std::vector<std::pair<Seconds, Seconds>> offsets) : offsets_(std::move(offsets)) {}
  static Clock fixed(Seconds offset) { return Clock({{0, offset}}); }
  /// "Europe/Berlin", "UTC" or "+01:00".
  static Clock named(std::string_view name, std::string_view place);
  /// The zone of that name in the time zone database.
  static std::optional<Clock> find(std::string_view name);

  [[nodiscard]] bool is_known() const { return zone_ != nullptr || !offsets_.empty(); }
  [[nodiscard]] Seconds offset_at(Seconds instant) const;
  [[nodiscard]] Seconds local(Seconds instant) const { return instant + offset_at(instant); }
  /// In order. None in the hour that spring skips, and two in the one that autumn repeats.
  [[nodiscard]] std::vector<Seconds> instants(Seconds local) const;
  /// The first instant at which the wall shows this time or a later one.
  [[nodiscard]] Seconds first_instant(Seconds local) const;
  /// "2025-10-26T02:00+01:00".
  [[nodiscard]] std::string label(Seconds instant) const;

 private:
  const std::chrono::time_zone* zone_ = nullptr;
  std::vector<std::pair<Seconds, Seconds>> offsets_;
};

}  // namespace feedermarket::readers
