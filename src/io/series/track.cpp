#include "io/series/track.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace feedermarket::io {
namespace {

constexpr int kTypicalYear = 2001;

// The commonest distance between neighbours, and the shortest of those that tie. 0 without two different times.
Seconds usual_distance(std::vector<Seconds> times) {
  std::ranges::sort(times);
  std::map<Seconds, int> counts;
  for (std::size_t k = 1; k < times.size(); ++k) {
    if (times[k] > times[k - 1]) ++counts[times[k] - times[k - 1]];
  }
  return counts.empty() ? 0 : std::ranges::max_element(counts, {}, [](const auto& c) { return c.second; })->first;
}

// Operators shorten their step from one day to the next, so each day has its own.
std::vector<Seconds> interval_lengths(const std::vector<RowTime>& rows) {
  std::map<Date, std::vector<Seconds>> by_day;
  std::vector<Seconds> all;
  for (const RowTime& row : rows)
    by_day[date_of(row.time - 1)].push_back(all.emplace_back(row.time - row.offset.value_or(0)));
  const Seconds usual = usual_distance(all);
  std::map<Date, Seconds> steps;
  for (const auto& [day, times] : by_day) {
    const Seconds step = usual_distance(times);
    steps[day] = step > 0 && step <= kHour ? step : usual > 0 ? usual : kHour;
  }
  for (std::size_t k = 0; k < rows.size(); ++k) all[k] = steps[date_of(rows[k].time - 1)];
  return all;
}

// 1 if the rows run forwards, -1 if backwards, and 0 if they are shuffled. Autumn's repeated hour turns back once.
int direction_of(const std::vector<RowTime>& rows) {
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t k = 1; k < rows.size(); ++k) {
    rises += rows[k].time > rows[k - 1].time ? 1 : 0;
    falls += rows[k].time < rows[k - 1].time ? 1 : 0;
  }
  return falls * 20 <= rises ? 1 : rises * 20 <= falls ? -1 : 0;
}

// The same month, day and time in one year without a leap day, which borrows 28 February.
Seconds in_typical_year(Seconds local) {
  const CivilDate civil = to_civil(date_of(local));
  const Date date = *to_date({kTypicalYear, civil.month, civil.month == 2 ? std::min(civil.day, 28) : civil.day});
  return local + (date - date_of(local)) * kDay;
}

bool on_leap_day(Seconds local) {
  const CivilDate civil = to_civil(date_of(local));
  return civil.month == 2 && civil.day == 29;
}

}  // namespace

Track::Track(const Table& table, std::string subject, Times times, const std::vector<Number>& values)
    : file_(table.sheet().name()), subject_(std::move(subject)), times_(std::move(times)) {
  if (values.empty()) refuse(file_, fmt("there are no rows for {}; add them below the header", subject_));
  for (std::size_t k = 0; k < values.size(); ++k) {
    const int line = table.sheet().line(times_.rows[k].row);
    const bool blank = !values[k].problem.empty();
    samples_.push_back({times_.rows[k].time, blank ? std::numeric_limits<double>::quiet_NaN() : values[k].value, line});
    if (blank) problems_[line] = fmt("{} {}", subject_, values[k].problem);
  }
}

std::optional<Clock> Track::clock_of_offsets() const {
  std::vector<std::pair<Seconds, Seconds>> offsets;
  for (const RowTime& row : times_.rows) {
    if (row.offset) offsets.emplace_back(row.time - *row.offset, *row.offset);
  }
  if (offsets.empty() || timing() != Timing::dated) return std::nullopt;
  std::ranges::sort(offsets);
  const auto repeats = std::ranges::unique(offsets, {}, &std::pair<Seconds, Seconds>::second);
  offsets.erase(repeats.begin(), repeats.end());
  return Clock(std::move(offsets));
}

Track::Samples Track::place_rows(const Clock& clock, bool step_back_on_the_wall, Problems& problems) const {
  const auto lengths =
      times_.marks == Marks::start ? std::vector<Seconds>(samples_.size()) : interval_lengths(times_.rows);
  const int direction = direction_of(times_.rows);
  std::map<Seconds, int> seen;
  Samples placed_rows;
  for (std::size_t n = 0; n < samples_.size(); ++n) {
    const std::size_t k = direction < 0 ? samples_.size() - 1 - n : n;
    const RowTime& row = times_.rows[k];
    Sample sample = samples_[k];
    const Seconds back = times_.marks == Marks::end || lengths[k] < kHour ? lengths[k] : 0;
    const Seconds wall = row.time - (step_back_on_the_wall ? back : 0);
    const std::vector<Seconds> instants = row.offset ? std::vector{wall - *row.offset} : clock.instants(wall);
    if (instants.empty() && std::isnan(sample.value)) continue;  // Some exports keep an empty row for the skipped hour.
    if (instants.empty()) {
      problems[sample.line] = fmt("the clocks skip {} on this day; remove the row, or give the file's own timezone",
                                  time_of_day_text(row.time));
    } else if (instants.size() > 1 && direction == 0 && !row.repeated) {
      problems[sample.line] =
          fmt("{} comes twice on this day, and the rows are in no order that tells the two apart; "
              "sort them by time, or add UTC offsets",
              time_of_day_text(row.time));
    }
    const bool second = instants.size() > 1 && row.repeated.value_or(seen[wall]++ > 0);
    sample.start = (instants.empty() ? clock.first_instant(wall) : instants[second ? 1 : 0]) - back + row.time - wall;
    if (timing() == Timing::typical_year && on_leap_day(sample.start)) continue;
    if (timing() == Timing::typical_year) sample.start = in_typical_year(sample.start);
    if (timing() == Timing::time_of_day) sample.start -= date_of(sample.start) * kDay;
    placed_rows.push_back(sample);
  }
  std::ranges::sort(placed_rows, {}, [](const Sample& sample) { return std::pair(sample.start, sample.line); });
  return placed_rows;
}

void Track::settle(const Clock& market) {
  if (!times_.clock) times_.clock = market;
  const Clock clock = timing() == Timing::dated ? *times_.clock : Clock();
  Problems problems = problems_;
  Samples rows = timing() == Timing::numbered ? samples_ : place_rows(clock, true, problems);
  if (times_.marks != Marks::start && timing() == Timing::dated) {
    // At a clock change, some files show what the wall says at the end, and others the start plus one step.
    const auto clashes = [](const Samples& samples, const Problems& found) {
      std::size_t count = found.size();
      for (std::size_t k = 1; k < samples.size(); ++k) count += samples[k].start == samples[k - 1].start ? 1 : 0;
      return count;
    };
    Problems other_problems = problems_;
    Samples other = place_rows(clock, false, other_problems);
    if (clashes(other, other_problems) < clashes(rows, problems)) {
      rows = std::move(other);
      problems = std::move(other_problems);
    }
  }
  if (rows.empty()) refuse(file_, fmt("there are no rows for {}; add them below the header", subject_));
  std::ranges::stable_sort(rows, {}, &Sample::start);
  samples_ = std::move(rows);
  problems_ = std::move(problems);
  times_.rows = {};
  std::vector<Seconds> starts;
  for (const Sample& sample : samples_) starts.push_back(sample.start);
  if (const Seconds usual = usual_distance(starts); usual > 0) usual_step_ = std::min(usual, kDay);
}

Seconds Track::end() const {
  const Seconds last = samples_.back().start;
  return last + (timing() == Timing::numbered ? 1 : step(last - 12 * kHour, last + 1));
}

Seconds Track::step(Seconds from, Seconds to) const {
  if (timing() != Timing::dated) return usual_step_;
  std::vector<Seconds> starts;
  auto sample = std::ranges::lower_bound(samples_, from, {}, &Sample::start);
  for (; sample != samples_.end() && sample->start < to; ++sample) starts.push_back(sample->start);
  const Seconds usual = usual_distance(starts);
  return usual > 0 && usual <= kHour ? usual : usual_step_;
}

// The rows that touch the day, at their instants.
Track::Samples Track::samples_for(const Periods& periods, Seconds step) const {
  const auto from = [&](Seconds time) { return std::ranges::lower_bound(samples_, time, {}, &Sample::start); };
  if (timing() == Timing::dated) return {from(periods.start - step + 1), from(periods.end())};
  const Clock clock = periods.dated ? *times_.clock : Clock();
  const Seconds stride = std::min(step, kHour);
  const Seconds lead = ((clock.local(periods.start) - first()) % stride + stride) % stride;
  Samples found;
  for (Seconds instant = periods.start - lead; instant < periods.end(); instant += stride) {
    const Seconds local = clock.local(instant);
    const Seconds time = timing() == Timing::typical_year ? in_typical_year(local) : local - date_of(local) * kDay;
    for (auto row = from(time - step + stride); row != from(time + stride); ++row) {
      found.push_back({instant + std::max<Seconds>(row->start - time, 0), row->value, row->line});
    }
  }
  return found;
}

double Track::checked_value(const Sample& sample, const Sample* previous, const std::string& when) const {
  const auto fail = [&](std::string_view text) {
    refuse(fmt("{}:{}", file_, sample.line), fmt("{} ({})", text, when));
  };
  if (const auto problem = problems_.find(sample.line); problem != problems_.end()) fail(problem->second);
  if (previous != nullptr && previous->start == sample.start) {
    const bool zoneless = timing() == Timing::dated && !times_.clock->is_known();
    fail(fmt("{} is given twice, here and on line {}; remove one{}", subject_, previous->line,
             zoneless ? ", or set [series] timezone if the clocks change on this day" : ""));
  }
  return sample.value;
}

Series Track::cut_numbered(int count) const {
  Series values;
  for (const Sample& sample : samples_) {
    if (sample.start > std::ssize(values)) {
      refuse(file_, fmt("{} has no row for period {}, counting from 1; add it", subject_, values.size() + 1));
    }
    values.push_back(checked_value(sample, values.empty() ? nullptr : &sample - 1, fmt("period {}", sample.start + 1)));
  }
  if (std::ssize(values) != count) {
    refuse(file_, fmt("{} has {} rows without time stamps, but the day has {} periods; give a row for each", subject_,
                      values.size(), count));
  }
  return values;
}

Series Track::cut(const Periods& periods, std::vector<std::string>& notes) const {
  if (timing() == Timing::numbered) return cut_numbered(periods.count);
  const Seconds own_step = step(periods.start, periods.end());
  const auto end_of = [&](const Sample& sample) {
    if (own_step <= kHour || timing() != Timing::dated) return sample.start + std::min(own_step, kHour);
    return times_.clock->first_instant(times_.clock->local(sample.start) + own_step);
  };
  Series means(periods.count);
  Seconds covered = periods.start;
  const Samples samples = samples_for(periods, own_step);
  const Sample* previous = nullptr;
  for (const Sample& sample : samples) {
    if (sample.start > covered) break;
    const Seconds end = std::min(end_of(sample), periods.end());
    if (end <= periods.start) continue;
    const double value = checked_value(sample, previous, periods.label(sample.start));
    if (previous != nullptr && sample.start < covered) {
      refuse(fmt("{}:{}", file_, sample.line),
             fmt("{} is off the file's step of {:g} minutes; correct or remove the row", periods.label(sample.start),
                 static_cast<double>(own_step) / kMinute));
    }
    while (covered < end) {
      const Seconds t = (covered - periods.start) / periods.step;
      const Seconds stop = std::min(end, periods.start + (t + 1) * periods.step);
      means[t] += value * (static_cast<double>(stop - covered) / static_cast<double>(periods.step));
      covered = stop;
    }
    previous = &sample;
  }
  if (covered < periods.end()) {
    std::string remedy = "add it";
    if (timing() == Timing::dated && (covered < first() || covered >= end())) {
      remedy = fmt("the rows run from {} to {}, so add it or pick another day", periods.label(first()),
                   periods.label(end()));
    } else if (timing() == Timing::dated && !periods.clock.is_known()) {
      remedy += ", or set [series] timezone if the clocks change on this day";
    }
    refuse(file_, fmt("{} has no row for {}; {}", subject_, periods.label(covered), remedy));
  }
  if (own_step != periods.step) {
    notes.push_back(fmt("{}: its steps of {:g} minutes are {} periods of {:g} minutes", file_,
                        static_cast<double>(own_step) / kMinute, own_step > periods.step ? "held over" : "averaged to",
                        static_cast<double>(periods.step) / kMinute));
  }
  return means;
}

}  // namespace feedermarket::io
