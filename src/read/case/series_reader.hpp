#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "read/case/value.hpp"
#include "read/series/weather/weather.hpp"

namespace feedermarket::readers {

/// Where a series of the case gets its values: factor * clamp(times * x + times_abs * |x| + plus, min, max).
struct SeriesRecipe {
  Series fixed;  ///< x, where there is no column.
  std::shared_ptr<const TimedColumn> timed_column;
  double times = 1;
  double times_abs = 0;
  double plus = 0;
  double min = -kNoLimit;
  double max = kNoLimit;
  double factor = 1;
  std::string label;  ///< Its place and key, for messages.

  [[nodiscard]] Series transformed(Series values) const;
};

/// Reads the series of a case, parsing each file and each column once.
class SeriesReader {
 public:
  /// `series` is the case's [series] table.
  SeriesReader(Files& files, const Section& series, Remarks& remarks, Faults& faults);

  /// Without a fallback, the key is required.
  SeriesRecipe read(const Section& section, std::string_view key, const std::optional<Series>& fallback);
  /// A column of some rows of a table such as `time, bus, p_mw`.
  std::shared_ptr<const TimedColumn> add_timed_column(const Table& table, const Times& times, int column,
                                                      std::string subject);
  /// What a section's keys timezone, date_order and stamps say about its file.
  [[nodiscard]] TimeSettings time_settings(const Section& section) const;

  /// A timed_column of `[series] file`, or null.
  std::shared_ptr<const TimedColumn> main_column();
  [[nodiscard]] const std::vector<std::shared_ptr<TimedColumn>>& timed_columns() const { return timed_columns_; }

 private:
  void read_table_form(const Value& value, SeriesRecipe& recipe);
  void remark_on_unit(std::string_view key, const SeriesRecipe& recipe);
  TimedColumn read_timed_column(const std::string& file, const SeriesChoice& choice, const WeatherChoice& weather,
                                bool needs_values);
  std::shared_ptr<const TimedColumn> timed_column(const std::string& file, const SeriesChoice& choice,
                                                  const WeatherChoice& weather, const std::string& identity);
  const SheetPointer& sheet(const std::string& file);

  Files& files_;
  Remarks& remarks_;
  Faults& faults_;
  std::optional<double> step_minutes_;
  std::string main_file_;
  TimeSettings main_settings_;
  std::map<std::string, SheetPointer> sheets_;
  std::map<std::string, std::shared_ptr<const TimedColumn>> known_;
  std::vector<std::shared_ptr<TimedColumn>> timed_columns_;
};

/// Whether a value that may be a number or a series is the second.
bool is_series(const Value& value);

}  // namespace feedermarket::readers
