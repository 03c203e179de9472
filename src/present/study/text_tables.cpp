#include <algorithm>
#include <cmath>
#include <functional>

#include "model/limit_names.hpp"
#include "model/participants/kinds.hpp"
#include "present/day/sentences.hpp"
#include "present/formats/page.hpp"
#include "present/study/study.hpp"

// A study's tables for people, as the summary prints them and the page shows them.
namespace feedermarket::studies {
namespace {

using Row = std::vector<std::string>;

// Rows of the first `count` scenarios, after a column that numbers them if the study has several.
TextTable by_scenario(const StudyOutcome& outcome, std::size_t count, const std::string& alignment, Row header,
                      const std::function<std::vector<Row>(const ScenarioOutcome&)>& rows_of) {
  const bool several = outcome.scenarios.size() > 1;
  if (several) header.insert(header.begin(), "Scenario");
  TextTable table((several ? "l" : "") + alignment, header);
  for (std::size_t k = 0; k < count; ++k) {
    for (Row& row : rows_of(outcome.scenarios[k])) {
      if (several) row.insert(row.begin(), std::to_string(k + 1));
      table.add(std::move(row));
    }
  }
  return table;
}

bool any_uplift(const StudyOutcome& outcome) {
  return std::ranges::any_of(outcome.scenarios, [](const ScenarioOutcome& scenario) { return scenario.uplift != 0; });
}

// Small feeders and short studies need more decimals.
int decimals_for(const StudyOutcome& outcome, double StudyRetailer::* member, int fewest, int most) {
  double largest = 0;
  for (const ScenarioOutcome& scenario : outcome.scenarios) {
    for (const StudyRetailer& retailer : scenario.retailers) largest = std::max(largest, std::abs(retailer.*member));
  }
  return decimals_to_show(largest, fewest, most);
}

double share_left_out(const ScenarioOutcome& scenario) {
  double share = 0;
  for (const StudyRetailer& retailer : scenario.retailers)
    share += retailer.chance_left_out / static_cast<double>(scenario.retailers.size());
  return share;
}

}  // namespace

std::vector<std::string> swept_values(const ScenarioOutcome& scenario) {
  Row values;
  for (const std::string& setting : scenario.settings) values.push_back(setting.substr(setting.find('=') + 1));
  return values;
}

TextTable scenario_table(const StudyOutcome& outcome) {
  if (outcome.scenarios.empty()) return {"l", {"Scenario"}};
  Row header{"Scenario"};
  for (const std::string& setting : outcome.scenarios.front().settings)
    header.push_back(setting.substr(0, setting.find('=')));
  const std::size_t text_columns = header.size();
  header.insert(header.end(), {"Cleared", "Failed", in_money("Total", outcome.currency), "Loads pay", "Retailers get",
                               "Left out", "Worst gap"});
  if (any_uplift(outcome)) header.emplace_back("Uplift");
  const bool has_stores = std::ranges::any_of(outcome.scenarios, [](const ScenarioOutcome& scenario) {
    return received_by(scenario, StorageKind::kName) != 0;
  });
  if (has_stores) header.emplace_back("Stores get");
  TextTable table(std::string(text_columns, 'l') + std::string(header.size() - text_columns, 'r'), header);
  for (const ScenarioOutcome& scenario : outcome.scenarios) {
    Row row = swept_values(scenario);
    row.insert(row.begin(), std::to_string(table.rows().size()));
    row.insert(row.end(), {std::to_string(scenario.cleared), std::to_string(scenario.failed)});
    if (scenario.cleared > 0) {
      row.insert(row.end(),
                 {fixed(scenario.total, 2), fixed(scenario.loads_pay, 2), fixed(scenario.retailers_receive, 2),
                  percent(share_left_out(scenario)), gap_text(scenario.gap.most)});
      if (any_uplift(outcome)) row.push_back(fixed(scenario.uplift, 2));
      if (has_stores) row.push_back(fixed(received_by(scenario, StorageKind::kName), 2));
    }
    table.add(row);
  }
  return table;
}

TextTable retailer_table(const StudyOutcome& outcome, std::size_t count) {
  const int mwh_decimals = decimals_for(outcome, &StudyRetailer::available_mwh, 1, 4);
  const int money_decimals = decimals_for(outcome, &StudyRetailer::revenue, 0, 2);
  const bool uplift = any_uplift(outcome);
  const bool drawn = outcome.draws > 1;
  Row header{"Retailer",
             "Bus",
             "Sold (MWh)",
             "Unsold: network",
             "Unsold: price",
             "Unsold: left out",
             in_money("Revenue", outcome.currency),
             "Days left out"};
  if (uplift) header.emplace_back("Uplift");
  if (drawn) header.insert(header.end(), {"Chance left out", "Revenue, 5% to 95%"});
  const auto row_of = [&](const StudyRetailer& r) {
    Row row{r.name, r.bus};
    for (const double mwh : {r.energy_mwh, r.curtailed_by_network_mwh, r.curtailed_by_price_mwh, r.left_out_mwh})
      row.push_back(fixed(mwh, mwh_decimals));
    row.push_back(fixed(r.revenue, money_decimals));
    row.push_back(fixed(r.days_left_out, drawn ? 1 : 0));
    if (uplift) row.push_back(fixed(r.uplift, money_decimals));
    if (drawn) {
      row.push_back(percent(r.chance_left_out));
      row.push_back(range_text({r.revenue_over_draws.p5, r.revenue_over_draws.p95}, money_decimals));
    }
    return row;
  };
  return by_scenario(outcome, count, "ll" + std::string(header.size() - 2, 'r'), header, [&](const auto& scenario) {
    std::vector<Row> rows;
    if (scenario.cleared > 0) std::ranges::transform(scenario.retailers, std::back_inserter(rows), row_of);
    return rows;
  });
}

double received_by(const ScenarioOutcome& scenario, std::string_view kind) {
  double sum = 0;
  for (const StudyFlexibleParty& party : scenario.flexible_parties) sum += party.kind == kind ? party.receives : 0;
  return sum;
}

bool has_flexible_parties(const StudyOutcome& outcome) {
  return std::ranges::any_of(outcome.scenarios,
                             [](const ScenarioOutcome& scenario) { return !scenario.flexible_parties.empty(); });
}

TextTable flexible_table(const StudyOutcome& outcome, std::size_t count) {
  const auto row_of = [](const StudyFlexibleParty& party) {
    return Row{party.name,
               party.kind == StorageKind::kName ? "store" : "flexible load",
               party.bus,
               fixed(party.taken_mwh, 3),
               fixed(party.supplied_mwh, 3),
               fixed(party.receives, 2)};
  };
  const Row header{"Name", "Kind", "Bus", "Takes (MWh)", "Gives (MWh)", in_money("Receives", outcome.currency)};
  return by_scenario(outcome, count, "lllrrr", header, [&](const ScenarioOutcome& scenario) {
    std::vector<Row> rows;
    std::ranges::transform(scenario.flexible_parties, std::back_inserter(rows), row_of);
    return rows;
  });
}

TextTable easing_table(const StudyOutcome& outcome, std::size_t count) {
  const Row header{"Limit",
                   "Eased by",
                   in_money("Saves", outcome.currency),
                   "Give or take",
                   in_money("Loads save", outcome.currency),
                   "Days measured"};
  const auto row_of = [](const StudyEasing& easing) {
    const std::string limit = capitalised(limit_in_words(easing.name));
    const std::string days = rounded(easing.days_measured, 4) + " of " + rounded(easing.days, 4);
    if (easing.days_measured == 0) return Row{limit, "", "not measured", "", "", days};
    return Row{limit,
               rounded(easing.step, 3) + " " + easing.unit,
               fixed(easing.saving, 2),
               fixed(easing.saving_error, 2),
               fixed(easing.loads_save, 2),
               days};
  };
  return by_scenario(outcome, count, "lrrrrr", header, [&](const ScenarioOutcome& scenario) {
    std::vector<Row> rows;
    std::ranges::transform(scenario.easings, std::back_inserter(rows), row_of);
    return rows;
  });
}

TextTable limit_table(const StudyOutcome& outcome, std::size_t count) {
  return by_scenario(
      outcome, count, "lrr", {"Limit", "Hours it binds", "Share of the time"}, [](const ScenarioOutcome& scenario) {
        std::vector<Row> rows;
        rows.reserve(scenario.limits.size());
        for (const StudyLimit& limit : scenario.limits) {
          rows.push_back(
              {capitalised(limit_in_words(limit.name)), fixed(limit.hours, 2), percent(limit.hours / scenario.hours)});
        }
        return rows;
      });
}

}  // namespace feedermarket::studies
