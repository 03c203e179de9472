#pragma once

#include "feedermarket/case.hpp"

namespace feedermarket {

/// The value of a case's series in period t.
inline double at(const Series& series, int t) { return series[series.size() == 1 ? 0 : t]; }

}  // namespace feedermarket
