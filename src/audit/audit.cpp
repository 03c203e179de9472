#include "audit/audit.hpp"

#include <algorithm>

#include "audit/checks.hpp"
#include "model/option_checks.hpp"

namespace feedermarket::audit {
namespace {

// The first release wrote neither a result's case nor a line's loading.
bool is_of_first_release(const Result& result) {
  return !result.cleared_case &&
         std::ranges::all_of(result.lines, [](const LineResult& line) { return line.loading_percent.empty(); });
}

// Whether the first release, which left charging out of a rating, cleared another market than this one would.
bool was_rated_otherwise(const Audit& audit) {
  return audit.of_first_release && std::ranges::any_of(audit.ratings_in(0), [&](const std::vector<Rating>& of_node) {
           return std::ranges::any_of(of_node, [&](const Rating& rating) {
             const Line& line = audit.day.input.network.lines[rating.line];
             return line.g_pu != 0 || line.b_pu != 0;
           });
         });
}

void check_periods(Audit& audit) {
  const Day& day = audit.day;
  std::vector<Binding> binding(day.periods());
  for (const BindingLimit& limit : audit.result.binding_limits) binding[limit.period].push_back(&limit);
  for (int t = 0; t < day.periods(); ++t)
    (day.is_unbalanced() ? check_unbalanced_period : check_balanced_period)(audit, t, binding[t]);
}

void check_without_engine(Audit& audit) {
  check_inputs(audit);
  check_bids(audit);
  check_periods(audit);
  check_schedules(audit);
  check_conditions(audit);
  check_money(audit);
  audit.checked = {
      "The result repeats the case's periods, parties, loads, offers and wholesale prices.",
      "A power flow at the published dispatch gives the published voltages, flows and loadings, within every limit.",
      "Every bid is within its interval.",
      "The prices and their parts follow from the network, and at them each party supplies what it would choose.",
      "Admissions, reasons, revenue conditions and uplift follow the rules.",
      "Revenues, the settlement, the total, the gap and the status add up."};
  if (!audit.result.storage.empty() || !audit.result.flexible_loads.empty()) {
    audit.checked.emplace_back(
        "Each store and flexible load keeps to its energy and never goes both ways. At the prices, its owner would "
        "choose its schedule.");
  }
  if (audit.day.may_shed())
    audit.checked.emplace_back(
        "Load and generation are cut where, and only where, that is worth the price of lost load.");
  if (std::ranges::count(audit.result.relaxation_exact, false) > 0) {
    audit.trusted.emplace_back("That the periods whose relaxation is not exact are minima, and not just stationary.");
  }
  if (audit.day.is_unbalanced()) {
    audit.trusted.emplace_back("The certificates of the periods that are marked exact, and gap_if_global.");
  }
  if (audit.result.misdp) audit.trusted.emplace_back("The MISDP's own figures, and its choice of bids.");
}

void check_with_engine(Audit& audit) {
  if (was_rated_otherwise(audit)) {
    audit.trusted.emplace_back(
        "The bound, the operator's choices and loads_pay_without_conditions. The first release cleared this day, and "
        "did not count charging against a rating; its limits were checked by that rule.");
    return;
  }
  check_choices(audit);
  if (audit.market_case.taps == Taps::scheduled) check_tap_steps(audit);
  if (!audit.findings.empty() || (audit.options.rerun && check_by_rerun(audit))) return;
  if (audit.result.inputs.bids == Bids::given || std::isinf(audit.result.objective.bound)) return;
  audit.trusted.push_back(std::string("The proof of the bound, beyond the clearings tried here.") +
                          (audit.options.rerun ? "" : " --rerun repeats the search."));
}

}  // namespace

AuditReport audit_day(const Case& market_case, const Result& result, const AuditOptions& options,
                      const Engine& engine) {
  check_threads(options.threads);
  Findings findings;
  std::optional<Case> tapped;
  if (market_case.taps == Taps::scheduled) tapped = with_published_taps(market_case, result, findings);
  const Day day(tapped ? *tapped : market_case);
  Audit audit{market_case, day, result, options, engine, is_of_first_release(result), std::move(findings)};
  audit.ratings.resize(day.states());
  for (int t = 0; t < day.periods() && !day.is_unbalanced(); ++t) {
    auto& ratings = audit.ratings[day.state_in(t)];
    if (ratings.empty()) ratings = list_ratings(day, t, audit.of_first_release ? Charging::ignored : Charging::counts);
  }
  check_same_day(audit);
  if (check_layout(audit)) check_without_engine(audit);
  // Other clearings say nothing about a result that is no clearing itself.
  if (audit.findings.empty()) check_with_engine(audit);
  if (!audit.findings.empty()) return {.faults = audit.findings.faults()};
  return {.checked = std::move(audit.checked), .trusted = std::move(audit.trusted)};
}

}  // namespace feedermarket::audit
