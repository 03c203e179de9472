#pragma once

#include <string>
#include <vector>

#include "read/case/case_file.hpp"

namespace feedermarket::readers {

/// A case that stands for every day of a running market. Its price and its offers are left out or ignored.
class StandingCase {
 public:
  StandingCase(Files& files, const std::string& name, const std::vector<std::string>& overrides);

  /// All but the periods and the series.
  [[nodiscard]] const Case& outline() const { return file_.blank; }
  [[nodiscard]] const std::string& timezone() const { return timezone_; }
  [[nodiscard]] const Clock& clock() const { return clock_; }
  [[nodiscard]] double imbalance_surcharge() const { return file_.invoice_rules.imbalance_surcharge; }
  /// A day that the case's own series cover, on which the clocks do not change.
  [[nodiscard]] Date sample_date() const;

  [[nodiscard]] Periods periods(Date date) const;
  /// The values are not checked yet. `load_scale` is empty if its series misses the day.
  [[nodiscard]] Case day(Date date) const;
  [[nodiscard]] Series network_tariff(Date date) const;

 private:
  void complete(Value& document);
  void drop_offers();

  std::string timezone_;
  bool gives_offers_ = false;
  CaseFile file_;
  Clock clock_;
};

}  // namespace feedermarket::readers
