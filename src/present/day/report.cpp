#include "present/day/report.hpp"

#include <algorithm>
#include <cmath>

#include "market/settlement/figures.hpp"
#include "model/series.hpp"
#include "present/day/report_data.hpp"
#include "present/day/report_parts.hpp"
#include "present/day/summary.hpp"
#include "present/formats/assets.hpp"

namespace feedermarket {
namespace report {
namespace {

void add_to(Series& total, const Series& values) {
  total.resize(values.size());
  for (std::size_t t = 0; t < values.size(); ++t) total[t] += values[t];
}

Series total_mw(const Result& result, std::span<const Account> accounts) {
  Series total(result.periods.size());
  for (const Account& account : accounts) add_to(total, account.mw);
  return total;
}

std::string subtitle(const ReportedDay& day) {
  const Result& result = day.result;
  return day_subtitle(is_unbalanced(result) ? counted(result.buses.size(), "terminal")
                                            : counted(result.buses.size(), "bus", "buses"),
                      market_date(result), day.periods, result.step_minutes) +
         (day.confidential() ? " · Confidential: shows every offer" : " · Public copy: prices and totals only");
}

std::string status_words(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal, within the gap asked for";
    case Status::made_whole:
      return "conditions met only by uplift";
    case Status::conditions_unmet:
      return "some conditions are not met";
    default:
      return "a cheaper choice may exist";
  }
}

void append(std::vector<std::string>& notes, const std::vector<std::string>& more) {
  notes.insert(notes.end(), more.begin(), more.end());
}

void add_operators_answer(Page& page, const ReportedDay& day) {
  const Result& result = day.result;
  const SettledCents& cents = day.ledger.totals;
  const auto admitted = std::ranges::count(result.retailers, true, &RetailerResult::admitted);
  const std::string currency = result.currency.empty() ? "" : result.currency + " ";
  std::vector<Figure> figures{
      {"Total cost", money_text(to_cents(result.objective.total)), currency + "at the bids, not the prices"},
      {std::isfinite(result.objective.gap) ? "Proven gap" : "Gap",
       std::isfinite(result.objective.gap) ? gap_text(result.objective.gap) : "not proven",
       status_words(result.status)},
      {"Loads pay", money_text(cents.loads_pay), currency + "for " + fixed(total_mwh(day.ledger.loads), 2) + " MWh"}};
  if (cents.uplift.count != 0) figures.push_back({"Uplift", money_text(cents.uplift), currency + "on top"});
  figures.push_back({"Retailers' share", percent(retailers_share(result)), "of all energy supplied"});
  figures.push_back(
      {"Admitted", std::to_string(admitted) + " of " + std::to_string(result.retailers.size()), "retailers"});
  page.figures(figures);
  std::vector<std::string> notes = retailer_notes(day);
  append(notes, bus_price_notes(day));
  append(notes, limit_notes(day));
  append(notes, network_notes(result));
  append(notes, price_notes(result, day.audience));
  page.list(notes);
}

Chart dispatch_chart(const ReportedDay& day) {
  const Result& result = day.result;
  Chart chart = day_chart(day.periods, "Supply against load", "Power (MW)");
  const auto stack = [&](const char* label, const Series& mw, Colour colour) {
    if (std::ranges::any_of(mw, [](double value) { return value != 0; }))
      chart.traces.push_back({label, mw, Mark::stack, colour});
  };
  // A kind may be a single retailer, so the public sees them together.
  Series wind;
  Series pv;
  Series others;
  for (const RetailerResult& retailer : result.retailers) {
    const std::string kind = day.confidential() ? retailer.kind : "";
    add_to(kind == "wind" ? wind : (kind == "pv" ? pv : others), retailer.p_mw);
  }
  stack("Fixed generation", total_mw(result, day.ledger.generators), Colour::purple);
  stack("Wind", wind, Colour::sky);
  stack("PV", pv, Colour::orange);
  stack(wind.empty() && pv.empty() ? "Retailers" : "Other retailers", others, Colour::green);
  stack("Substation", result.substation.p_mw, Colour::grey);
  stack("Stores", total_mw(result, day.ledger.stores()), Colour::yellow);
  Series load_mw = total_mw(result, day.ledger.loads);
  chart.traces.push_back({"Load", load_mw, Mark::steps, Colour::black});
  if (day.ledger.flexible_loads().empty()) return chart;
  add_to(load_mw, negated(total_mw(result, day.ledger.flexible_loads())));
  chart.traces.push_back({"With flexible loads", load_mw, Mark::dashed, Colour::vermilion});
  return chart;
}

void add_settlement(Page& page, const ReportedDay& day) {
  const SettledCents& cents = day.ledger.totals;
  page.section(day.confidential() ? "Settlement" : "Where the money goes");
  TextTable table("lr", {"Item", in_money("Amount", day.result.currency)});
  table.add({"Loads pay", money_text(cents.loads_pay)});
  if (!day.ledger.flexible_loads().empty()) table.add({"Flexible loads pay", money_text(cents.flexible_loads_pay)});
  table.add({"Retailers receive", money_text(cents.retailers_receive)});
  if (!day.ledger.stores().empty()) table.add({"Stores receive", money_text(cents.storage_receives)});
  table.add({"Fixed generation receives", money_text(cents.fixed_generation_receives)});
  table.add({"The substation receives", money_text(cents.substation_receives)});
  table.add({"Network surplus", money_text(cents.surplus)});
  if (cents.uplift.count != 0) table.add({"Uplift to retailers, on top", money_text(cents.uplift)});
  page.fixed_table(table, "settlement");
  page.hint(
      "Everyone settles at the price of their bus, and the substation at the wholesale price. The surplus is what "
      "marginal losses and binding limits leave with the operator.");
}

void add_cost(Page& page, const Result& result) {
  const CostCents cost = cost_cents(result.objective);
  std::string text =
      "The operator minimises the total cost of " + in_currency(cost.total, result.currency) + ". It is generation " +
      money_text(cost.generation) + " (imports at the wholesale price, and retailers' output at their bids), carbon " +
      money_text(cost.carbon) + " and deviation from the lowest bids " + money_text(cost.deviation) + ".";
  if (result.objective.flexibility != 0)
    text += " Flexibility adds " + money_text(cost.flexibility) +
            ": the stores' wear, and the worth of what flexible loads do not take.";
  if (result.objective.lost_load != 0) text += " Lost load adds " + money_text(cost.lost_load) + ".";
  // Rounded down, since the bound proves nothing of a higher figure.
  const double bound = std::floor(100 * result.objective.bound) / 100;
  if (std::isfinite(bound))
    text += " No bids and admissions that this run allows cost less than " + fixed(bound, 2) + ".";
  if (!std::isfinite(bound)) text += " No bound on the total is proven.";
  page.text(text + unproven_gap_note(result.objective));
}

void add_operators_report(Page& page, const ReportedDay& day) {
  add_operators_answer(page, day);
  page.section("The feeder");
  page.slot("feeder");
  page.section("Prices");
  page.hint(
      "The price at a bus is its distribution locational marginal price (DLMP): what one more MWh there would cost.");
  page.chart(price_chart(day));
  page.slot("parts");
  add_price_table(page, day);
  page.section("Dispatch");
  page.chart(dispatch_chart(day));
  if (!day.result.retailers.empty()) add_retailers(page, day);
  add_flexible_parties(page, day);
  add_settlement(page, day);
  add_cost(page, day.result);
  page.warnings(day.result.warnings);
  page.section("The network");
  page.chart(range_chart(day, "Lowest and highest voltage", "Voltage (pu)", &BusResult::v_pu));
  add_tap_chart(page, day);
  page.slot("voltages");
  add_limit_table(page, day);
  add_line_table(page, day);
  add_bus_table(page, day);
}

void add_public_report(Page& page, const ReportedDay& day) {
  const Result& result = day.result;
  page.figures(price_figures(day));
  std::vector<std::string> notes = bus_price_notes(day);
  if (day.ledger.totals.uplift.count != 0) notes.push_back(uplift_note(result, day.audience));
  page.text("These are the day's electricity prices. Each point on the local grid, called a bus, has its own.");
  page.list(notes);
  page.chart(price_chart(day));
  add_price_table(page, day);
  page.section("The price at your bus");
  page.hint(
      "It is the price of energy at the substation, plus what is lost in the lines on the way, plus the cost of full "
      "lines (congestion) and of keeping voltages in range. Each of those parts may be negative.");
  page.slot("feeder");
  page.slot("parts");
  page.section("What limits the grid");
  page.hint("A limit binds while the grid runs right at it. Prices can then differ from the wholesale price.");
  for (const std::string& note : price_notes(result, day.audience)) page.text(note);
  add_limit_table(page, day);
  page.section("Where the power comes from");
  page.text("Local sellers, called retailers, supply " + percent(retailers_share(result)) + " of the energy.");
  page.chart(dispatch_chart(day));
  add_settlement(page, day);
  page.hint("The proven gap, the most by which other allowed bids and admissions could lower the day's cost, is " +
            gap_text(result.objective.gap) + ". Status: " + status_words(result.status) + ".");
}

}  // namespace
}  // namespace report

void write_report(Sink& sink, const Result& result, Audience audience) {
  const report::ReportedDay day{result, audience, PeriodNames(result), Ledger(result)};
  Page page(result.name.empty() ? "Day-ahead market" : result.name, report::subtitle(day));
  page.notice(run_notes(result, audience));
  day.confidential() ? report::add_operators_report(page, day) : report::add_public_report(page, day);
  page.script(assets::kReportScript, [&](JsonWriter& json) { write_report_data(json, result, audience); });
  page.write(sink);
}

}  // namespace feedermarket
