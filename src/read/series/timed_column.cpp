#include "read/series/timed_column.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "base/faults.hpp"
#include "read/series/counted.hpp"
#include "read/text.hpp"

namespace feedermarket::readers {
namespace {

constexpr int kTypicalYear = 2001;
constexpr std::size_t kMostProblemsKept = 100'000;
constexpr int kDroppedLine = -1;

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

std::string list_of_lines(const std::vector<int>& lines) {
  std::vector<std::string> numbers(lines.size());
  std::ranges::transform(lines, numbers.begin(), [](int line) { return std::to_string(line); });
  return short_list(numbers);
}

}  // namespace

TimedColumn::TimedColumn(std::string file, std::string subject, Times times,
                         const std::function<Number(const RowTime&)>& value_of)
    : file_(std::move(file)), subject_(std::move(subject)), times_(std::move(times)) {
  if (times_.rows.empty()) refuse(file_, fmt("there are no rows for {}; add them below the header", subject_));
  samples_.reserve(times_.rows.size());
  for (const RowTime& row : times_.rows) {
    const Number number = value_of(row);
    Sample& sample = samples_.emplace_back(Sample{row.time, number.value, row.line});
    if (number.problem.empty()) continue;
    sample.value = std::numeric_limits<double>::quiet_NaN();
    sample.problem = add_problem(fmt("{} {}", subject_, number.problem));
  }
  if (times_.other_clock && timing() == Timing::dated) choose_clock();
  if (times_.unreadable_lines.empty()) return;
  times_.notes.push_back(placed(
      file_, "these lines are left out, as their time cannot be read: " + list_of_lines(times_.unreadable_lines)));
}

int TimedColumn::add_problem(std::string text) {
  if (problems_.size() >= kMostProblemsKept) text = fmt("{} cannot be read here; correct the row", subject_);
  if (problems_.empty() || problems_.back() != text) problems_.push_back(std::move(text));
  return static_cast<int>(problems_.size()) - 1;
}

// Across a clock change, the wrong meaning of "CET" leaves gaps and doubles.
void TimedColumn::choose_clock() {
  const Samples usual = place_rows(*times_.clock);
  const Samples other = place_rows(*times_.other_clock);
  const auto misfits = [](const Samples& samples) { return count_clashes(samples) + count_uneven_steps(samples); };
  if (misfits(other) < misfits(usual)) {
    times_.clock = times_.other_clock;
  } else if (misfits(other) == misfits(usual) &&
             !std::ranges::equal(usual, other, {}, &Sample::start, &Sample::start)) {
    if (!times_.doubt_about_clock.empty()) times_.notes.push_back(times_.doubt_about_clock);
  }
}

std::size_t TimedColumn::count_clashes(const Samples& samples) {
  std::size_t count = 0;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    count += samples[k].problem != kNoProblem ? 1 : 0;
    count += k > 0 && samples[k].start == samples[k - 1].start ? 1 : 0;
  }
  return count;
}

std::size_t TimedColumn::count_uneven_steps(const Samples& samples) {
  std::size_t count = 0;
  for (std::size_t k = 2; k < samples.size(); ++k) {
    count += samples[k].start - samples[k - 1].start != samples[k - 1].start - samples[k - 2].start ? 1 : 0;
  }
  return count;
}

std::optional<Clock> TimedColumn::clock_of_offsets() const {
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

TimedColumn::Samples TimedColumn::place_stamps(const std::vector<RowTime>& rows, Samples samples, const Clock& clock,
                                               bool step_back_on_the_wall) {
  const auto lengths = times_.marks == Marks::start ? std::vector<Seconds>(rows.size()) : interval_lengths(rows);
  const int direction = direction_of(rows);
  std::map<Seconds, int> seen;
  for (std::size_t n = 0; n < rows.size(); ++n) {
    const std::size_t k = direction < 0 ? rows.size() - 1 - n : n;
    const RowTime& row = rows[k];
    Sample& sample = samples[k];
    const Seconds back = times_.marks == Marks::end || lengths[k] < kHour ? lengths[k] : 0;
    const Seconds wall = row.time - (step_back_on_the_wall ? back : 0);
    const std::vector<Seconds> instants = row.offset ? std::vector{wall - *row.offset} : clock.instants(wall);
    // Some exports keep an empty row for the skipped hour.
    bool dropped = instants.empty() && std::isnan(sample.value);
    if (instants.empty()) {
      sample.problem =
          add_problem(fmt("the clocks skip {} on this day, so the file keeps another time; give its own timezone",
                          time_of_day_text(wall)));
    } else if (instants.size() > 1 && direction == 0 && !row.repeated) {
      sample.problem =
          add_problem(fmt("{} comes twice on this day, and the rows are in no order that tells the two apart; "
                          "sort them by time, or add UTC offsets",
                          time_of_day_text(row.time)));
    }
    const bool second = instants.size() > 1 && row.repeated.value_or(seen[wall]++ > 0);
    sample.start = (instants.empty() ? clock.first_instant(wall) : instants[second ? 1 : 0]) - back + row.time - wall;
    dropped = dropped || (timing() == Timing::typical_year && on_leap_day(sample.start));
    if (timing() == Timing::typical_year) sample.start = in_typical_year(sample.start);
    if (timing() == Timing::time_of_day) sample.start -= date_of(sample.start) * kDay;
    if (dropped) sample.line = kDroppedLine;
  }
  std::erase_if(samples, [](const Sample& sample) { return sample.line == kDroppedLine; });
  // A row with a problem comes first, so that it is reported in place of the double that it causes.
  std::ranges::sort(samples, {}, [](const Sample& s) { return std::tuple(s.start, s.problem == kNoProblem, s.line); });
  return samples;
}

TimedColumn::Samples TimedColumn::place_rows(const Clock& clock) {
  if (times_.rows[0].counted_seconds > 0) {
    std::vector<RowTime> rows = times_.rows;
    Samples samples = samples_;
    stamp_counted_rows(
        rows, clock, [&](std::size_t k) { return std::isnan(samples[k].value); },
        [&](std::size_t k, std::string problem) { samples[k].problem = add_problem(std::move(problem)); });
    return place_stamps(rows, std::move(samples), clock, true);
  }
  Samples usual = place_stamps(times_.rows, samples_, clock, true);
  if (times_.marks == Marks::start || timing() != Timing::dated) return usual;
  // At a clock change, some files show what the wall says at the end, and others the start plus one step.
  Samples other = place_stamps(times_.rows, samples_, clock, false);
  return count_clashes(other) < count_clashes(usual) ? other : usual;
}

void TimedColumn::settle(const Clock& market) {
  if (!times_.clock) times_.clock = market;
  if (timing() == Timing::numbered) {
    std::ranges::stable_sort(samples_, {}, &Sample::start);
  } else {
    samples_ = place_rows(timing() == Timing::dated ? *times_.clock : Clock());
  }
  if (samples_.empty()) refuse(file_, fmt("there are no rows for {}; add them below the header", subject_));
  if (const int counted_seconds = times_.rows[0].counted_seconds; counted_seconds > 0) usual_step_ = counted_seconds;
  times_.rows = std::vector<RowTime>();
  std::vector<Seconds> starts;
  for (const Sample& sample : samples_) starts.push_back(sample.start);
  if (const Seconds usual = usual_distance(starts); usual > 0) usual_step_ = std::min(usual, kDay);
}

Seconds TimedColumn::end() const {
  const Seconds last = samples_.back().start;
  return last + (timing() == Timing::numbered ? 1 : step(last - 12 * kHour, last + 1));
}

Seconds TimedColumn::step(Seconds from, Seconds to) const {
  if (timing() != Timing::dated) return usual_step_;
  std::vector<Seconds> starts;
  auto sample = std::ranges::lower_bound(samples_, from, {}, &Sample::start);
  for (; sample != samples_.end() && sample->start < to; ++sample) starts.push_back(sample->start);
  const Seconds usual = usual_distance(starts);
  return usual > 0 && usual <= kHour ? usual : usual_step_;
}

// The rows that touch the day, at their instants.
TimedColumn::Samples TimedColumn::samples_for(const Periods& periods, Seconds step) const {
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
      found.push_back({instant + std::max<Seconds>(row->start - time, 0), row->value, row->line, row->problem});
    }
  }
  return found;
}

double TimedColumn::checked_value(const Sample& sample, const Sample* previous, const std::string& when) const {
  const auto fail = [&](std::string_view text) {
    refuse(fmt("{}:{}", file_, sample.line), fmt("{} ({})", text, when));
  };
  if (sample.problem != kNoProblem) fail(problems_[sample.problem]);
  if (previous != nullptr && previous->start == sample.start) {
    const bool zoneless = timing() == Timing::dated && !times_.clock->is_known();
    const std::string remedy =
        zoneless ? "correct the time of one, or set [series] timezone if the clocks change on this day"
                 : "correct the time of one";
    fail(fmt("{} is given twice, here and on line {}; {}", subject_, previous->line,
             cause_of_duplicates.empty() ? remedy : cause_of_duplicates));
  }
  return sample.value;
}

Series TimedColumn::cut_numbered(int count) const {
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

std::string TimedColumn::remedy_for_gap(const Periods& periods, Seconds instant) const {
  if (timing() != Timing::dated) return "add it";
  std::string remedy = "add it";
  if (instant < first() || instant >= end()) {
    remedy =
        fmt("the rows run from {} to {}, so add it or pick another day", periods.label(first()), periods.label(end()));
  } else if (!periods.clock.is_known()) {
    remedy += ", or set [series] timezone if the clocks change on this day";
  }
  if (times_.unreadable_lines.empty()) return remedy;
  return fmt("{}. It may be among the lines whose time cannot be read: {}", remedy,
             list_of_lines(times_.unreadable_lines));
}

Series TimedColumn::values_in(const Periods& periods, std::vector<std::string>& notes) const {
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
             fmt("{} is off the file's step of {:g} minutes; correct its time", periods.label(sample.start),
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
    refuse(file_, fmt("{} has no row for {}; {}", subject_, periods.label(covered), remedy_for_gap(periods, covered)));
  }
  if (own_step != periods.step) {
    notes.push_back(fmt("{}: its steps of {:g} minutes are {} periods of {:g} minutes", file_,
                        static_cast<double>(own_step) / kMinute, own_step > periods.step ? "held over" : "averaged to",
                        static_cast<double>(periods.step) / kMinute));
  }
  return means;
}

}  // namespace feedermarket::readers
