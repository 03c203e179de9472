#pragma once

#include <gtest/gtest.h>

#include <string>

#include "feedermarket/case.hpp"

namespace feedermarket::testing {

/// A substation "1" and a load of 1 MW and 0.5 MVAr at bus "2", for one hour at a price of 50.
inline Case two_buses(double r_pu = 0.01, double x_pu = 0.02) {
  Case market{.periods = {"12:00"}, .substation = {.price = {50}}};
  market.network.buses = {{.id = "1", .kv = 10, .root_v_pu = 1},
                          {.id = "2", .kv = 10, .load_p_mw = 1, .load_q_mvar = 0.5}};
  market.network.lines = {{"1", "2", r_pu, x_pu}};
  return market;
}

inline Retailer seller(const std::string& name, double capacity_mw, double bid_min, double bid_max,
                       double min_revenue = 0) {
  return {.name = name,
          .bus = "2",
          .capacity_mw = capacity_mw,
          .bid_min = {bid_min},
          .bid_max = {bid_max},
          .min_revenue = min_revenue};
}

/// The message of the `Thrown` that an action must throw.
template <typename Thrown, typename Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const Thrown& error) {
    return error.what();
  }
  ADD_FAILURE() << "nothing was thrown";
  return "";
}

}  // namespace feedermarket::testing
