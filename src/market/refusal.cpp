#include "market/refusal.hpp"

#include <algorithm>
#include <format>

#include "clearing/diagnosis.hpp"
#include "feedermarket/errors.hpp"
#include "model/faults.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostPeriodsExplained = 12;
constexpr const char* kUnstable =
    "the cheapest dispatch lies beyond the limit of voltage stability. Give the lines their ratings, or the retailers "
    "and capacitors their real ranges";

}  // namespace

void refuse_unserved_periods(Clearer& clearer, const Admitted& admitted, const ClearedDay& cleared) {
  const std::vector<std::string>& labels = clearer.day().input.periods;
  std::vector<int> failed;
  for (int t = 0; t < std::ssize(cleared); ++t) {
    if (!cleared[t].report) failed.push_back(t);
  }
  if (failed.empty()) return;
  const Formulation& formulation = clearer.with_all_limits();
  std::vector<Diagnosis> diagnoses(std::min(failed.size(), kMostPeriodsExplained));
  clearer.workers().run(static_cast<int>(diagnoses.size()), [&](int k, int) {
    diagnoses[k] =
        cleared[failed[k]].unstable ? Diagnosis{.text = kUnstable} : diagnose(formulation, failed[k], admitted);
  });

  std::string lines;
  std::vector<std::string> others;
  bool proven = false;
  for (std::size_t k = 0; k < failed.size(); ++k) {
    proven = proven || cleared[failed[k]].bound == kNoLimit ||
             (k < diagnoses.size() && diagnoses[k].cause != Diagnosis::Cause::numerical);
    if (k < diagnoses.size()) {
      lines += std::format("\n  {}: {}", labels[failed[k]], diagnoses[k].text);
    } else {
      others.push_back(labels[failed[k]]);
    }
  }
  if (!others.empty()) lines += "\n  and also " + short_list(others, 100);
  const std::string count =
      std::format("{} of {} period{}", failed.size(), labels.size(), labels.size() > 1 ? "s" : "");
  if (proven)
    throw InfeasibleError(
        std::format("no clearing exists in {}; ease a limit, lower the load or add supply:{}", count, lines));
  throw SolveError(std::format("no clearing was found in {}:{}", count, lines));
}

void refuse_unpaid_retailers(Workbench& bench) {
  const Rules& rules = bench.rules;
  const Plan lowest{rules.eligible, bench.at_lowest_bids(rules.eligible)};
  std::vector<int> unpaid = falling_short(rules, lowest);
  const auto is_optional = [&](int i) { return rules.optional[i] != 0; };
  const bool needed = std::ranges::all_of(unpaid, is_optional);
  if (!needed) std::erase_if(unpaid, is_optional);
  std::vector<std::string> named;
  named.reserve(unpaid.size());
  for (const int i : unpaid) {
    named.push_back(std::format("{} falls {:.6g} short of its condition", rules.day.input.retailers[i].name,
                                shortfall(rules, lowest.columns, i)));
  }
  const std::string who = needed ? "a retailer that the feeder cannot do without" : "a retailer that must be admitted";
  const std::string detail = std::format(
      "at the {} bids, {}. Lower the condition{}, let loads pay the rest by setting market.uplift_max, or clear "
      "without conditions",
      rules.bids_are_free ? "lowest" : "fixed", short_list(named), needed ? "" : ", let it be left out");
  if (bench.bound() == kNoLimit)
    throw InfeasibleError(std::format("no clearing exists: {} cannot be paid; {}", who, detail));
  throw SolveError(std::format("no clearing was found{}, though none is ruled out: no bids that were tried pay {}; {}",
                               bench.interrupted() ? " in the time given" : "", who, detail));
}

}  // namespace feedermarket
