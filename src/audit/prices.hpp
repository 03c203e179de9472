#pragma once

#include <span>
#include "audit/checks.hpp"
#include "powerflow/sensitivity.hpp"

namespace feedermarket::audit {

// Whether the prices are multipliers of the dispatch. A MW more at a bus must cost what it changes the root's supply
// by, at the root's two prices, plus what it moves each binding limit by, at that limit's shadow price.

/// A published shadow price, placed on the feeder.
struct Shadow {
  const BindingLimit* published = nullptr;
  int node = 0;
  Margin margin;
  double slack_tolerance = 0;
};

/// Empty if its bus can have no such limit. A line's is left without its margin.
std::optional<Shadow> locate_at_bus(const Audit& audit, const Period& period, const BindingLimit& limit);
void report_no_such_limit(Audit& audit, const BindingLimit& limit);

/// The wholesale prices of active and reactive power, moved by the shadow prices of a substation's limits.
std::complex<double> substation_prices(const Audit& audit, int t, std::span<const Shadow> shadows, int root);

/// What more load at each node does, at those prices and the shadow prices.
struct PriceParts {
  const std::vector<double>& energy;  ///< By root.
  const DemandSensitivity& supply;
  const DemandSensitivity& congestion;
  const DemandSensitivity& voltage;
};

/// Where a line is full at both ends, any split of its shadow price between them is valid. `effects` says for each such
/// line how the prices change if all of it moves to the other end. Returns the shares there that fit the result best.
std::vector<double> shares_at_other_ends(const Audit& audit, int t, const PriceParts& parts,
                                         const std::vector<DemandSensitivity>& effects);

/// Checks the shadow prices, and every node's prices against the parts. Returns the period's largest price.
double check_price_parts(Audit& audit, const Period& period, std::span<const Shadow> shadows, const PriceParts& parts);

}  // namespace feedermarket::audit
