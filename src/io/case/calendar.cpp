#include "io/case/calendar.hpp"

#include <algorithm>
#include <cmath>

#include "io/limits.hpp"
#include "io/text.hpp"
#include "model/faults.hpp"

namespace feedermarket::io {
namespace {

constexpr Seconds kMostHoursInDay = 25;

bool is_export(const std::shared_ptr<Track>& track) { return track->market_clock && !track->is_weather; }

// The operator's zone, or else the offsets that stamps carry, the weather station's, or the zone that a file is in.
Clock implied_clock(const std::vector<std::shared_ptr<Track>>& tracks) {
  if (const auto found = std::ranges::find_if(tracks, is_export); found != tracks.end()) return *(*found)->market_clock;
  for (const auto& track : tracks) {
    if (auto clock = track->clock_of_offsets()) return *clock;
  }
  for (const auto& track : tracks) {
    if (track->market_clock) return *track->market_clock;
  }
  for (const auto& track : tracks) {
    if (track->own_clock() && track->timing() != Timing::time_of_day) return *track->own_clock();
  }
  return {};
}

bool is_far_from(const Clock& market, const Track& weather) {
  const Seconds instant = weather.first();
  return weather.market_clock &&
         std::abs(weather.market_clock->offset_at(instant) - market.offset_at(instant)) > 2 * kHour;
}

}  // namespace

Calendar::Calendar(const std::vector<std::shared_ptr<Track>>& tracks, Settings settings,
                   std::vector<std::string>& warnings)
    : tracks_(tracks.begin(), tracks.end()),
      settings_(std::move(settings)),
      clock_(settings_.clock ? *settings_.clock : implied_clock(tracks)) {
  const bool zone_is_guessed = !settings_.clock && clock_.is_known();
  for (const auto& track : tracks) {
    warnings.insert(warnings.end(), track->notes().begin(), track->notes().end());
    if (zone_is_guessed && track->borrows_clock()) {
      warnings.push_back(placed(track->file(),
                                "its stamps name no zone, so they are read in that of the other series; "
                                "set [series] timezone to be sure"));
    }
    track->settle(clock_);
    if (track->is_weather && is_far_from(clock_, *track)) {
      warnings.push_back(placed(track->file(),
                                "the station is hours away from the market's time zone; to read its "
                                "hours as local ones, give the series its own timezone"));
    }
  }
}

const Track* Calendar::lead(Timing timing) const {
  const auto found = std::ranges::find(tracks_, timing, &Track::timing);
  return found == tracks_.end() ? nullptr : found->get();
}

bool Calendar::takes_a_date() const { return lead(Timing::dated) != nullptr || lead(Timing::typical_year) != nullptr; }

std::optional<DateRange> Calendar::touched_days() const {
  std::optional<DateRange> days;
  for (const auto& track : tracks_) {
    if (track->timing() != Timing::dated) continue;
    const DateRange own{date_of(clock_.local(track->first())), date_of(clock_.local(track->end() - 1))};
    days = days ? DateRange{std::max(days->first, own.first), std::min(days->last, own.last)} : own;
  }
  return days;
}

std::optional<DateRange> Calendar::whole_days() const {
  std::optional<DateRange> days = touched_days();
  for (const auto& track : tracks_) {
    if (track->timing() != Timing::dated) continue;
    if (track->first() > clock_.first_instant(days->first * kDay)) ++days->first;
    if (track->end() < clock_.first_instant((days->last + 1) * kDay)) --days->last;
  }
  return days;
}

Date Calendar::only_date() const {
  const std::optional<DateRange> days = touched_days();
  if (!days) refuse(lead(Timing::typical_year)->file(), "a typical year fits any day; pick one with --date");
  if (days->first == days->last) return days->first;
  if (days->first > days->last) {
    std::vector<std::string> spans;
    for (const auto& track : tracks_) {
      if (track->timing() != Timing::dated) continue;
      const std::string span =
          fmt("{} runs from {} to {}", track->file(), clock_.label(track->first()), clock_.label(track->end()));
      if (std::ranges::find(spans, span) == spans.end()) spans.push_back(span);
    }
    refuse(settings_.place,
           fmt("the series have no day in common: {}; give files for the same day", short_list(spans)));
  }
  const Track& main = *lead(Timing::dated);
  const bool one_day_late = main.end() - main.first() <= kMostHoursInDay * kHour;
  refuse(main.file(),
         fmt("the series run from {} to {}; pick a day with --date, or clear them all with `study`{}",
             date_text(days->first), date_text(days->last),
             one_day_late ? ". If they are meant as one day, check [series] timezone, or set stamps = \"end\"" : ""));
}

Periods Calendar::numbered_periods(Case& market_case) const {
  const Track* table = lead(Timing::numbered);
  const Seconds count = table != nullptr ? table->end() : static_cast<Seconds>(settings_.longest_list);
  const std::string& place = table != nullptr ? table->file() : settings_.place;
  check_limit(place, count, kMostPeriods, "periods");
  if (count > kMostHoursInDay && !settings_.step_minutes) {
    refuse(place, fmt("{} periods have no time stamps, so their length is unknown; set [series] step_minutes", count));
  }
  market_case.step_minutes = settings_.step_minutes.value_or(60);
  for (Seconds t = 1; t <= count; ++t) market_case.periods.push_back(std::to_string(t));
  return {.count = static_cast<int>(count)};
}

Periods Calendar::lay_out(std::optional<Date> date, Case& market_case) const {
  const bool dated = takes_a_date();
  if (date && !dated) refuse(settings_.place, "no series has dates, so there is no day to pick; leave out --date");
  // Weather is measured at whatever step suits the station, so it never sets the market's.
  auto timed =
      std::ranges::find_if(tracks_, [](const auto& t) { return t->timing() != Timing::numbered && !t->is_weather; });
  if (timed == tracks_.end() && !dated) return numbered_periods(market_case);
  const Date day = !dated ? 0 : date ? *date : only_date();
  Periods periods{.clock = dated ? clock_ : Clock(), .dated = dated};
  periods.start = periods.clock.first_instant(day * kDay);
  Seconds end = periods.clock.first_instant((day + 1) * kDay);
  const Track* main = timed == tracks_.end() ? nullptr : timed->get();
  const double step = settings_.step_minutes ? *settings_.step_minutes * kMinute
                      : main != nullptr      ? static_cast<double>(std::min(main->step(periods.start, end), kHour))
                                             : kHour;
  // A few rows are a few periods on purpose, but a day that is nearly whole has lost some.
  if (main != nullptr && !date && (main->timing() == Timing::dated) == dated &&
      main->end() - main->first() <= kDay / 2) {
    periods.start = main->first();
    end = main->end();
    market_case.warnings.push_back(placed(main->file(), fmt("the rows cover only {} to {}, so only that is cleared",
                                                            periods.label(periods.start), periods.label(end))));
  }
  if (!(step >= 1 && step <= kDay) || step != std::floor(step) ||
      (end - periods.start) % static_cast<Seconds>(step) != 0) {
    refuse(
        settings_.step_minutes || main == nullptr ? settings_.place : main->file(),
        fmt("periods of {:g} minutes do not divide the day's {} minutes; set [series] step_minutes to 5, 15, 30 or 60",
            step / kMinute, (end - periods.start) / kMinute));
  }
  periods.step = static_cast<Seconds>(step);
  periods.count = static_cast<int>((end - periods.start) / periods.step);
  check_limit(settings_.place, periods.count, kMostPeriods, "periods");
  market_case.step_minutes = step / kMinute;
  for (Seconds instant = periods.start; instant < end; instant += periods.step)
    market_case.periods.push_back(periods.label(instant));
  return periods;
}

}  // namespace feedermarket::io
