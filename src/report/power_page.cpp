#include <algorithm>
#include <cmath>

#include "model/faults.hpp"
#include "report/analysis_pages.hpp"
#include "report/page.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostOwnersInChart = 6;

void add_answer(Page& page, const MarketPower& power) {
  const auto pivotal =
      std::ranges::count_if(power.owners, [](const OwnerPower& owner) { return !owner.pivotal_periods.empty(); });
  Gain largest;
  for (const Gain& gain : power.gains) {
    if (gain.deviation_weight == power.deviation_weight && gain.gain > largest.gain) largest = gain;
  }
  page.figures({{"Loads pay", fixed(power.loads_pay, 2), in_money("as the day was bid", power.currency)},
                {"Pivotal owners", std::to_string(pivotal) + " of " + std::to_string(power.owners.size()),
                 "in at least one period"},
                {"Largest gain found", fixed(largest.gain, 2),
                 largest.owner.empty() ? "" : in_money("by " + largest.owner, power.currency)},
                {"Its cost to loads", fixed(largest.cost_to_loads, 2), power.currency}});
  if (!power.complete) page.text("The search for gains was cut short, so some owners or strategies were not tried.");
  for (const auto& group : power.identical_intervals) page.text("Identical intervals: " + short_list(group) + ".");
}

void add_concentration(Page& page, const MarketPower& power) {
  page.section("Concentration");
  page.hint(
      "The Herfindahl-Hirschman index (HHI) is 10,000 for a single owner. An owner's residual supply index (RSI) is "
      "what "
      "everyone else can supply, over the load: below 1, the load cannot be met without it.");
  page.chart({.title = "Concentration among owners",
              .y_title = "HHI (0 to 10,000)",
              .labels = power.periods,
              .traces = {{"Of what is available", power.hhi_available}, {"Of what is sold", power.hhi_sold}}});
  const bool import_limited = !power.owners.empty() && std::ranges::any_of(power.owners.front().rsi, [](double rsi) {
    return std::isfinite(rsi);
  });
  Chart supply{.title = import_limited ? "Residual supply of the largest owners"
                                       : "Residual supply without the substation, which has no limit",
               .y_title = "RSI (share of the load)",
               .labels = power.periods};
  for (const OwnerPower& owner : power.owners) {
    if (supply.traces.size() < kMostOwnersInChart)
      supply.traces.push_back({owner.name, import_limited ? owner.rsi : owner.local_rsi});
  }
  supply.traces.push_back({"The load", Series(power.periods.size(), 1), Mark::dashed, Colour::black});
  page.chart(supply);
}

void add_owners(Page& page, const MarketPower& power) {
  page.section("Owners");
  page.hint(
      "Profit is revenue less output valued at the lowest bid. An owner is pivotal where the network has no clearing "
      "without it.");
  TextTable table("llrrrrl", {"Owner", "Retailers", "Available (MWh)", "Sold (MWh)",
                              in_money("Revenue", power.currency), in_money("Profit", power.currency), "Pivotal in"});
  for (const OwnerPower& owner : power.owners) {
    const std::size_t undecided = owner.undecided_periods.size();
    table.add({owner.name, short_list(owner.retailers, 4), fixed(owner.available_mwh, 3), fixed(owner.energy_mwh, 3),
               fixed(owner.revenue, 2), fixed(owner.profit, 2),
               counted(owner.pivotal_periods.size(), "period") +
                   (undecided > 0 ? "; " + std::to_string(undecided) + " undecided" : "")});
  }
  page.table(table, "owners");
}

// A bar for each owner and deviation weight: the better of its strategies.
Chart gain_chart(const MarketPower& power) {
  Chart chart{.title = "The most that each owner was found to gain",
              .x_title = "Owner",
              .y_title = in_money("Gain in profit", power.currency)};
  for (const Gain& gain : power.gains) {
    if (std::ranges::count(chart.labels, gain.owner) == 0) chart.labels.push_back(gain.owner);
  }
  for (const Gain& gain : power.gains) {
    const std::string label = "Deviation weight " + rounded(gain.deviation_weight);
    auto trace = std::ranges::find(chart.traces, label, &Trace::label);
    if (trace == chart.traces.end())
      trace = chart.traces.insert(trace, {label, Series(chart.labels.size()), Mark::bars});
    double& most = trace->values[std::ranges::find(chart.labels, gain.owner) - chart.labels.begin()];
    most = std::max(most, gain.gain);
  }
  return chart;
}

void add_gains(Page& page, const MarketPower& power) {
  page.section("Gains from bidding strategically");
  page.hint("One owner moves while all others bid as before. These are gains that were found; larger ones may exist.");
  page.chart(gain_chart(power));
  TextTable table("lrlrr", {"Owner", "Deviation weight", "Move", in_money("Gain", power.currency),
                            in_money("Cost to loads", power.currency)});
  for (const Gain& gain : power.gains) {
    if (gain.gain <= 0) continue;
    const std::string move = gain.strategy == Strategy::shift_interval
                                 ? "shift the interval by " + fixed(gain.amount, 2) + " per MWh"
                                 : "ask for " + percent(gain.amount, 0) + " more revenue";
    table.add({gain.owner, rounded(gain.deviation_weight), move + (gain.largest_tried ? " (the most tried)" : ""),
               fixed(gain.gain, 2), fixed(gain.cost_to_loads, 2)});
  }
  table.rows().size() > 1 ? page.table(table) : page.text("No gain was found.");
}

}  // namespace

void write_page(Sink& sink, const MarketPower& power) {
  Page page("Market power", day_subtitle(power.name, power.origin.date, power.periods.size(), power.step_minutes));
  add_answer(page, power);
  add_concentration(page, power);
  add_owners(page, power);
  if (!power.gains.empty()) add_gains(page, power);
  page.warnings(power.warnings);
  page.write(sink);
}

}  // namespace feedermarket
