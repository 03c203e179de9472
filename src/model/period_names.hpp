#pragma once

#include <set>
#include <string>
#include <vector>

#include "feedermarket/result.hpp"

namespace feedermarket {

/// Each unbroken run of `indices`, by its first and last label: "3", "7 to 9".
std::vector<std::string> runs_of_labels(const std::set<int>& indices, const std::vector<std::string>& labels);

/// A day's periods as people say them. Time stamps within one day lose their date and zone, which are said once.
class PeriodNames {
 public:
  PeriodNames(const std::vector<std::string>& periods, double step_minutes);
  explicit PeriodNames(const Result& result) : PeriodNames(result.periods, result.step_minutes) {}

  /// "13:00". A time that the clock shows twice keeps its offset: "02:00+01:00". Other labels stay as they are.
  [[nodiscard]] const std::vector<std::string>& labels() const { return labels_; }
  /// Whether the labels are times of one day.
  [[nodiscard]] bool by_the_clock() const { return !end_of_last_.empty(); }
  /// What to call them on an axis or above a column: "Time" or "Period".
  [[nodiscard]] std::string title() const { return by_the_clock() ? "Time" : "Period"; }
  /// The date that all periods share, or empty.
  [[nodiscard]] const std::string& date() const { return date_; }
  /// "UTC+02:00", or "UTC+02:00, then UTC+01:00" where the clock changes. Empty if the stamps name no zone.
  [[nodiscard]] const std::string& zone() const { return zone_; }

  /// Each unbroken run of `periods`. By the clock it ends when its last period does: "09:00 to 17:00".
  [[nodiscard]] std::vector<std::string> runs(const std::set<int>& periods) const;
  /// To end a sentence: "from 01:00 to 04:00 and 09:00 to 17:00", "in periods 2 to 4" or "all day".
  [[nodiscard]] std::string when(const std::set<int>& periods) const;

 private:
  std::vector<std::string> labels_;
  std::string date_;
  std::string zone_;
  std::string end_of_last_;  ///< Empty unless the labels are times of day.
  bool whole_day_ = false;
};

}  // namespace feedermarket
