#pragma once

#include <optional>
#include <tuple>

#include "model/checker.hpp"
#include "model/participants/injector.hpp"
#include "model/reservoir.hpp"

namespace feedermarket {

/// A store charges and discharges within the energy that it holds. See kinds.hpp for what each member means.
struct StorageKind {
  using Party = Storage;
  using Outcome = StorageResult;
  static constexpr const char* kName = "storage";
  static constexpr const char* kPlural = "storage";
  static constexpr auto kParties = &Case::storage;
  static constexpr auto kOutcomes = &Result::storage;

  static void check(const Storage& store, const Case& day, const Checker& checker);
  static std::vector<Injector> injectors(const Storage& store);
  static auto sort_key(const Storage& store) { return std::tie(store.name); }
  static std::optional<Reservoir> reservoir(const Storage& store, const Case& day);
  static double cost(const Storage& store, int t, double supply_mw);
  static void complete(const Storage& store, const Case& day, double received, StorageResult& outcome);
  static double receives(const StorageResult& outcome) { return outcome.revenue; }
};

// What a store's empty members stand for.
inline const Series& discharge_mw(const Storage& store) {
  return store.discharge_mw.empty() ? store.charge_mw : store.discharge_mw;
}
inline double initial_mwh(const Storage& store) { return store.initial_mwh.value_or(store.capacity_mwh / 2); }
inline double final_mwh(const Storage& store) { return store.final_mwh.value_or(initial_mwh(store)); }

}  // namespace feedermarket
