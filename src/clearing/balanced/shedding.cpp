#include "clearing/balanced/shedding.hpp"

#include <cmath>

namespace feedermarket {

bool needs_no_shedding(const Day& day, int t, const solver::Solution& solution) {
  for (int j = 0; j < day.feeder.size(); ++j) {
    for (const Sheddable part : {Sheddable{j, false}, Sheddable{j, true}}) {
      const double saving = solution.price_p[j] * part.mw(day, t) + solution.price_q[j] * part.mvar(day, t);
      if (saving > *day.input.market.lost_load_price * std::abs(part.mw(day, t))) return false;
    }
  }
  return true;
}

}  // namespace feedermarket
