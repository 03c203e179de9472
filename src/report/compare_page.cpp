#include <array>

#include "report/analysis_pages.hpp"
#include "report/page.hpp"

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
  TextTable table("lrrrrrr", {"Bids", in_money("Total", currency), "Proven gap", in_money("Loads pay", currency),
                              in_money("Retailers receive", currency), "Renewable share", "Admitted"});
  for (const BidPattern& pattern : comparison.patterns) {
    std::size_t admitted = 0;
    for (const PatternRetailer& retailer : pattern.retailers) admitted += retailer.admitted ? 1 : 0;
    figures.push_back({title_of(pattern), fixed(pattern.total, 2), in_money("total cost", currency)});
    table.add({title_of(pattern), fixed(pattern.total, 2), gap_text(pattern.gap), fixed(pattern.loads_pay, 2),
               fixed(pattern.retailers_receive, 2), percent(pattern.renewable_share),
               std::to_string(admitted) + " of " + std::to_string(pattern.retailers.size())});
  }
  page.figures(figures);
  page.hint(
      "Lowest and highest fix every bid at that end of its interval. With interval bids the operator chooses each "
      "bid.");
  page.table(table, "totals");
}

void add_prices(Page& page, const Comparison& comparison) {
  Chart means{.title = "Mean DLMP over the buses",
              .y_title = per_mwh("Price", comparison.currency),
              .labels = comparison.periods};
  Chart ranges = means;
  ranges.title = "Range of DLMPs over the buses";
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

Chart retailer_chart(const Comparison& comparison, const std::string& title, const std::string& y_title,
                     double PatternRetailer::* member) {
  Chart chart{.title = title, .x_title = "Retailer", .y_title = y_title};
  for (const PatternRetailer& retailer : comparison.patterns.front().retailers) chart.labels.push_back(retailer.name);
  for (const BidPattern& pattern : comparison.patterns) {
    chart.traces.push_back({title_of(pattern), {}, Mark::bars, colour_of(pattern)});
    for (const PatternRetailer& retailer : pattern.retailers) chart.traces.back().values.push_back(retailer.*member);
  }
  return chart;
}

void add_retailers(Page& page, const Comparison& comparison) {
  const std::vector<PatternRetailer>& retailers = comparison.patterns.front().retailers;
  page.section("Retailers");
  if (retailers.size() <= kMostRetailersInChart) {
    page.chart(retailer_chart(comparison, "Energy sold", "Energy (MWh)", &PatternRetailer::energy_mwh));
    page.chart(
        retailer_chart(comparison, "Revenue", in_money("Revenue", comparison.currency), &PatternRetailer::revenue));
  }
  std::vector<std::string> header{"Retailer"};
  for (const BidPattern& pattern : comparison.patterns) {
    header.push_back(title_of(pattern) + ": MWh");
    header.push_back(in_money("revenue", comparison.currency));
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
  page.table(table);
}

}  // namespace

void write_page(Sink& sink, const Comparison& comparison) {
  Page page("Ways of bidding compared",
            day_subtitle(comparison.name, comparison.origin.date, comparison.periods.size(), comparison.step_minutes));
  add_totals(page, comparison);
  add_prices(page, comparison);
  if (!comparison.patterns.empty() && !comparison.patterns.front().retailers.empty()) add_retailers(page, comparison);
  page.warnings(comparison.warnings);
  page.write(sink);
}

}  // namespace feedermarket
