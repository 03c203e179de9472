#pragma once

#include <tuple>

#include "model/checker.hpp"
#include "model/participants/injector.hpp"

namespace feedermarket {

/// A capacitor supplies reactive power, and is not paid. See kinds.hpp for what each member means.
struct CapacitorKind {
  using Party = Capacitor;
  using Outcome = CapacitorResult;
  static constexpr const char* kName = "capacitor";
  static constexpr const char* kPlural = "capacitors";
  static constexpr auto kParties = &Case::capacitors;
  static constexpr auto kOutcomes = &Result::capacitors;

  static void check(const Capacitor& capacitor, const Case& /*day*/, const Checker& checker) {
    checker.series("q_max_mvar", capacitor.q_max_mvar, kNotNegative);
  }

  static std::vector<Injector> injectors(const Capacitor& capacitor) {
    return {{.power = Power::reactive,
             .low = {0},
             .high = capacitor.q_max_mvar,
             .output_in = [](Result& result, int row) -> Series& { return result.capacitors[row].q_mvar; },
             .output_name = "the capacitor's q_mvar"}};
  }

  static auto sort_key(const Capacitor& capacitor) { return std::tie(capacitor.bus, capacitor.q_max_mvar); }
};

}  // namespace feedermarket
