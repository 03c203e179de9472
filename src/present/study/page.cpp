#include "present/formats/page.hpp"

#include <algorithm>
#include <cmath>

#include "base/faults.hpp"
#include "present/day/sentences.hpp"
#include "present/study/study.hpp"

namespace feedermarket::studies {
namespace {

// As many lines as there are colours.
constexpr std::size_t kMostScenariosDrawn = 9;
constexpr std::size_t kMostBars = 24;
constexpr std::size_t kMostRows = 5'000;

// Each day's figures, as means over the draws that cleared. NaN for a day on which none did.
struct DailyFigures {
  Series load_price;
  Series wholesale_price;
  Series retailers_receive;
  Series left_out;
  Series gap_percent;
};

DailyFigures daily_figures(const Finished& study, std::int64_t scenario) {
  const Series zeros(study.plan.days());
  DailyFigures days{zeros, zeros, zeros, zeros, zeros};
  Series cleared = zeros;
  std::int64_t seen = 0;
  study.each_of(scenario, [&](const Run& /*run*/, const DayRecord& record) {
    const std::int64_t day = seen++ / study.plan.draws_per_day();
    if (!record.cleared()) return;
    const DayFigures& figures = record.figures;
    ++cleared[day];
    days.load_price[day] += figures.settlement.loads_pay / figures.load_mwh;
    days.wholesale_price[day] += figures.wholesale_price_hours / figures.hours;
    days.retailers_receive[day] += figures.settlement.retailers_receive;
    days.left_out[day] += static_cast<double>(std::ranges::count(record.retailers, false, &RetailerDay::admitted));
    days.gap_percent[day] += std::isfinite(figures.objective.gap) ? 100 * figures.objective.gap : NAN;
  });
  for (Series* sums :
       {&days.load_price, &days.wholesale_price, &days.retailers_receive, &days.left_out, &days.gap_percent}) {
    for (std::size_t day = 0; day < cleared.size(); ++day)
      (*sums)[day] = cleared[day] > 0 ? (*sums)[day] / cleared[day] : NAN;
  }
  return days;
}

// The wholesale price that all these scenarios share, or nothing if they differ on some day.
std::optional<Series> shared_wholesale_price(const std::vector<DailyFigures>& scenarios) {
  Series shared = scenarios.front().wholesale_price;
  for (const DailyFigures& scenario : scenarios) {
    for (std::size_t day = 0; day < shared.size(); ++day) {
      const double own = scenario.wholesale_price[day];
      if (std::isnan(shared[day])) shared[day] = own;
      if (!std::isnan(own) && own != shared[day]) return std::nullopt;
    }
  }
  return shared;
}

std::string numbered(const StudyOutcome& outcome, std::size_t scenario) {
  return fmt("Scenario {} ({})", scenario + 1, short_list(swept_values(outcome.scenarios[scenario])));
}

void say_if_partial(Page& page, const StudyOutcome& outcome, std::size_t shown, std::string_view what,
                    std::string_view file) {
  if (shown == outcome.scenarios.size()) return;
  page.text(
      fmt("{} only the first {} of the {} scenarios. {} has them all.", what, shown, outcome.scenarios.size(), file));
}

// How many scenarios fit a table that has a row for each of their `rows`. The first always does.
template <typename Row>
std::size_t scenarios_listed(const StudyOutcome& outcome, std::vector<Row> ScenarioOutcome::* rows) {
  std::size_t total = 0;
  for (std::size_t k = 0; k < outcome.scenarios.size(); ++k) {
    total += (outcome.scenarios[k].*rows).size();
    if (k > 0 && total > kMostRows) return k;
  }
  return outcome.scenarios.size();
}

void add_days(Page& page, const Finished& study, const StudyOutcome& outcome) {
  std::vector<DailyFigures> drawn;
  while (drawn.size() < std::min(outcome.scenarios.size(), kMostScenariosDrawn))
    drawn.push_back(daily_figures(study, std::ssize(drawn)));
  const bool several = outcome.scenarios.size() > 1;
  const auto chart = [&](const std::string& title, const std::string& y_title, Series DailyFigures::* figure) {
    Chart made{.title = title, .x_title = "Day", .y_title = y_title};
    for (std::int64_t day = 0; day < outcome.days; ++day)
      made.labels.push_back(date_text(study.plan.run(day * study.plan.draws_per_day())));
    for (std::size_t k = 0; k < drawn.size(); ++k)
      made.traces.push_back({several ? fmt("Scenario {}", k + 1) : title, drawn[k].*figure});
    return made;
  };
  page.section("Day by day");
  say_if_partial(page, outcome, drawn.size(), "These charts draw", "days.csv");
  if (several) page.hint("Where scenarios agree, one line hides another. Point at a chart to read its values.");
  const std::string price_title = per_mwh("Price", outcome.currency);
  Chart prices = chart("Price that loads pay", price_title, &DailyFigures::load_price);
  const std::optional<Series> wholesale = shared_wholesale_price(drawn);
  if (wholesale) prices.traces.push_back({"Mean wholesale price", *wholesale, Mark::dashed, Colour::black});
  page.chart(prices);
  if (!wholesale) page.chart(chart("Mean wholesale price", price_title, &DailyFigures::wholesale_price));
  page.chart(chart("Paid to retailers", in_money("Revenue", outcome.currency), &DailyFigures::retailers_receive));
  page.chart(chart("Left out", "Retailers", &DailyFigures::left_out));
  const auto has_a_bound = [](const ScenarioOutcome& scenario) { return std::isfinite(scenario.gap.least); };
  if (std::ranges::any_of(outcome.scenarios, has_a_bound))
    page.chart(chart("Proven gap", "Gap (%)", &DailyFigures::gap_percent));
}

// What the bars compare: the retailers of a single scenario, or else the scenarios, each as its retailers' sum.
std::vector<StudyRetailer> bar_rows(const StudyOutcome& outcome) {
  if (outcome.scenarios.size() == 1) return outcome.scenarios[0].retailers;
  std::vector<StudyRetailer> rows;
  for (std::size_t k = 0; k < outcome.scenarios.size(); ++k) {
    if (outcome.scenarios[k].cleared == 0) continue;
    StudyRetailer& sum = rows.emplace_back(StudyRetailer{.name = numbered(outcome, k)});
    for (const StudyRetailer& retailer : outcome.scenarios[k].retailers) {
      sum.revenue += retailer.revenue;
      sum.curtailed_by_network_mwh += retailer.curtailed_by_network_mwh;
      sum.curtailed_by_price_mwh += retailer.curtailed_by_price_mwh;
      sum.left_out_mwh += retailer.left_out_mwh;
    }
  }
  return rows;
}

void add_retailer_bars(Page& page, const StudyOutcome& outcome) {
  const std::vector<StudyRetailer> rows = bar_rows(outcome);
  if (rows.size() > kMostBars) return;
  Bars revenue{.title = in_money("Revenue", outcome.currency), .traces = {{.label = "Revenue"}}};
  Bars unsold{.title = "Energy not sold, by cause (MWh)",
              .traces = {{.label = "The network", .colour = Colour::vermilion},
                         {.label = "The price", .colour = Colour::sky},
                         {.label = "Left out", .colour = Colour::grey}}};
  for (const StudyRetailer& row : rows) {
    revenue.labels.push_back(row.name);
    revenue.traces[0].values.push_back(row.revenue);
    unsold.traces[0].values.push_back(row.curtailed_by_network_mwh);
    unsold.traces[1].values.push_back(row.curtailed_by_price_mwh);
    unsold.traces[2].values.push_back(row.left_out_mwh);
  }
  unsold.labels = revenue.labels;
  page.bars(revenue);
  page.bars(unsold);
}

void add_retailers(Page& page, const StudyOutcome& outcome) {
  page.section("Retailers");
  page.hint(
      "Energy that was available and not sold has one of three causes. The network: its bid was below the price of "
      "imports, but a limit held it back. The price: its bid was not. Left out: the retailer was not admitted that "
      "day. "
      "All three are in MWh.");
  add_retailer_bars(page, outcome);
  const std::size_t listed = scenarios_listed(outcome, &ScenarioOutcome::retailers);
  say_if_partial(page, outcome, listed, "This table lists", "yearly_retailers.csv");
  page.table(retailer_table(outcome, listed), "retailer-totals");
}

void add_limits(Page& page, const StudyOutcome& outcome) {
  page.section("Where the network binds");
  const bool none = std::ranges::all_of(outcome.scenarios, [](const ScenarioOutcome& s) { return s.limits.empty(); });
  if (none || outcome.scenarios.size() > 1) page.text(where_limits_bind(outcome));
  if (none) return;
  const std::size_t listed = scenarios_listed(outcome, &ScenarioOutcome::limits);
  say_if_partial(page, outcome, listed, "These tables list", "yearly_limits.csv");
  page.subsection("What easing a limit saves");
  page.hint(
      "Each day on which a limit binds is cleared again with that limit alone eased, and the total falls by this much. "
      "The savings of several limits do not add up. \"Give or take\" is what the open gaps leave uncertain. "
      "Loads may pay more, since a limit that traps cheap power keeps local prices low.");
  page.table(easing_table(outcome, listed), "easings");
  page.subsection("How long each limit binds");
  page.table(limit_table(outcome, listed), "limits");
}

void add_answer(Page& page, const StudyOutcome& outcome) {
  if (outcome.scenarios.size() > 1) {
    page.table(scenario_table(outcome), "scenarios");
    page.hint(
        "A key that ends in * multiplies the case's value. The total is the operator's cost, with output valued at its "
        "bids. \"Left out\" is the share of retailers not "
        "admitted, on an average day.");
    return;
  }
  const ScenarioOutcome& only = outcome.scenarios[0];
  std::vector<Figure> figures{{outcome.draws > 1 ? "Draws of days cleared" : "Days cleared",
                               std::to_string(only.cleared),
                               fmt("{} proven optimal, {} failed", only.optimal, only.failed)}};
  if (only.cleared > 0) {
    figures.push_back({"Total cost", fixed(only.total, 2), outcome.currency});
    figures.push_back({"Loads pay", fixed(only.loads_pay, 2), outcome.currency});
    figures.push_back({"Retailers receive", fixed(only.retailers_receive, 2), outcome.currency});
    if (only.uplift != 0) figures.push_back({"Uplift on top", fixed(only.uplift, 2), outcome.currency});
    figures.push_back({"Worst gap", gap_text(only.gap.most), "median " + gap_text(only.gap.median)});
  }
  page.figures(figures);
  if (!only.easings.empty() && only.easings[0].days_measured > 0)
    page.text(easing_sentence(only.easings[0], outcome.currency));
}

// What holds for every scenario. The table of scenarios has what differs.
std::vector<std::string> shared_run_notes(const Plan& plan) {
  const ClearOptions& first = plan.scenarios()[0].clearing;
  Bids bids = first.bids;
  bool conditions = first.conditions;
  for (const Scenario& scenario : plan.scenarios()) {
    if (scenario.clearing.bids != first.bids) bids = Bids::interval;
    conditions = conditions || scenario.clearing.conditions;
  }
  const CaseOrigin origin{.overrides =
                              plan.scenarios().size() == 1 ? plan.scenarios()[0].overrides : plan.options().overrides};
  return run_notes(origin, bids, conditions, Audience::operator_only);
}

}  // namespace

void write_page(Sink& sink, const Finished& study, const StudyOutcome& outcome) {
  Page page("Market study", outcome.name + " · " + extent_of(outcome));
  page.notice(shared_run_notes(study.plan));
  add_answer(page, outcome);
  if (outcome.draws > 1) page.hint("Sums and daily figures are means over the draws.");
  if (!outcome.failures.empty()) {
    page.section("Days that failed");
    page.hint("These are the first of them, and days.csv has every reason. The sums leave them out.");
    page.list(outcome.failures);
  }
  if (std::ranges::any_of(outcome.scenarios, [](const ScenarioOutcome& s) { return s.cleared > 0; })) {
    if (outcome.days > 1) add_days(page, study, outcome);
    add_limits(page, outcome);
    if (!outcome.scenarios[0].retailers.empty()) add_retailers(page, outcome);
    if (has_flexible_parties(outcome)) {
      page.section("Stores and flexible loads");
      page.table(flexible_table(outcome, outcome.scenarios.size()), "flexible");
    }
  }
  page.warnings(outcome.warnings);
  page.write(sink);
}

}  // namespace feedermarket::studies
