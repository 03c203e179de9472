#pragma once

#include "model/participants/capacitor.hpp"

namespace feedermarket {

/// Calls `visit(Kind{})` for each kind of participant that is dispatched but not paid. The readers, the checks, the
/// lower level, the audit, the MISDP and the tables know of these kinds only through this list. A kind has:
///   Party, kParties      its struct in a case, which has a `bus`, and the case's list of them
///   Outcome, kOutcomes   likewise in a result
///   kName, kPlural       its table in a case file, [[kName]], and its list in JSON
///   check(), injectors()
///   sort_key()           an order of its parties that does not depend on the order of the case's rows
template <typename Visit>
void for_each_unpaid_kind(const Visit& visit) {
  visit(CapacitorKind{});
}

}  // namespace feedermarket
