#pragma once

#include <optional>
#include <tuple>

#include "model/checker.hpp"
#include "model/participants/injector.hpp"
#include "model/reservoir.hpp"

namespace feedermarket {

/// A flexible load takes power within a range, and perhaps a set energy in the day. See kinds.hpp for what each member
/// means.
struct FlexibleLoadKind {
  using Party = FlexibleLoad;
  using Outcome = FlexibleLoadResult;
  static constexpr const char* kName = "flexible_load";
  static constexpr const char* kPlural = "flexible_loads";
  static constexpr auto kParties = &Case::flexible_loads;
  static constexpr auto kOutcomes = &Result::flexible_loads;

  static void check(const FlexibleLoad& load, const Case& day, const Checker& checker);
  static std::vector<Injector> injectors(const FlexibleLoad& load);
  static auto sort_key(const FlexibleLoad& load) { return std::tie(load.name); }
  static std::optional<Reservoir> reservoir(const FlexibleLoad& load, const Case& day);
  static double cost(const FlexibleLoad& load, int t, double supply_mw);
  static void complete(const FlexibleLoad& load, const Case& day, double received, FlexibleLoadResult& outcome);
  static double receives(const FlexibleLoadResult& outcome) { return -outcome.pays; }
};

}  // namespace feedermarket
