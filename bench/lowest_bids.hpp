#pragma once

#include <vector>

#include "clearing/balanced/formulation.hpp"

namespace feedermarket {

/// Each period's problem with everyone in at the lowest bids.
inline std::vector<solver::Problem> at_lowest_bids(const Formulation& formulation) {
  const Day& day = formulation.day();
  std::vector<solver::Problem> problems(day.periods());
  for (int t = 0; t < day.periods(); ++t) {
    std::vector<double> bids;
    Admitted admitted;
    for (int i = 0; i < day.retailers(); ++i) {
      bids.push_back(day.bid_min(i, t));
      admitted.push_back(static_cast<char>(day.input.retailers[i].admission != Admission::never));
    }
    formulation.fill(t, bids, admitted, problems[t]);
  }
  return problems;
}

}  // namespace feedermarket
