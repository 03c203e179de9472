#include "market/refusal.hpp"

#include <algorithm>

#include "base/faults.hpp"
#include "feedermarket/errors.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostPeriodsExplained = 12;
constexpr std::size_t kMostPeriodsNamed = 100;

const char* no_clearing(const SearchState& search) {
  return search.lower_level.proves_bounds() ? "no clearing exists" : "no clearing was found";
}

}  // namespace

void refuse_unserved_periods(SearchState& search, const Admitted& admitted, const ClearedDay& cleared) {
  const std::vector<std::string>& labels = search.rules.day.input.periods;
  std::vector<int> failed;
  for (int t = 0; t < std::ssize(cleared); ++t) {
    if (!cleared[t].report && !cleared[t].is_blameless) failed.push_back(t);
  }
  if (failed.empty()) return;

  std::vector<Diagnosis> diagnoses(std::min(failed.size(), kMostPeriodsExplained));
  search.workers.run(static_cast<int>(diagnoses.size()), [&](int k, int) {
    const ClearedPeriod& period = cleared[failed[k]];
    diagnoses[k] = period.diagnosis ? *period.diagnosis : search.lower_level.diagnose(failed[k], admitted, period);
  });

  std::string lines;
  std::vector<std::string> others;
  bool proven = false;
  for (std::size_t k = 0; k < failed.size(); ++k) {
    proven = proven || cleared[failed[k]].bound == kNoLimit ||
             (k < diagnoses.size() && diagnoses[k].cause != Diagnosis::Cause::numerical);
    if (k < diagnoses.size()) {
      lines += fmt("\n  {}: {}", labels[failed[k]], diagnoses[k].text);
    } else {
      others.push_back(labels[failed[k]]);
    }
  }
  if (!others.empty()) lines += "\n  and also " + short_list(others, kMostPeriodsNamed);
  const std::string count = fmt("{} of {} period{}", failed.size(), labels.size(), labels.size() > 1 ? "s" : "");
  const char* remedy = search.rules.day.may_shed()
                           ? "ease a limit or add supply"
                           : "ease a limit, lower the load, add supply or set market.lost_load_price";
  if (proven) throw InfeasibleError(fmt("{} in {}; {}:{}", no_clearing(search), count, remedy, lines));
  throw SolveError(fmt("no clearing was found in {}:{}", count, lines));
}

void refuse_unpaid_retailers(SearchState& search) {
  const Rules& rules = search.rules;
  const Plan lowest{rules.eligible, search.at_lowest_bids(rules.eligible)};
  std::vector<int> unpaid = falling_short(rules, lowest);
  const auto is_optional = [&](int i) { return rules.optional[i] != 0; };
  const bool needed = std::ranges::all_of(unpaid, is_optional);
  if (!needed) std::erase_if(unpaid, is_optional);
  std::vector<std::string> named;
  named.reserve(unpaid.size());
  for (const int i : unpaid) {
    named.push_back(fmt("{} falls {:.6g} short of its condition", rules.day.input.retailers[i].name,
                        shortfall(rules, lowest.columns, i)));
  }
  const std::string who = needed ? "a retailer that the feeder cannot do without" : "a retailer that must be admitted";
  const std::string detail =
      fmt("at the {} bids, {}. Lower the condition{}, let loads pay the rest by setting market.uplift_max, or clear "
          "without conditions",
          rules.bids_are_free ? "lowest" : "fixed", short_list(named), needed ? "" : ", let it be left out");
  if (search.bound() == kNoLimit)
    throw InfeasibleError(fmt("{}: {} cannot be paid; {}", no_clearing(search), who, detail));
  throw SolveError(fmt("no clearing was found{}, though none is ruled out: no bids that were tried pay {}; {}",
                       search.interrupted() ? " in the time given" : "", who, detail));
}

}  // namespace feedermarket
