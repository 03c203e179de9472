#include <algorithm>

#include "report/page.hpp"
#include "study/results.hpp"

namespace feedermarket {
namespace studies {

std::string label_of(const ScenarioOutcome& scenario) {
  return io::joined({scenario.settings.begin(), scenario.settings.end()});
}

std::string extent_of(const StudyOutcome& outcome) {
  std::string text = counted(outcome.days, "day");
  if (!outcome.from.empty())
    text += outcome.days > 1 ? io::fmt(" from {} to {}", outcome.from, outcome.to) : ", " + outcome.from;
  if (outcome.scenarios.size() > 1) text += ", " + counted(outcome.scenarios.size(), "scenario");
  return outcome.draws > 0 ? text + ", " + counted(outcome.draws, "draw") + " of forecast errors" : text;
}

TextTable scenario_table(const StudyOutcome& outcome) {
  TextTable table("lrrrrrrr", {"Scenario", "Cleared", "Failed", in_money("Total", outcome.currency), "Loads pay",
                               "Retailers get", "Left out", "Worst gap"});
  for (const ScenarioOutcome& scenario : outcome.scenarios) {
    double chance = 0;
    for (const StudyRetailer& retailer : scenario.retailers)
      chance += retailer.chance_left_out / static_cast<double>(scenario.retailers.size());
    table.add({io::fmt("{} {}", table.rows().size(), label_of(scenario)), std::to_string(scenario.cleared),
               std::to_string(scenario.failed), fixed(scenario.total, 0), fixed(scenario.loads_pay, 0),
               fixed(scenario.retailers_receive, 0), percent(chance), gap_text(scenario.gap.most)});
  }
  return table;
}

TextTable retailer_table(const StudyOutcome& outcome, const ScenarioOutcome& scenario) {
  std::vector<std::string> header{
      "Retailer", "Bus", "Sold (MWh)", "Curtailed", in_money("Revenue", outcome.currency), "Days left out", "Chance"};
  if (outcome.draws > 1) header.emplace_back("Revenue, 5% to 95%");
  TextTable table("ll" + std::string(header.size() - 2, 'r'), header);
  for (const StudyRetailer& r : scenario.retailers) {
    std::vector<std::string> row{r.name,
                                 r.bus,
                                 fixed(r.energy_mwh, 1),
                                 r.available_mwh > 0 ? percent(std::max(1 - r.energy_mwh / r.available_mwh, 0.0)) : "-",
                                 fixed(r.revenue, 0),
                                 fixed(r.days_left_out, outcome.draws > 1 ? 1 : 0),
                                 percent(r.chance_left_out)};
    if (outcome.draws > 1)
      row.push_back(fixed(r.revenue_over_draws.p5, 0) + " to " + fixed(r.revenue_over_draws.p95, 0));
    table.add(row);
  }
  return table;
}

namespace {

constexpr std::size_t kMostRetailersShown = 30;

std::string details_of(const StudyOutcome& outcome, const ScenarioOutcome& scenario) {
  if (scenario.cleared == 0) return "No day cleared.\n";
  const auto money = [&](double amount) {
    return fixed(amount, 0) + (outcome.currency.empty() ? "" : " " + outcome.currency);
  };
  std::string text = scenario.retailers.size() > kMostRetailersShown ? "yearly_retailers.csv lists the retailers.\n\n"
                     : scenario.retailers.empty()                    ? ""
                                                                     : retailer_table(outcome, scenario).text() + "\n";
  text += paragraph(io::fmt(
      "Over {} hours the total is {}. Loads pay {}, against {} without the conditions, and retailers receive {}.",
      fixed(scenario.hours, 0), money(scenario.total), money(scenario.loads_pay),
      money(scenario.loads_pay_without_conditions), money(scenario.retailers_receive)));
  text += paragraph(
      io::fmt("{} of {} proven optimal. The gap is {} at the median, {} at the 95th percentile and {} at worst.",
              scenario.optimal, counted(scenario.cleared, "cleared day"), gap_text(scenario.gap.median),
              gap_text(scenario.gap.p95), gap_text(scenario.gap.most)));
  std::vector<std::string> limits;
  limits.reserve(scenario.limits.size());
  for (const StudyLimit& limit : scenario.limits)
    limits.push_back(io::fmt("{} ({} h)", limit.name, rounded(limit.hours, 4)));
  return text +
         paragraph(limits.empty() ? "No network limit binds." : "Binding limits: " + short_list(limits, 4) + ".");
}

}  // namespace
}  // namespace studies

std::string summary(const StudyOutcome& outcome) {
  std::string text = paragraph(printable(outcome.name) + ": " + studies::extent_of(outcome)) + "\n";
  text += outcome.scenarios.size() == 1 ? studies::details_of(outcome, outcome.scenarios[0])
                                        : studies::scenario_table(outcome).text();
  if (outcome.draws > 1) text += "Sums are means over the draws.\n";
  std::int64_t failed = 0;
  for (const ScenarioOutcome& scenario : outcome.scenarios) failed += scenario.failed;
  return failed == 0 ? text : text + io::fmt("{} failed, which these sums leave out.\n", counted(failed, "day"));
}

}  // namespace feedermarket
