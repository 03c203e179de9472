#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "io/table/table.hpp"
#include "io/time/clock.hpp"

namespace feedermarket::io {

/// What a table's rows are tied to.
enum class Timing {
  numbered,      ///< The periods in order.
  time_of_day,   ///< The wall clock of any day.
  typical_year,  ///< The month, day and time of any year.
  dated,
};

/// Which end of its interval a stamp marks.
enum class Marks { start, end, end_if_below_an_hour };

/// A row's time as written.
struct RowTime {
  int row = 0;
  Seconds time = 0;  ///< On the wall, or the period's number from 0.
  std::optional<Seconds> offset;
  std::optional<bool> repeated;  ///< Whether it is the second of the hour that autumn repeats, where the file says.
};

struct Times {
  Timing timing = Timing::numbered;
  Marks marks = Marks::start;
  std::optional<Clock> clock;  ///< Of stamps without an offset. The market's if not set.
  std::vector<RowTime> rows;
};

/// The periods of one market day.
struct Periods {
  Clock clock;
  Seconds start = 0;
  Seconds step = kHour;
  int count = 0;
  bool dated = false;

  [[nodiscard]] Seconds end() const { return start + step * count; }
  [[nodiscard]] std::string label(Seconds instant) const {
    return dated ? clock.label(instant) : time_of_day_text(instant);
  }
};

/// One quantity over time, parsed once and then cut into days. A bad row spoils only the day that it falls in.
class Track {
 public:
  /// `values` has one for each of `times.rows`. `subject` names the quantity in messages.
  Track(const Table& table, std::string subject, Times times, const std::vector<Number>& values);

  std::optional<Clock> market_clock;  ///< The one that the file suggests: its operator's or its station's.
  std::string currency;
  bool is_weather = false;

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] Timing timing() const { return times_.timing; }
  /// The clock that the stamps' own offsets trace, if they have any.
  [[nodiscard]] std::optional<Clock> clock_of_offsets() const;
  /// Whether its stamps name no zone, so that they are read in the market's.
  [[nodiscard]] bool borrows_clock() const { return timing() == Timing::dated && !times_.clock && !clock_of_offsets(); }
  /// Fixes each row's instant. Everything below needs this to have been called, once.
  void settle(const Clock& market);

  [[nodiscard]] Seconds first() const { return samples_.front().start; }
  /// Where the last row's interval ends. For a numbered track, the count of periods.
  [[nodiscard]] Seconds end() const;
  /// The usual distance between rows in this span, or else in the file.
  [[nodiscard]] Seconds step(Seconds from, Seconds to) const;
  /// The mean over each period. Throws InputError for a gap, a duplicate or a bad value.
  [[nodiscard]] Series cut(const Periods& periods, std::vector<std::string>& notes) const;

 private:
  struct Sample {
    Seconds start = 0;
    double value = 0;
    int line = 0;
  };
  using Samples = std::vector<Sample>;
  using Problems = std::map<int, std::string>;  ///< By line.

  [[nodiscard]] Samples place_rows(const Clock& clock, bool step_back_on_the_wall, Problems& problems) const;
  [[nodiscard]] Samples samples_for(const Periods& periods, Seconds step) const;
  [[nodiscard]] Series cut_numbered(int count) const;
  [[nodiscard]] double checked_value(const Sample& sample, const Sample* previous, const std::string& when) const;

  std::string file_;
  std::string subject_;
  Times times_;
  Samples samples_;
  Problems problems_;
  Seconds usual_step_ = kHour;
};

}  // namespace feedermarket::io
