#pragma once

#include <optional>
#include <vector>

#include "audit/checks.hpp"

// Other clearings of the audited day. This is the only part of the audit that uses the engine, and it does so as any
// user could: by clearing the case with options.
namespace feedermarket::audit {

/// Every retailer's bids and admission, in the case's order.
using Choice = std::vector<GivenBid>;

/// What a clearing costs and earns, period by period. Periods of two clearings with the same admissions can be mixed,
/// unless reservoirs tie them together.
struct Figures {
  Series cost;                 ///< By period: its part of the total.
  std::vector<Series> margin;  ///< By retailer and period: revenue less what `min_unit_revenue` asks.
  std::vector<bool> bound_by_condition;
  double gross = 0;  ///< The sum of the sizes of the total's terms.

  Figures(const Audit& audit, const Result& result);
  [[nodiscard]] double total() const;
  /// What an admitted retailer with a condition earns beyond it.
  [[nodiscard]] double spare(const Day& day, int i) const;
  /// Exactly, without the tolerance that a published result gets: only such a clearing can disprove anything.
  [[nodiscard]] bool pays_everyone(const Day& day) const;
};

struct Trial {
  Result result;
  Figures figures;
};

/// The published bids and admissions.
Choice published_choice(const Audit& audit);

/// Clears the day at a choice, whatever its conditions say. Empty if it does not clear, and noted as taken on
/// trust if the engine could not tell.
std::optional<Trial> try_choice(Audit& audit, const Choice& choice);

/// The whole search again, with the options that the result records. Throws as clear() does.
Result search_again(const Audit& audit);

/// Whether the engine would now repeat the result's arithmetic to the last digit.
bool is_same_engine(const Audit& audit, const Result& cleared_now);

/// Throws SolveError if the caller has asked the audit to stop.
void check_goes_on(const Audit& audit);

}  // namespace feedermarket::audit
