#pragma once

#include <array>
#include <string_view>

#include "feedermarket/compare.hpp"
#include "feedermarket/power.hpp"
#include "output/fields.hpp"

// The names and order of the members of a comparison and of a market's power, as output/fields.hpp has a result's.
namespace feedermarket {

constexpr auto words_of(Strategy /*tag*/) {
  return std::to_array<std::string_view>({"shift_interval", "overstate_condition"});
}

template <typename Field>
void for_each_field(Of<PatternRetailer> /*tag*/, const Field& field) {
  using Record = PatternRetailer;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(admitted);
  FEEDERMARKET_FIELD(energy_mwh);
  FEEDERMARKET_FIELD(available_mwh);
  FEEDERMARKET_FIELD(revenue);
  FEEDERMARKET_FIELD(required_revenue);
  FEEDERMARKET_FIELD(uplift);
}

template <typename Field>
void for_each_field(Of<BidPattern> /*tag*/, const Field& field) {
  using Record = BidPattern;
  FEEDERMARKET_FIELD(bids);
  FEEDERMARKET_FIELD(status);
  FEEDERMARKET_FIELD(total);
  FEEDERMARKET_FIELD(gap);
  FEEDERMARKET_FIELD(loads_pay);
  FEEDERMARKET_FIELD(retailers_receive);
  FEEDERMARKET_FIELD(renewable_share);
  FEEDERMARKET_FIELD(dlmp_min);
  FEEDERMARKET_FIELD(dlmp_mean);
  FEEDERMARKET_FIELD(dlmp_max);
  FEEDERMARKET_FIELD(retailers);
  FEEDERMARKET_FIELD(uplift);
}

template <typename Field>
void for_each_field(Of<Comparison> /*tag*/, const Field& field) {
  using Record = Comparison;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(currency);
  FEEDERMARKET_FIELD(step_minutes);
  FEEDERMARKET_FIELD(periods);
  FEEDERMARKET_FIELD(origin);
  FEEDERMARKET_FIELD(warnings);
  FEEDERMARKET_FIELD(wholesale_price);
  FEEDERMARKET_FIELD(patterns);
  FEEDERMARKET_FIELD(conditions);
}

template <typename Field>
void for_each_field(Of<OwnerPower> /*tag*/, const Field& field) {
  using Record = OwnerPower;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(retailers);
  FEEDERMARKET_FIELD(available_mwh);
  FEEDERMARKET_FIELD(energy_mwh);
  FEEDERMARKET_FIELD(revenue);
  FEEDERMARKET_FIELD(profit);
  FEEDERMARKET_FIELD(rsi);
  FEEDERMARKET_FIELD(local_rsi);
  FEEDERMARKET_FIELD(pivotal_periods);
  FEEDERMARKET_FIELD(undecided_periods);
}

template <typename Field>
void for_each_field(Of<Gain> /*tag*/, const Field& field) {
  using Record = Gain;
  FEEDERMARKET_FIELD(owner);
  FEEDERMARKET_FIELD(deviation_weight);
  FEEDERMARKET_FIELD(strategy);
  FEEDERMARKET_FIELD(retailers);
  FEEDERMARKET_FIELD(amount);
  FEEDERMARKET_FIELD(largest_tried);
  FEEDERMARKET_FIELD(gain);
  FEEDERMARKET_FIELD(cost_to_loads);
  FEEDERMARKET_FIELD(gap);
}

template <typename Field>
void for_each_field(Of<MarketPower> /*tag*/, const Field& field) {
  using Record = MarketPower;
  FEEDERMARKET_FIELD(name);
  FEEDERMARKET_FIELD(currency);
  FEEDERMARKET_FIELD(step_minutes);
  FEEDERMARKET_FIELD(periods);
  FEEDERMARKET_FIELD(origin);
  FEEDERMARKET_FIELD(warnings);
  FEEDERMARKET_FIELD(deviation_weight);
  FEEDERMARKET_FIELD(total);
  FEEDERMARKET_FIELD(loads_pay);
  FEEDERMARKET_FIELD(trials);
  FEEDERMARKET_FIELD(complete);
  FEEDERMARKET_FIELD(hhi_available);
  FEEDERMARKET_FIELD(hhi_sold);
  FEEDERMARKET_FIELD(identical_intervals);
  FEEDERMARKET_FIELD(owners);
  FEEDERMARKET_FIELD(gains);
}

}  // namespace feedermarket
