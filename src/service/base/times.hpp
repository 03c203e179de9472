#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace feedermarket::service {

using Instant = std::chrono::sys_time<std::chrono::microseconds>;

/// By the server's clock.
Instant now();

/// The database keeps microseconds since 1970 began.
inline std::int64_t stored(Instant instant) { return instant.time_since_epoch().count(); }
inline Instant instant_from(std::int64_t microseconds) { return Instant(std::chrono::microseconds(microseconds)); }

/// ISO 8601 with an offset or Z, and with or without seconds.
std::optional<Instant> parse_instant(const std::string& text);
/// "2025-06-17T12:00:00+02:00", with microseconds if there are any.
std::string instant_text(Instant instant, std::chrono::seconds utc_offset);

/// Exactly YYYY-MM-DD, so that a day has one spelling, and its text sorts as it does.
std::optional<std::chrono::local_days> parse_date(std::string_view text);
std::string date_text(std::chrono::local_days date);

/// Exactly HH:MM.
std::optional<std::chrono::minutes> parse_time_of_day(std::string_view text);

}  // namespace feedermarket::service
