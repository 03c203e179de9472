// Whether the search, run again, comes to the published result.
#include <algorithm>

#include "audit/trial.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket::audit {
namespace {

void check_same_outcome(Audit& audit, const Result& again, double tolerance) {
  const Objective& published = audit.result.objective;
  constexpr const char* kExcuse = "; only a search that was cut short by a time limit or Ctrl-C may differ so";
  const bool same_total = std::abs(published.total - again.objective.total) <= tolerance;
  audit.findings.require({Check::money, "another total"}, same_total, [&] {
    return "objective.total is " + number(published.total) + ", but the search, run again, finds " +
           number(again.objective.total) + kExcuse;
  });
  for (int i = 0; same_total && i < audit.day.retailers(); ++i) {
    const bool admitted = audit.result.retailers[i].admitted;
    audit.findings.require({Check::conditions, "another admission"}, admitted == again.retailers[i].admitted, [&] {
      return audit.retailer(i) + (admitted ? " is admitted" : " is left out") +
             ", but not when the search is run again" + kExcuse;
    });
  }
}

}  // namespace

bool check_by_rerun(Audit& audit) {
  Result again;
  try {
    again = search_again(audit);
  } catch (const InfeasibleError& error) {
    audit.findings.require({Check::conditions, "no clearing"}, false, [&] {
      return "the search, run again, finds that no clearing exists: " + std::string(error.what());
    });
    return false;
  }
  const Figures figures(audit, again);
  const double tolerance = kTotalTolerance * std::max(1.0, figures.gross);
  const double bound = audit.result.objective.bound;
  const bool pays_everyone = again.status == Status::optimal || again.status == Status::feasible;
  if (pays_everyone || !audit.result.inputs.conditions) {
    audit.findings.at_most({Check::money, "a lower total"}, bound - again.objective.total, tolerance, [&] {
      return "objective.bound " + number(bound) + " is false: the search, run again, finds a total of " +
             number(again.objective.total);
    });
  }
  const bool proves_bound = again.objective.bound >= bound - tolerance;
  if (!is_same_engine(audit, again)) {
    audit.checked.push_back("The search, run again by another release or machine, finds a total of " +
                            number(again.objective.total) + (proves_bound ? " and proves the bound." : "."));
    return proves_bound;
  }
  audit.findings.require({Check::money, "an unproven bound"}, proves_bound, [&] {
    return "objective.bound is " + number(bound) + ", but the search, run again, proves only " +
           number(again.objective.bound);
  });
  // The MISDP takes only its bound from the search.
  const bool searched = audit.result.method == Method::search;
  if (searched) check_same_outcome(audit, again, tolerance);
  audit.checked.emplace_back(searched
                                 ? "The search, run again, finds the same total and admissions, and proves the bound."
                                 : "The search, run again, proves the bound.");
  return true;
}

}  // namespace feedermarket::audit
