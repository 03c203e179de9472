#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "feedermarket/case.hpp"
#include "read/series/times.hpp"
#include "read/table/sheet.hpp"

namespace feedermarket::readers {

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
class TimedColumn {
 public:
  /// `subject` names the quantity in messages. `value_of` is asked for each of `times.rows` in turn.
  TimedColumn(std::string file, std::string subject, Times times,
              const std::function<Number(const RowTime&)>& value_of);

  std::optional<Clock> market_clock;  ///< The one that the file suggests: its operator's or its station's.
  std::string currency;               ///< That of an operator's export.
  std::string header;                 ///< Of its column, which may name a unit.
  /// Where the file is seen to hold several series, what to tell a user who meets two rows for one time.
  std::string cause_of_duplicates;
  bool is_weather = false;

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] Timing timing() const { return times_.timing; }
  /// The clock that the stamps' own offsets trace, if they have any.
  [[nodiscard]] std::optional<Clock> clock_of_offsets() const;
  /// The zone that the file or the case names for its stamps.
  [[nodiscard]] const std::optional<Clock>& own_clock() const { return times_.clock; }
  /// What had to be assumed or left out.
  [[nodiscard]] const std::vector<std::string>& notes() const { return times_.notes; }
  /// Whether its stamps name no zone, so that they are read in the market's.
  [[nodiscard]] bool borrows_clock() const { return timing() == Timing::dated && !times_.clock && !clock_of_offsets(); }
  /// Fixes each row's instant. Everything below needs this to have been called, once.
  void settle(const Clock& market);

  [[nodiscard]] Seconds first() const { return samples_.front().start; }
  /// Where the last row's interval ends. For a numbered column, the count of periods.
  [[nodiscard]] Seconds end() const;
  /// The usual distance between rows in this span, or else in the file.
  [[nodiscard]] Seconds step(Seconds from, Seconds to) const;
  /// The mean over each period. Throws InputError for a gap, a duplicate or a bad value.
  [[nodiscard]] Series values_in(const Periods& periods, std::vector<std::string>& notes) const;

 private:
  static constexpr int kNoProblem = -1;

  struct Sample {
    Seconds start = 0;
    double value = 0;
    int line = 0;
    int problem = kNoProblem;  ///< Index in `problems_`.
  };
  using Samples = std::vector<Sample>;

  int add_problem(std::string text);
  void choose_clock();
  Samples place_rows(const Clock& clock);
  Samples place_stamps(const std::vector<RowTime>& rows, Samples samples, const Clock& clock,
                       bool step_back_on_the_wall);
  static std::size_t count_clashes(const Samples& samples);
  static std::size_t count_uneven_steps(const Samples& samples);
  [[nodiscard]] std::string remedy_for_gap(const Periods& periods, Seconds instant) const;
  [[nodiscard]] Samples samples_for(const Periods& periods, Seconds step) const;
  [[nodiscard]] Series cut_numbered(int count) const;
  [[nodiscard]] double checked_value(const Sample& sample, const Sample* previous, const std::string& when) const;

  std::string file_;
  std::string subject_;
  Times times_;
  Samples samples_;
  std::vector<std::string> problems_;
  Seconds usual_step_ = kHour;
};

}  // namespace feedermarket::readers
