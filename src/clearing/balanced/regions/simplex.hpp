#pragma once

#include <vector>

namespace feedermarket {

/// weights . x <= most
struct Inequality {
  std::vector<double> weights;
  double most = 0;
};

/// A bound on  gains . x  over all x >= 0 that meet a handful of inequalities. Infinite if there is none, and minus
/// infinity if no x meets them. A proof calls this thousands of times, where a general solver's set-up would cost most.
double most_gain(const std::vector<double>& gains, const std::vector<Inequality>& rows);

}  // namespace feedermarket
