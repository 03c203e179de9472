#include "model/sheddable.hpp"

namespace feedermarket {

std::vector<Sheddable> list_sheddables(const Day& day) {
  std::vector<Sheddable> all;
  for (int j = 0; day.may_shed() && j < day.feeder.size(); ++j) {
    for (const Sheddable part : {Sheddable{j, false}, Sheddable{j, true}}) {
      bool is_ever_there = false;
      for (int t = 0; t < day.periods() && !is_ever_there; ++t) is_ever_there = part.mw(day, t) != 0;
      if (is_ever_there) all.push_back(part);
    }
  }
  return all;
}

}  // namespace feedermarket
