#include <algorithm>
#include <cmath>
#include <ranges>
#include <set>

#include "market/settlement/ledger.hpp"
#include "model/limit_names.hpp"
#include "model/period_names.hpp"
#include "present/day/sentences.hpp"
#include "present/study/study.hpp"

namespace feedermarket::studies {

std::string label_of(const ScenarioOutcome& scenario) {
  return joined({scenario.settings.begin(), scenario.settings.end()});
}

std::string extent_of(const StudyOutcome& outcome) {
  std::string text = counted(outcome.days, "day");
  if (!outcome.from.empty())
    text += outcome.days > 1 ? fmt(" from {} to {}", outcome.from, outcome.to) : ", " + outcome.from;
  if (outcome.scenarios.size() > 1) text += ", " + counted(outcome.scenarios.size(), "scenario");
  return outcome.draws > 0 ? text + ", " + counted(outcome.draws, "draw") + " of forecast errors" : text;
}

std::string easing_sentence(const StudyEasing& easing, const std::string& currency) {
  const Cents saving = to_cents(easing.saving);
  std::string text = fmt("Easing {} by {} {} saves {}", limit_in_words(easing.name), rounded(easing.step, 3),
                         easing.unit, in_currency(saving, currency));
  if (const std::string error = fixed(easing.saving_error, 2); error != "0.00")
    text += std::isfinite(easing.saving_error) ? ", give or take " + error : ", with no proven margin";
  if (easing.days_measured == easing.days) return text + ".";
  return text + fmt(", on {} of the {} days that it binds.", rounded(easing.days_measured), rounded(easing.days));
}

std::string where_limits_bind(const StudyOutcome& outcome) {
  std::vector<std::string> numbers;
  std::set<int> binding;
  bool any_failed = false;
  for (const ScenarioOutcome& scenario : outcome.scenarios) {
    if (!scenario.limits.empty()) binding.insert(static_cast<int>(numbers.size()));
    numbers.push_back(std::to_string(numbers.size() + 1));
    any_failed = any_failed || scenario.failed > 0;
  }
  if (binding.empty()) return any_failed ? "No network limit binds on a day that cleared." : "No network limit binds.";
  if (binding.size() == numbers.size()) return "Network limits bind in every scenario.";
  return std::string("Network limits bind in ") + (binding.size() == 1 ? "scenario " : "scenarios ") +
         listed(runs_of_labels(binding, numbers)) + ".";
}

namespace {

constexpr std::size_t kMostRetailersShown = 30;
constexpr std::size_t kMostLimitsShown = 4;

std::string retailers_text(const StudyOutcome& outcome) {
  const std::size_t count = outcome.scenarios[0].retailers.size();
  if (count == 0) return "";
  if (count > kMostRetailersShown) return "yearly_retailers.csv lists the retailers.\n\n";
  return retailer_table(outcome, 1).text() + "\n";
}

std::string limits_text(const StudyOutcome& outcome) {
  const ScenarioOutcome& scenario = outcome.scenarios[0];
  if (scenario.limits.empty()) return paragraph(where_limits_bind(outcome));
  std::vector<std::string> limits;
  limits.reserve(scenario.limits.size());
  for (const StudyLimit& limit : scenario.limits)
    limits.push_back(fmt("{} ({} h)", limit.name, rounded(limit.hours, 4)));
  std::string text = paragraph("Binding limits: " + short_list(limits, kMostLimitsShown) + ".");
  for (const StudyEasing& easing : scenario.easings | std::views::take(kMostLimitsShown)) {
    if (easing.days_measured > 0) text += paragraph(easing_sentence(easing, outcome.currency));
  }
  return text;
}

std::string details_of(const StudyOutcome& outcome, const ScenarioOutcome& scenario) {
  if (scenario.cleared == 0) return "No day cleared.\n";
  const auto money = [&](double amount) { return in_currency(to_cents(amount), outcome.currency); };
  std::string text = retailers_text(outcome);
  if (const std::size_t count = scenario.flexible_parties.size(); count > 0) {
    text += count > kMostRetailersShown ? "yearly_flexible.csv lists the stores and flexible loads.\n\n"
                                        : flexible_table(outcome, 1).text() + "\n";
  }
  text +=
      paragraph(fmt("Over {} hours the total is {}. Loads pay {}, and retailers receive {}.", fixed(scenario.hours, 0),
                    money(scenario.total), money(scenario.loads_pay), money(scenario.retailers_receive)));
  if (scenario.uplift != 0)
    text += paragraph("On top of both, loads pay retailers an uplift of " + money(scenario.uplift) + ".");
  if (scenario.shed_mwh != 0)
    text += paragraph(rounded(scenario.shed_mwh, 4) + " MWh of load or fixed generation is cut.");
  // NaN if some day has no such clearing.
  if (const double without = scenario.loads_pay_without_conditions; std::isfinite(without))
    text += paragraph("With everyone in at the lowest bids, loads would pay " + money(without) + ".");
  if (std::isinf(scenario.gap.least))
    return text + paragraph("No day has a proven bound. days.csv has each day's gap_if_global.") + limits_text(outcome);
  text +=
      paragraph(fmt("{} of {} proven optimal. The gap is {} at the median, {} at the 95th percentile and {} at worst.",
                    scenario.optimal, counted(scenario.cleared, "cleared day"), gap_text(scenario.gap.median),
                    gap_text(scenario.gap.p95), gap_text(scenario.gap.most)));
  return text + limits_text(outcome);
}

}  // namespace
std::string summary_text(const StudyOutcome& outcome) {
  std::string text = paragraph(outcome.name + ": " + extent_of(outcome)) + "\n";
  text += outcome.scenarios.size() == 1 ? details_of(outcome, outcome.scenarios[0])
                                        : scenario_table(outcome).text() + "\n" + paragraph(where_limits_bind(outcome));
  if (outcome.draws > 1) text += "Sums are means over the draws.\n";
  std::int64_t failed = 0;
  for (const ScenarioOutcome& scenario : outcome.scenarios) failed += scenario.failed;
  return failed == 0 ? text : text + fmt("{} failed, which these sums leave out.\n", counted(failed, "day"));
}

}  // namespace feedermarket::studies
