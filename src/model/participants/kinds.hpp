#pragma once

#include "model/participants/capacitor.hpp"
#include "model/participants/flexible_load.hpp"
#include "model/participants/storage.hpp"

namespace feedermarket {

// The readers, the checks, the lower level, the audit and the tables know of participants other than retailers only
// through these lists. Each calls `visit(Kind{})` for its kinds. A kind has:
//   Party, kParties      its struct in a case, which has a `bus`, and the case's list of them
//   Outcome, kOutcomes   likewise in a result
//   kName, kPlural       its table in a case file, [[kName]], and its list in JSON
//   check(), injectors()
//   sort_key()           an order of its parties that does not depend on the order of the case's rows

/// Those that are dispatched but not paid. They have no name.
template <typename Visit>
void for_each_unpaid_kind(const Visit& visit) {
  visit(CapacitorKind{});
}

/// Those that follow prices and settle at them, without a condition. They have a name, an owner and a source, and:
///   reservoir()          what ties the periods of its first injector together, if anything does
///   cost()               what an hour of supplying so much adds to the objective's flexibility
///   complete()           fills in an outcome whose injectors' series are there
///   receives()           of a complete outcome
template <typename Visit>
void for_each_flexible_kind(const Visit& visit) {
  visit(StorageKind{});
  visit(FlexibleLoadKind{});
}

template <typename Visit>
void for_each_kind(const Visit& visit) {
  for_each_unpaid_kind(visit);
  for_each_flexible_kind(visit);
}

}  // namespace feedermarket
