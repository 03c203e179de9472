#pragma once

#include <vector>

#include "clearing/balanced/formulation.hpp"

namespace feedermarket {

/// Calls visit(query) for each period, with everyone in.
template <typename Visit>
void for_each_period_at_lowest_bids(const Day& day, const Visit& visit) {
  Admitted admitted;
  for (const Retailer& retailer : day.input.retailers)
    admitted.push_back(static_cast<char>(retailer.admission != Admission::never));
  std::vector<double> bids(day.retailers());
  for (int t = 0; t < day.periods(); ++t) {
    for (int i = 0; i < day.retailers(); ++i) bids[i] = day.bid_min(i, t);
    visit(PeriodQuery{t, bids, &admitted});
  }
}

inline std::vector<solver::Problem> at_lowest_bids(const Formulation& formulation) {
  std::vector<solver::Problem> problems;
  for_each_period_at_lowest_bids(formulation.day(),
                                 [&](const PeriodQuery& query) { formulation.fill(query, problems.emplace_back()); });
  return problems;
}

}  // namespace feedermarket
