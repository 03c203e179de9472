#include "report/report.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "model/faults.hpp"
#include "model/names.hpp"
#include "output/statements.hpp"
#include "output/summary.hpp"
#include "report/assets.hpp"
#include "report/page.hpp"
#include "report/report_data.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostRetailersInChart = 24;

double sum(const Series& values) { return std::accumulate(values.begin(), values.end(), 0.0); }
std::string money(Cents amount) { return fixed(static_cast<double>(amount.count) / 100, 2); }

void add_to(Series& total, const Series& values) {
  total.resize(values.size());
  for (std::size_t t = 0; t < values.size(); ++t) total[t] += values[t];
}

template <typename Row>
Series total_of(const Result& result, const std::vector<Row>& rows, Series Row::* member) {
  Series total(result.periods.size());
  for (const Row& row : rows) add_to(total, row.*member);
  return total;
}

std::string subtitle(const Result& result, Audience audience) {
  return day_subtitle(counted(result.buses.size(), "bus", "buses"), market_date(result), result.periods.size(),
                      result.step_minutes) +
         " · " +
         (audience == Audience::everyone ? "Public copy: prices and totals only" : "Confidential: shows every offer");
}

std::vector<std::string> left_out_notes(const Result& result) {
  std::map<Reason, std::vector<std::string>> names;
  for (const RetailerResult& retailer : result.retailers) {
    if (!retailer.admitted) names[retailer.reason].push_back(retailer.name);
  }
  std::vector<std::string> notes;
  for (const auto& [reason, group] : names) {
    std::string why =
        "paradoxically rejected. The final prices would meet the revenue condition, but hold only without this supply.";
    if (reason == Reason::never) why = "the case says never to admit.";
    if (reason == Reason::out_of_the_money)
      why = "out of the money. At the final prices, selling everything would not meet the revenue condition.";
    notes.push_back("Left out: " + short_list(group) + ": " + why);
  }
  if (notes.empty()) notes.emplace_back("No retailer was left out.");
  if (const auto short_of_pay = names_falling_short(result); !short_of_pay.empty()) {
    notes.push_back("Admitted, but short of their condition: " + short_list(short_of_pay) + ".");
  }
  notes.push_back(cost_of_conditions(result));
  return notes;
}

void add_answer(Page& page, const Result& result, Audience audience) {
  const bool confidential = audience == Audience::operator_only;
  const double load_mwh = sum(total_of(result, result.buses, &BusResult::load_mw)) * result.step_minutes / 60;
  const auto admitted = std::ranges::count(result.retailers, true, &RetailerResult::admitted);
  std::vector<Figure> figures;
  if (confidential) figures.push_back({"Total cost", fixed(result.objective.total, 2), result.currency});
  figures.push_back(
      {"Proven gap", gap_text(result.objective.gap),
       result.status == Status::conditions_unmet ? "conditions unmet" : std::string(name_of(result.status))});
  figures.push_back({"Renewable share", percent(retailers_share(result)), "retailers' part of the supply"});
  figures.push_back(
      {"Loads pay", money(settled_cents(result).loads_pay), result.currency + " for " + fixed(load_mwh, 2) + " MWh"});
  figures.push_back(
      {"Admitted", std::to_string(admitted) + " of " + std::to_string(result.retailers.size()), "retailers"});
  page.figures(figures);
  std::vector<std::string> notes;
  if (confidential && !result.retailers.empty()) notes = left_out_notes(result);
  for (const std::string& note : price_notes(result, audience)) notes.push_back(note);
  page.list(notes);
}

Chart range_chart(const Result& result, const std::string& title, const std::string& y_title,
                  Series BusResult::* member) {
  Series lowest = result.buses.front().*member;
  Series highest = lowest;
  for (const BusResult& bus : result.buses) {
    for (std::size_t t = 0; t < lowest.size(); ++t) {
      lowest[t] = std::min(lowest[t], (bus.*member)[t]);
      highest[t] = std::max(highest[t], (bus.*member)[t]);
    }
  }
  return {.title = title,
          .y_title = y_title,
          .labels = result.periods,
          .traces = {{"Range over buses", lowest, Mark::band, Colour::blue, highest}}};
}

Chart price_chart(const Result& result) {
  Chart chart =
      range_chart(result, "DLMPs against the wholesale price", per_mwh("Price", result.currency), &BusResult::dlmp);
  chart.traces.push_back({"Wholesale", result.substation.price, Mark::dashed, Colour::black});
  return chart;
}

Chart dispatch_chart(const Result& result, Audience audience) {
  Chart chart{.title = "Supply against load", .y_title = "Power (MW)", .labels = result.periods};
  const auto stack = [&](const char* label, const Series& mw, Colour colour) {
    if (std::ranges::any_of(mw, [](double value) { return value != 0; }))
      chart.traces.push_back({label, mw, Mark::stack, colour});
  };
  // A kind may be a single retailer, so the public sees them together.
  Series wind;
  Series pv;
  Series others;
  for (const RetailerResult& retailer : result.retailers) {
    const std::string kind = audience == Audience::everyone ? "" : retailer.kind;
    add_to(kind == "wind" ? wind : (kind == "pv" ? pv : others), retailer.p_mw);
  }
  stack("Fixed generation", total_of(result, result.buses, &BusResult::generation_mw), Colour::purple);
  stack("Wind", wind, Colour::sky);
  stack("PV", pv, Colour::orange);
  stack(wind.empty() && pv.empty() ? "Retailers" : "Other retailers", others, Colour::green);
  stack("Substation", result.substation.p_mw, Colour::grey);
  chart.traces.push_back({"Load", total_of(result, result.buses, &BusResult::load_mw), Mark::steps, Colour::black});
  return chart;
}

// Of many retailers, the admitted ones that cover least of their conditions.
Chart revenue_chart(const Result& result) {
  std::vector<const RetailerResult*> shown;
  shown.reserve(result.retailers.size());
  for (const RetailerResult& retailer : result.retailers) shown.push_back(&retailer);
  Chart chart{.title = "Revenue against the condition",
              .x_title = "Retailer",
              .y_title = in_money("Money for the day", result.currency)};
  if (shown.size() > kMostRetailersInChart) {
    std::ranges::stable_sort(shown, {}, [](const RetailerResult* r) {
      return r->admitted && r->required_revenue > 0 ? r->revenue / r->required_revenue : kNoLimit;
    });
    shown.resize(kMostRetailersInChart / 2);
    chart.title += ": the " + std::to_string(shown.size()) + " with least to spare";
  }
  chart.traces = {{"Earns", {}, Mark::bars, Colour::blue}, {"Needs", {}, Mark::bars, Colour::orange}};
  for (const RetailerResult* retailer : shown) {
    chart.labels.push_back(retailer->name);
    chart.traces[0].values.push_back(retailer->revenue);
    chart.traces[1].values.push_back(retailer->required_revenue);
  }
  return chart;
}

void add_retailers(Page& page, const Result& result) {
  page.section("Retailers");
  TextTable table("lllrrrrl", {"Retailer", "Bus", "Kind", "Sold (MWh)", "Available (MWh)",
                               in_money("Earns", result.currency), in_money("Needs", result.currency), "Outcome"});
  for (const RetailerResult& r : result.retailers) {
    table.add({r.name, r.bus, r.kind, fixed(r.energy_mwh, 3), fixed(r.available_mwh, 3), fixed(r.revenue, 2),
               fixed(r.required_revenue, 2),
               outcome_text(r) + (r.admitted ? "" : "; would have earned " + fixed(r.forgone_revenue, 2))});
  }
  page.hint(counted(result.retailers.size(), "retailer") + ". Click a row to chart its day below.");
  page.table(table, "retailers");
  page.slot("retailer");
  page.chart(revenue_chart(result));
}

void add_settlement(Page& page, const Result& result, Audience audience) {
  const SettledCents cents = settled_cents(result);
  page.section("Settlement");
  TextTable table("lr", {"Item", in_money("Amount", result.currency)});
  table.add({"Loads pay", money(cents.loads_pay)});
  table.add({"Retailers receive", money(cents.retailers_receive)});
  table.add({"Fixed generation receives", money(cents.fixed_generation_receives)});
  table.add({"The substation receives", money(cents.substation_receives)});
  table.add({"Network surplus", money(cents.surplus)});
  page.table(table, "settlement");
  page.hint(
      "Everyone settles at the distribution locational marginal price (DLMP) of their bus, and the substation at the "
      "wholesale price. The surplus is what marginal losses and binding limits leave with the operator.");
  if (audience == Audience::everyone) return;
  const Objective& cost = result.objective;
  page.text("The total cost of " + fixed(cost.total, 2) + " is generation " + fixed(cost.generation, 2) + ", carbon " +
            fixed(cost.carbon, 2) + " and deviation from the lowest bids " + fixed(cost.deviation, 2) +
            ". No allowed bids and admissions cost less than " + fixed(cost.bound, 2) + ".");
}

}  // namespace

void write_report(Sink& sink, const Result& result, Audience audience) {
  const bool confidential = audience == Audience::operator_only;
  Page page(result.name.empty() ? "Day-ahead market" : result.name, subtitle(result, audience));
  add_answer(page, result, audience);
  page.section("The feeder");
  page.slot("feeder");
  page.section("Prices");
  page.chart(price_chart(result));
  page.slot("parts");
  page.section("Dispatch");
  page.chart(dispatch_chart(result, audience));
  if (confidential && !result.retailers.empty()) add_retailers(page, result);
  if (confidential) {
    page.section("Voltages");
    page.chart(range_chart(result, "Lowest and highest voltage", "Voltage (pu)", &BusResult::v_pu));
    page.slot("voltages");
  }
  add_settlement(page, result, audience);
  if (confidential) page.warnings(result.warnings);
  page.script(assets::kReportScript, [&](JsonWriter& json) { write_report_data(json, result, audience); });
  page.write(sink);
}

}  // namespace feedermarket
