#include "report/page.hpp"

#include <algorithm>
#include <limits>

#include "study/results.hpp"

namespace feedermarket::studies {
namespace {

constexpr std::size_t kMostScenariosDrawn = 6;
constexpr std::size_t kMostRetailersDrawn = 24;
constexpr std::size_t kMostLimitsListed = 20;

// A figure of each day, as its mean over the draws that cleared.
Series by_day(const Finished& study, std::int64_t scenario, const std::function<double(const DayRecord&)>& figure) {
  Series sums(study.plan.days());
  Series counts = sums;
  std::int64_t seen = 0;
  study.each_of(scenario, [&](const Run& /*run*/, const DayRecord& record) {
    const std::int64_t day = seen++ / study.plan.draws_per_day();
    if (!record.cleared()) return;
    sums[day] += figure(record);
    ++counts[day];
  });
  for (std::size_t day = 0; day < sums.size(); ++day) {
    sums[day] = counts[day] > 0 ? sums[day] / counts[day] : std::numeric_limits<double>::quiet_NaN();
  }
  return sums;
}

std::size_t scenarios_drawn(const StudyOutcome& outcome) {
  return std::min(outcome.scenarios.size(), kMostScenariosDrawn);
}

std::string trace_name(const StudyOutcome& outcome, std::size_t scenario, const std::string& otherwise) {
  return outcome.scenarios.size() > 1 ? label_of(outcome.scenarios[scenario]) : otherwise;
}

void add_days(Page& page, const Finished& study, const StudyOutcome& outcome) {
  const auto chart = [&](const std::string& title, const std::string& y_title, double (*figure)(const DayRecord&)) {
    Chart made{.title = title, .x_title = "Day", .y_title = y_title};
    for (std::int64_t day = 0; day < outcome.days; ++day)
      made.labels.push_back(date_text(study.plan.run(day * study.plan.draws_per_day())));
    for (std::size_t k = 0; k < scenarios_drawn(outcome); ++k) {
      made.traces.push_back({trace_name(outcome, k, title), by_day(study, static_cast<std::int64_t>(k), figure)});
    }
    return made;
  };
  page.section("Day by day");
  Chart prices = chart("Price that loads pay", per_mwh("Price", outcome.currency),
                       [](const DayRecord& r) { return r.figures.settlement.loads_pay / r.figures.load_mwh; });
  const auto wholesale = [](const DayRecord& r) { return r.figures.wholesale_price_hours / r.figures.hours; };
  prices.traces.push_back({"Mean wholesale price", by_day(study, 0, wholesale), Mark::dashed, Colour::grey});
  page.chart(prices);
  page.chart(chart("Paid to retailers", in_money("Revenue", outcome.currency),
                   [](const DayRecord& r) { return r.figures.settlement.retailers_receive; }));
  page.chart(chart("Left out", "Retailers", [](const DayRecord& r) {
    return static_cast<double>(std::ssize(r.retailers) - std::ranges::count_if(r.retailers, &RetailerDay::admitted));
  }));
  page.chart(chart("Proven gap", "Gap (%)", [](const DayRecord& r) { return 100 * r.figures.objective.gap; }));
}

Chart retailer_chart(const StudyOutcome& outcome, const std::string& title, const std::string& y_title,
                     double StudyRetailer::* member) {
  Chart chart{.title = title, .x_title = "Retailer", .y_title = y_title};
  for (const StudyRetailer& retailer : outcome.scenarios[0].retailers) chart.labels.push_back(retailer.name);
  for (std::size_t k = 0; k < scenarios_drawn(outcome); ++k) {
    const std::vector<StudyRetailer>& retailers = outcome.scenarios[k].retailers;
    Trace& trace = chart.traces.emplace_back(Trace{trace_name(outcome, k, title), {}, Mark::bars});
    for (const std::string& name : chart.labels) {
      const auto found = std::ranges::find(retailers, name, &StudyRetailer::name);
      trace.values.push_back(found == retailers.end() ? std::numeric_limits<double>::quiet_NaN() : (*found).*member);
    }
  }
  return chart;
}

void add_retailers(Page& page, const StudyOutcome& outcome) {
  page.section("Retailers");
  if (outcome.scenarios[0].retailers.size() <= kMostRetailersDrawn) {
    page.chart(retailer_chart(outcome, "Revenue", in_money("Revenue", outcome.currency), &StudyRetailer::revenue));
    page.chart(retailer_chart(outcome, "Days left out", "Days", &StudyRetailer::days_left_out));
  }
  for (std::size_t k = 0; k < scenarios_drawn(outcome); ++k) {
    if (outcome.scenarios.size() > 1) page.text(label_of(outcome.scenarios[k]));
    page.table(retailer_table(outcome, outcome.scenarios[k]));
  }
}

void add_limits(Page& page, const StudyOutcome& outcome) {
  TextTable table("llrr", {"Scenario", "Limit", "Hours", in_money("Worth of one more unit", outcome.currency)});
  for (std::size_t k = 0; k < scenarios_drawn(outcome); ++k) {
    const std::vector<StudyLimit>& limits = outcome.scenarios[k].limits;
    for (std::size_t n = 0; n < std::min(limits.size(), kMostLimitsListed); ++n) {
      table.add({std::to_string(k + 1), limits[n].name, fixed(limits[n].hours, 1), fixed(limits[n].worth, 0)});
    }
  }
  page.section("Where the network binds");
  if (table.rows().size() == 1) return page.text("No network limit binds.");
  page.hint(
      "The limits that bind longest; yearly_limits.csv has them all. Worth is the shadow price, summed over those "
      "hours.");
  page.table(table, "limits");
}

}  // namespace

void write_page(Sink& sink, const Finished& study, const StudyOutcome& outcome) {
  Page page("Market study", outcome.name + " · " + extent_of(outcome));
  const ScenarioOutcome& first = outcome.scenarios[0];
  if (outcome.scenarios.size() == 1) {
    page.figures({{"Days cleared", std::to_string(first.cleared),
                   io::fmt("{} proven optimal, {} failed", first.optimal, first.failed)},
                  {"Total", fixed(first.total, 0), outcome.currency},
                  {"Loads pay", fixed(first.loads_pay, 0), outcome.currency},
                  {"Retailers receive", fixed(first.retailers_receive, 0), outcome.currency},
                  {"Worst gap", gap_text(first.gap.most), "median " + gap_text(first.gap.median)}});
  } else {
    page.table(scenario_table(outcome), "scenarios");
  }
  if (outcome.draws > 1) page.hint("Sums and daily figures are means over the draws.");
  if (outcome.scenarios.size() > kMostScenariosDrawn) {
    page.hint(io::fmt("What follows shows the first {} scenarios. The tables beside this page have them all.",
                      kMostScenariosDrawn));
  }
  if (!outcome.failures.empty()) {
    page.section("Days that failed");
    page.hint("The sums leave them out. days.csv has every reason.");
    page.list(outcome.failures);
  }
  if (outcome.days > 1) add_days(page, study, outcome);
  if (!first.retailers.empty()) add_retailers(page, outcome);
  add_limits(page, outcome);
  page.warnings(outcome.warnings);
  page.write(sink);
}

}  // namespace feedermarket::studies
