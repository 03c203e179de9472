#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "present/day/report_parts.hpp"

namespace feedermarket::report {
namespace {

double mean(const Series& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double day_price(const BusResult& bus) { return mean(bus.dlmp); }
std::string label_of(const BusResult& bus) { return bus_label(bus.id, bus.name); }
// For a column whose heading says "bus" already.
std::string cell_of(const BusResult& bus) { return label_of(bus).substr(std::string_view("bus ").size()); }
std::string price_unit(const Result& result) { return result.currency.empty() ? "per MWh" : result.currency + "/MWh"; }

struct PeriodPrices {
  const BusResult* cheapest = nullptr;
  const BusResult* dearest = nullptr;
  double lowest = 0;
  double highest = 0;
  double mean = 0;  // Not weighted by load, which on a small feeder would give each bus's load away.
};

std::vector<PeriodPrices> prices_by_period(const Result& result) {
  std::vector<PeriodPrices> periods;
  for (std::size_t t = 0; t < result.periods.size(); ++t) {
    const auto price = [t](const BusResult& bus) { return bus.dlmp[t]; };
    const auto [cheapest, dearest] = std::ranges::minmax_element(result.buses, {}, price);
    double sum = 0;
    for (const BusResult& bus : result.buses) sum += price(bus);
    periods.push_back(
        {&*cheapest, &*dearest, price(*cheapest), price(*dearest), sum / static_cast<double>(result.buses.size())});
  }
  return periods;
}

bool same_to_the_cent(double a, double b) { return fixed(a, 2) == fixed(b, 2); }

// The first of the periods that share that mean price, and how many more there are.
Figure time_figure(const ReportedDay& day, const std::vector<PeriodPrices>& prices, std::string label, double price) {
  std::set<int> periods;
  for (int t = 0; t < std::ssize(prices); ++t) {
    if (same_to_the_cent(prices[t].mean, price)) periods.insert(t);
  }
  const std::vector<std::string> runs = day.periods.runs(periods);
  const std::string others = runs.size() > 1 ? ", as in " + counted(runs.size() - 1, "later spell") : "";
  return {std::move(label), runs.front(), fixed(price, 2) + " " + price_unit(day.result) + " on average" + others};
}

}  // namespace

std::vector<Figure> price_figures(const ReportedDay& day) {
  const Result& result = day.result;
  const std::vector<PeriodPrices> prices = prices_by_period(result);
  const double load_mwh = total_mwh(day.ledger.loads);
  std::vector<Figure> figures;
  if (load_mwh > 0) {
    figures.push_back({"Average price", fixed(result.settlement.loads_pay / load_mwh, 2),
                       price_unit(result) + ", over all energy used"});
  }
  if (load_mwh > 0 && day.ledger.totals.uplift.count != 0)
    figures.push_back({"Uplift", fixed(result.settlement.uplift / load_mwh, 2), price_unit(result) + " on top"});
  const auto [cheapest, dearest] = std::ranges::minmax(prices, {}, &PeriodPrices::mean);
  if (same_to_the_cent(cheapest.mean, dearest.mean)) {
    figures.push_back({"In every period", fixed(cheapest.mean, 2), price_unit(result) + ", the mean over the buses"});
    return figures;
  }
  figures.push_back(time_figure(day, prices, "Cheapest time", cheapest.mean));
  figures.push_back(time_figure(day, prices, "Dearest time", dearest.mean));
  return figures;
}

std::vector<std::string> bus_price_notes(const ReportedDay& day) {
  const std::vector<PeriodPrices> prices = prices_by_period(day.result);
  const auto is_uniform = [](const PeriodPrices& period) { return same_to_the_cent(period.lowest, period.highest); };
  if (std::ranges::all_of(prices, is_uniform)) return {"All buses have the same price in each period."};
  const std::string unit = " " + price_unit(day.result);
  const auto [cheapest, dearest] = std::ranges::minmax_element(day.result.buses, {}, day_price);
  const auto peak = std::ranges::max_element(prices, {}, &PeriodPrices::highest);
  const auto trough = std::ranges::min_element(prices, {}, &PeriodPrices::lowest);
  const auto when = [&](auto period) { return day.periods.when({static_cast<int>(period - prices.begin())}); };
  return {"On average over the day, the dearest is " + label_of(*dearest) + ", at " + fixed(day_price(*dearest), 2) +
              unit + ", and the cheapest is " + label_of(*cheapest) + ", at " + fixed(day_price(*cheapest), 2) + ".",
          "The highest price is " + fixed(peak->highest, 2) + unit + ", at " + label_of(*peak->dearest) + " " +
              when(peak) + ". The lowest is " + fixed(trough->lowest, 2) + ", at " + label_of(*trough->cheapest) + " " +
              when(trough) + "."};
}

Chart range_chart(const ReportedDay& day, const std::string& title, const std::string& y_title,
                  Series BusResult::* member) {
  Series lowest = day.result.buses.front().*member;
  Series highest = lowest;
  for (const BusResult& bus : day.result.buses) {
    for (std::size_t t = 0; t < lowest.size(); ++t) {
      lowest[t] = std::min(lowest[t], (bus.*member)[t]);
      highest[t] = std::max(highest[t], (bus.*member)[t]);
    }
  }
  Chart chart = day_chart(day.periods, title, y_title);
  chart.traces = {{"Range over buses", lowest, Mark::band, Colour::blue, highest}};
  return chart;
}

Chart price_chart(const ReportedDay& day) {
  Chart chart = range_chart(day, "Local prices against the wholesale price", per_mwh("Price", day.result.currency),
                            &BusResult::dlmp);
  chart.traces.push_back({"Wholesale", day.result.substation.price, Mark::dashed, Colour::black});
  return chart;
}

// The public copy leaves the last two columns off, so that it fits a phone.
void add_price_table(Page& page, const ReportedDay& day) {
  const std::vector<PeriodPrices> prices = prices_by_period(day.result);
  TextTable table(day.confidential() ? "lrrrrll" : "lrrrr",
                  {day.periods.title(), "Mean", "Lowest", "Highest", "Wholesale", "Cheapest bus", "Dearest bus"});
  for (std::size_t t = 0; t < prices.size(); ++t) {
    const PeriodPrices& period = prices[t];
    const bool uniform = same_to_the_cent(period.lowest, period.highest);
    table.add({day.periods.labels()[t], fixed(period.mean, 2), fixed(period.lowest, 2), fixed(period.highest, 2),
               fixed(day.result.substation.price[t], 2), uniform ? "all equal" : cell_of(*period.cheapest),
               uniform ? "all equal" : cell_of(*period.dearest)});
  }
  page.subsection(per_mwh("Prices over all buses", day.result.currency));
  page.table(table, "prices");
}

void add_bus_table(Page& page, const ReportedDay& day) {
  const Result& result = day.result;
  std::vector<const BusResult*> buses;
  double largest_mwh = 0;
  const double day_hours = result.step_minutes / 60 * static_cast<double>(result.periods.size());
  for (const BusResult& bus : result.buses) {
    buses.push_back(&bus);
    largest_mwh = std::max(largest_mwh, std::abs(day_hours * mean(bus.load_mw)));
  }
  std::ranges::stable_sort(buses, std::greater{}, [](const BusResult* bus) { return day_price(*bus); });
  TextTable table("lrrrrrr", {"Bus", per_mwh("Mean price", result.currency), "Lowest price", "Highest price",
                              "Load (MWh)", "Lowest voltage (pu)", "Highest voltage (pu)"});
  for (const BusResult* bus : buses) {
    table.add({cell_of(*bus), fixed(day_price(*bus), 2), fixed(std::ranges::min(bus->dlmp), 2),
               fixed(std::ranges::max(bus->dlmp), 2),
               fixed(day_hours * mean(bus->load_mw), decimals_to_show(largest_mwh, 1, 6)),
               fixed(std::ranges::min(bus->v_pu), 4), fixed(std::ranges::max(bus->v_pu), 4)});
  }
  page.subsection("Buses, the dearest first");
  page.table(table, "buses");
}

}  // namespace feedermarket::report
