#pragma once

#include "feedermarket/options.hpp"
#include "model/fields.hpp"

// The members of the options, which only Python needs by name.
namespace feedermarket {

template <typename Field>
void for_each_field(Of<GivenBid> /*tag*/, const Field& field) {
  using Record = GivenBid;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(admitted);
  FEEDERMARKET_FIELD(bid);
}

template <typename Field>
void for_each_field(Of<Progress> /*tag*/, const Field& field) {
  using Record = Progress;
  FEEDERMARKET_FIELD(best_total);
  FEEDERMARKET_FIELD(bound);
  FEEDERMARKET_FIELD(work_done);
  FEEDERMARKET_FIELD(clearings);
}

template <typename Field>
void for_each_field(Of<ClearOptions> /*tag*/, const Field& field) {
  using Record = ClearOptions;
  FEEDERMARKET_FIELD(bids);
  FEEDERMARKET_FIELD(given);
  FEEDERMARKET_FIELD(conditions);
  FEEDERMARKET_FIELD(method);
  FEEDERMARKET_FIELD(gap);
  FEEDERMARKET_FIELD(time_limit_seconds);
  FEEDERMARKET_FIELD(effort);
  FEEDERMARKET_FIELD(threads);
}

}  // namespace feedermarket
