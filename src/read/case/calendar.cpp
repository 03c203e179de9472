#include "read/case/calendar.hpp"

#include <algorithm>
#include <cmath>

#include "base/faults.hpp"
#include "read/limits.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

constexpr Seconds kMostHoursInDay = 25;

bool is_export(const std::shared_ptr<TimedColumn>& timed_column) {
  return timed_column->market_clock && !timed_column->is_weather;
}

// The operator's zone, or else the offsets that stamps carry, the weather station's, or the zone that a file is in.
Clock implied_clock(const std::vector<std::shared_ptr<TimedColumn>>& timed_columns) {
  if (const auto found = std::ranges::find_if(timed_columns, is_export); found != timed_columns.end())
    return *(*found)->market_clock;
  for (const auto& timed_column : timed_columns) {
    if (auto clock = timed_column->clock_of_offsets()) return *clock;
  }
  for (const auto& timed_column : timed_columns) {
    if (timed_column->market_clock) return *timed_column->market_clock;
  }
  for (const auto& timed_column : timed_columns) {
    if (timed_column->own_clock() && timed_column->timing() != Timing::time_of_day) return *timed_column->own_clock();
  }
  return {};
}

bool is_far_from(const Clock& market, const TimedColumn& weather) {
  const Seconds instant = weather.first();
  return weather.market_clock &&
         std::abs(weather.market_clock->offset_at(instant) - market.offset_at(instant)) > 2 * kHour;
}

}  // namespace

Calendar::Calendar(const std::vector<std::shared_ptr<TimedColumn>>& timed_columns, Settings settings,
                   std::vector<std::string>& warnings)
    : timed_columns_(timed_columns.begin(), timed_columns.end()),
      settings_(std::move(settings)),
      clock_(settings_.clock ? *settings_.clock : implied_clock(timed_columns)) {
  const bool zone_is_guessed = !settings_.clock && clock_.is_known();
  for (const auto& timed_column : timed_columns) {
    warnings.insert(warnings.end(), timed_column->notes().begin(), timed_column->notes().end());
    if (zone_is_guessed && timed_column->borrows_clock()) {
      warnings.push_back(placed(timed_column->file(),
                                "its stamps name no zone, so they are read in that of the other series; "
                                "set [series] timezone to be sure"));
    }
    timed_column->settle(clock_);
    if (timed_column->is_weather && is_far_from(clock_, *timed_column)) {
      warnings.push_back(placed(timed_column->file(),
                                "the station is hours away from the market's time zone; to read its "
                                "hours as local ones, give the series its own timezone"));
    }
  }
}

const TimedColumn* Calendar::lead(Timing timing) const {
  const auto found = std::ranges::find(timed_columns_, timing, &TimedColumn::timing);
  return found == timed_columns_.end() ? nullptr : found->get();
}

bool Calendar::takes_a_date() const { return lead(Timing::dated) != nullptr || lead(Timing::typical_year) != nullptr; }

std::optional<DateRange> Calendar::touched_days() const {
  std::optional<DateRange> days;
  for (const auto& timed_column : timed_columns_) {
    if (timed_column->timing() != Timing::dated) continue;
    const DateRange own{date_of(clock_.local(timed_column->first())), date_of(clock_.local(timed_column->end() - 1))};
    days = days ? DateRange{std::max(days->first, own.first), std::min(days->last, own.last)} : own;
  }
  return days;
}

std::optional<DateRange> Calendar::whole_days() const {
  std::optional<DateRange> days = touched_days();
  for (const auto& timed_column : timed_columns_) {
    if (timed_column->timing() != Timing::dated) continue;
    if (timed_column->first() > clock_.first_instant(days->first * kDay)) ++days->first;
    if (timed_column->end() < clock_.first_instant((days->last + 1) * kDay)) --days->last;
  }
  return days;
}

Date Calendar::only_date() const {
  const std::optional<DateRange> days = touched_days();
  if (!days) refuse(lead(Timing::typical_year)->file(), "a typical year fits any day; pick one with --date");
  if (days->first == days->last) return days->first;
  if (days->first > days->last) {
    std::vector<std::string> spans;
    for (const auto& timed_column : timed_columns_) {
      if (timed_column->timing() != Timing::dated) continue;
      const std::string span = fmt("{} runs from {} to {}", timed_column->file(), clock_.label(timed_column->first()),
                                   clock_.label(timed_column->end()));
      if (std::ranges::find(spans, span) == spans.end()) spans.push_back(span);
    }
    refuse(settings_.place,
           fmt("the series have no day in common: {}; give files for the same day", short_list(spans)));
  }
  const TimedColumn& main = *lead(Timing::dated);
  const bool one_day_late = main.end() - main.first() <= kMostHoursInDay * kHour;
  refuse(main.file(),
         fmt("the series run from {} to {}; pick a day with --date, or clear them all with `study`{}",
             date_text(days->first), date_text(days->last),
             one_day_late ? ". If they are meant as one day, check [series] timezone, or set stamps = \"end\"" : ""));
}

Periods Calendar::numbered_periods(Case& market_case) const {
  const TimedColumn* table = lead(Timing::numbered);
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
  auto timed = std::ranges::find_if(timed_columns_,
                                    [](const auto& t) { return t->timing() != Timing::numbered && !t->is_weather; });
  if (timed == timed_columns_.end() && !dated) return numbered_periods(market_case);
  const Date day = !dated ? 0 : date ? *date : only_date();
  Periods periods{.clock = dated ? clock_ : Clock(), .dated = dated};
  periods.start = periods.clock.first_instant(day * kDay);
  Seconds end = periods.clock.first_instant((day + 1) * kDay);
  const TimedColumn* main = timed == timed_columns_.end() ? nullptr : timed->get();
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

}  // namespace feedermarket::readers
