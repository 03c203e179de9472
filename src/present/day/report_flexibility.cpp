#include <algorithm>
#include <cmath>
#include <numeric>

#include "present/day/report_parts.hpp"

namespace feedermarket::report {
namespace {

constexpr std::size_t kMostCharted = 8;

TextTable party_table(const ReportedDay& day) {
  TextTable table("llllrrr", {"Name", "Kind", "Bus", "Owner", "Takes (MWh)", "Gives (MWh)",
                              in_money("Receives", day.result.currency)});
  for (std::size_t k = 0; k < day.ledger.flexible.size(); ++k) {
    const FlexibleOutcome& party = day.ledger.flexible_parties[k];
    table.add({party.name, k < day.ledger.store_count ? "store" : "flexible load", party.bus, party.owner,
               fixed(party.taken_mwh, 3), fixed(party.supplied_mwh, 3), money_text(day.ledger.flexible[k].energy)});
  }
  return table;
}

/// The price where it is, with bands for the periods in which it takes power and gives it.
Chart price_chart_of(const ReportedDay& day, const Account& account) {
  Chart chart = day_chart(day.periods, account.name + ": the price at its bus", per_mwh("Price", day.result.currency));
  const Series& prices = *account.price;
  Trace taking{"Takes power", Series(prices.size(), NAN), Mark::band, Colour::sky, Series(prices.size(), NAN)};
  Trace giving{"Gives power", taking.values, Mark::band, Colour::orange, taking.upper};
  for (std::size_t t = 0; t < prices.size(); ++t) {
    if (account.mw[t] == 0) continue;
    Trace& band = account.mw[t] < 0 ? taking : giving;
    band.values[t] = std::min(prices[t], 0.0);
    band.upper[t] = std::max(prices[t], 0.0);
  }
  for (Trace* band : {&taking, &giving}) {
    if (std::ranges::any_of(band->values, [](double value) { return !std::isnan(value); }))
      chart.traces.push_back(std::move(*band));
  }
  chart.traces.push_back({"DLMP", prices, Mark::steps, Colour::black});
  return chart;
}

Chart schedule_chart_of(const ReportedDay& day, std::size_t k) {
  const Account& account = day.ledger.flexible[k];
  const bool is_store = k < day.ledger.store_count;
  Chart chart = day_chart(day.periods, account.name + (is_store ? ": energy at each period's end" : ": what it takes"),
                          is_store ? "Energy (MWh)" : "Power (MW)");
  const Series& values =
      is_store ? day.result.storage[k].energy_mwh : day.result.flexible_loads[k - day.ledger.store_count].p_mw;
  chart.traces.push_back({is_store ? "Stored" : "Taken", values, Mark::stack, is_store ? Colour::green : Colour::sky});
  return chart;
}

}  // namespace

void add_flexible_parties(Page& page, const ReportedDay& day) {
  const std::vector<FlexibleOutcome>& parties = day.ledger.flexible_parties;
  if (parties.empty()) return;
  page.section("Stores and flexible loads");
  page.hint(
      "Each follows the schedule that its owner would choose at the price of its bus, and settles at that price.");
  page.table(party_table(day), "flexible");
  std::vector<std::size_t> charted(parties.size());
  std::iota(charted.begin(), charted.end(), 0);
  if (charted.size() > kMostCharted) {
    std::ranges::stable_sort(charted, std::greater(),
                             [&](std::size_t k) { return parties[k].taken_mwh + parties[k].supplied_mwh; });
    charted.resize(kMostCharted);
    page.hint(fmt(
        "The {} that move most energy are charted. storage_periods.csv and flexible_load_periods.csv have them all.",
        kMostCharted));
  }
  for (const std::size_t k : charted) {
    page.subsection(parties[k].name);
    page.chart(schedule_chart_of(day, k));
    page.chart(price_chart_of(day, day.ledger.flexible[k]));
  }
}

}  // namespace feedermarket::report
