#pragma once

#include "feedermarket/case.hpp"

namespace feedermarket {

/// The value of a case's series in period t.
inline double at(const Series& series, int t) { return series[series.size() == 1 ? 0 : t]; }

inline double period_hours(const Case& day) { return day.step_minutes / 60; }

inline Series negated(Series series) {
  for (double& value : series) value = -value;
  return series;
}

}  // namespace feedermarket
