#pragma once

#include <vector>

#include "clearing/formulation.hpp"

namespace feedermarket {

/// A set of choices for one period: a range of bids for each retailer, and who is surely and who is possibly admitted.
struct Box {
  int period = 0;
  std::vector<double> low;
  std::vector<double> high;
  Admitted surely;
  Admitted possibly;

  [[nodiscard]] std::vector<double> middle() const {
    std::vector<double> bids(low.size());
    for (std::size_t i = 0; i < bids.size(); ++i) bids[i] = low[i] + (high[i] - low[i]) / 2;
    return bids;
  }
};

}  // namespace feedermarket
