#pragma once

#include <vector>

#include "feedermarket/options.hpp"
#include "model/day.hpp"

namespace feedermarket::misdp {

/// What the upper level may choose for one retailer.
struct Choice {
  Series bid_low;  ///< By period.
  Series bid_high;
  bool may_be_in = true;
  bool may_be_out = false;
  bool has_condition = false;
};

/// By retailer, in the case's order. Throws InputError for given bids that do not fit the case.
std::vector<Choice> choices_of(const Day& day, const ClearOptions& options);

}  // namespace feedermarket::misdp
