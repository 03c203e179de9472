#pragma once

#include "feedermarket/result.hpp"

namespace feedermarket::test {

/// Two hours at a price of 10, written out so that no solver is needed. Buses a, b and c draw 1, 2 and 4 MWh. X, Y and
/// Z each earn 10.004, which rounds to 10.00 alone and to 30.01 together.
inline Result small_result() {
  const Series price{10, 10};
  const Series none{0, 0};
  Result result{.currency = "EUR", .periods = {"2025-06-18T12:00+02:00", "2025-06-18T13:00+02:00"}};
  result.relaxation_exact = {true, true};
  for (const auto& [id, mw] : {std::pair("a", 0.5), {"b", 1.0}, {"c", 2.0}}) {
    result.buses.push_back({.id = id,
                            .load_mw = {mw, mw},
                            .generation_mw = none,
                            .v_pu = {1, 1},
                            .dlmp = price,
                            .dlmp_q = none,
                            .dlmp_energy = price,
                            .dlmp_loss = none,
                            .dlmp_congestion = none,
                            .dlmp_voltage = none});
  }
  for (const char* name : {"X", "Y", "Z"}) {
    result.retailers.push_back({.name = name,
                                .bus = "a",
                                .owner = name,
                                .admitted = true,
                                .bid = {5, 5},
                                .bid_min = {5, 5},
                                .bid_max = {8, 8},
                                .available_mw = {0.5002, 0.5002},
                                .p_mw = {0.5002, 0.5002},
                                .q_mvar = none,
                                .energy_mwh = 1.0004,
                                .available_mwh = 1.0004,
                                .revenue = 10.004});
  }
  result.substation = {.price = price, .p_mw = {1.9994, 1.9994}, .q_mvar = none};
  result.settlement = {
      .loads_pay = 70, .retailers_receive = 30.012, .substation_receives = 39.988, .loads_pay_without_conditions = 70};
  return result;
}

/// The same, but Y needs 20.004 and is paid the missing 10 on the side.
inline Result result_with_uplift() {
  Result result = small_result();
  result.status = Status::made_whole;
  result.retailers[1].required_revenue = 20.004;
  result.retailers[1].uplift = 10;
  result.settlement.uplift = 10;
  return result;
}

}  // namespace feedermarket::test
