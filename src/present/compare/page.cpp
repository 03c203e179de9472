#include <algorithm>
#include <array>
#include <cmath>

#include "present/compare/compare.hpp"
#include "present/day/sentences.hpp"
#include "present/formats/page.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostRetailersInChart = 24;

std::string title_of(const BidPattern& pattern) {
  constexpr std::array kTitles{"Interval bids", "Lowest bids", "Highest bids", "Given bids"};
  return kTitles[static_cast<std::size_t>(pattern.bids)];
}

Colour colour_of(const BidPattern& pattern) {
  constexpr std::array kColours{Colour::blue, Colour::green, Colour::orange, Colour::purple};
  return kColours[static_cast<std::size_t>(pattern.bids)];
}

void add_totals(Page& page, const Comparison& comparison) {
  const std::string& currency = comparison.currency;
  std::vector<Figure> figures;
  const std::vector<PatternAmount> amounts = occasional_amounts(comparison);
  std::vector<std::string> header{"Bids",
                                  in_money("Total", currency),
                                  "Proven gap",
                                  in_money("Loads pay", currency),
                                  in_money("Retailers receive", currency),
                                  "Retailers' share",
                                  "Admitted"};
  for (const PatternAmount& amount : amounts) header.push_back(in_money(capitalised(amount.title), currency));
  TextTable table("l" + std::string(header.size() - 1, 'r'), header);
  for (const BidPattern& pattern : comparison.patterns) {
    std::size_t admitted = 0;
    for (const PatternRetailer& retailer : pattern.retailers) admitted += retailer.admitted ? 1 : 0;
    figures.push_back({title_of(pattern), fixed(pattern.total, 2), in_money("total cost", currency)});
    std::vector<std::string> row{title_of(pattern),
                                 fixed(pattern.total, 2),
                                 gap_text(pattern.gap),
                                 fixed(pattern.loads_pay, 2),
                                 fixed(pattern.retailers_receive, 2),
                                 percent(pattern.renewable_share),
                                 std::to_string(admitted) + " of " + std::to_string(pattern.retailers.size())};
    for (const PatternAmount& amount : amounts) row.push_back(fixed(pattern.*amount.member, 2));
    table.add(std::move(row));
  }
  page.figures(figures);
  page.hint(
      "Lowest and highest fix every bid at that end of its interval. With interval bids the operator chooses each "
      "bid. The total cost values output at its bids, and is what the operator minimises.");
  page.table(table, "totals");
  for (const BidPattern& pattern : comparison.patterns) {
    if (pattern.status == Status::conditions_unmet)
      page.text(title_of(pattern) + " leave an admitted retailer short of its condition.");
  }
}

void add_prices(Page& page, const Comparison& comparison, const PeriodNames& periods) {
  Chart means = day_chart(periods, "Mean price over the buses", per_mwh("Price", comparison.currency));
  Chart ranges = means;
  ranges.title = "Range of prices over the buses";
  for (const BidPattern& pattern : comparison.patterns) {
    means.traces.push_back({title_of(pattern), pattern.dlmp_mean, Mark::steps, colour_of(pattern)});
    ranges.traces.push_back({title_of(pattern), pattern.dlmp_min, Mark::band, colour_of(pattern), pattern.dlmp_max});
  }
  page.section("Prices");
  page.hint(
      "Where two ways of bidding give the same price, one line hides the other. Point at a chart to read its values.");
  for (Chart* chart : {&means, &ranges}) {
    chart->traces.push_back({"Wholesale", comparison.wholesale_price, Mark::dashed, Colour::black});
    page.chart(*chart);
  }
}

Bars retailer_bars(const Comparison& comparison, const std::string& title, double PatternRetailer::* member) {
  Bars bars{.title = title, .missing = "left out"};
  for (const PatternRetailer& retailer : comparison.patterns.front().retailers) bars.labels.push_back(retailer.name);
  for (const BidPattern& pattern : comparison.patterns) {
    Trace& trace = bars.traces.emplace_back(Trace{.label = title_of(pattern), .colour = colour_of(pattern)});
    for (const PatternRetailer& retailer : pattern.retailers)
      trace.values.push_back(retailer.admitted ? retailer.*member : NAN);
  }
  return bars;
}

void add_retailers(Page& page, const Comparison& comparison) {
  const std::vector<PatternRetailer>& retailers = comparison.patterns.front().retailers;
  page.section("Retailers");
  if (retailers.size() <= kMostRetailersInChart) {
    page.bars(retailer_bars(comparison, "Energy sold (MWh)", &PatternRetailer::energy_mwh));
    page.bars(retailer_bars(comparison, in_money("Revenue", comparison.currency), &PatternRetailer::revenue));
  }
  std::vector<std::string> header{"Retailer"};
  for (const BidPattern& pattern : comparison.patterns) {
    header.push_back(title_of(pattern) + ": MWh");
    header.push_back(in_money(title_of(pattern) + ": revenue", comparison.currency));
  }
  TextTable table("l" + std::string(header.size() - 1, 'r'), header);
  for (std::size_t i = 0; i < retailers.size(); ++i) {
    std::vector<std::string> row{retailers[i].name};
    for (const BidPattern& pattern : comparison.patterns) {
      const PatternRetailer& retailer = pattern.retailers.at(i);
      row.push_back(retailer.admitted ? fixed(retailer.energy_mwh, 3) : "left out");
      row.push_back(fixed(retailer.revenue, 2));
    }
    table.add(row);
  }
  page.table(table, "retailer-totals");
}

}  // namespace

void write_page(Sink& sink, const Comparison& comparison) {
  const PeriodNames periods(comparison.periods, comparison.step_minutes);
  Page page("Ways of bidding compared",
            day_subtitle(comparison.name, comparison.origin.date, periods, comparison.step_minutes));
  page.notice(run_notes(comparison.origin, Bids::interval, comparison.conditions, Audience::operator_only));
  add_totals(page, comparison);
  add_prices(page, comparison, periods);
  if (!comparison.patterns.empty() && !comparison.patterns.front().retailers.empty()) add_retailers(page, comparison);
  page.warnings(comparison.warnings);
  page.write(sink);
}

}  // namespace feedermarket
