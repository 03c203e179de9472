#include "service/base/times.hpp"

#include <format>
#include <sstream>

namespace feedermarket::service {
namespace {

using namespace std::chrono;

constexpr year kFirstYear{1970};
constexpr year kLastYear{2200};

template <typename Time>
std::optional<Time> parse_whole(std::string_view text, const char* pattern) {
  std::istringstream stream{std::string(text)};
  Time time{};
  from_stream(stream, pattern, time);
  if (stream.fail() || stream.peek() != std::istringstream::traits_type::eof()) return std::nullopt;
  return time;
}

}  // namespace

Instant now() { return floor<microseconds>(system_clock::now()); }

std::optional<Instant> parse_instant(const std::string& text) {
  if (!parse_date(text.substr(0, text.find('T')))) return std::nullopt;
  for (const char* pattern : {"%FT%T%Ez", "%FT%TZ", "%FT%R%Ez", "%FT%RZ"}) {
    if (const auto time = parse_whole<sys_time<nanoseconds>>(text, pattern)) return floor<microseconds>(*time);
  }
  return std::nullopt;
}

std::string instant_text(Instant instant, seconds utc_offset) {
  const auto whole = floor<seconds>(instant);
  const std::string local =
      whole == instant ? std::format("{:%FT%T}", whole + utc_offset) : std::format("{:%FT%T}", instant + utc_offset);
  return std::format("{}{}{:%R}", local, utc_offset < seconds(0) ? '-' : '+', abs(utc_offset));
}

std::optional<local_days> parse_date(std::string_view text) {
  const auto date = parse_whole<year_month_day>(text, "%F");
  if (!date || !date->ok() || date->year() < kFirstYear || date->year() > kLastYear) return std::nullopt;
  if (date_text(local_days(*date)) != text) return std::nullopt;
  return local_days(*date);
}

std::string date_text(local_days date) { return std::format("{:%F}", year_month_day(date)); }

std::optional<minutes> parse_time_of_day(std::string_view text) {
  const auto time = parse_whole<minutes>(text, "%R");
  if (!time || *time >= days(1) || std::format("{:%R}", *time) != text) return std::nullopt;
  return time;
}

}  // namespace feedermarket::service
