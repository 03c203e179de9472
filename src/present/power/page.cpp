#include <algorithm>
#include <cmath>

#include "base/faults.hpp"
#include "present/day/sentences.hpp"
#include "present/formats/page.hpp"
#include "present/power/power.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostOwnersInChart = 6;
constexpr std::size_t kMostOwnersNamed = 10;

// In the order in which they were tried.
std::vector<std::string> owners_tried(const MarketPower& power) {
  std::vector<std::string> names;
  for (const Gain& gain : power.gains) {
    if (std::ranges::count(names, gain.owner) == 0) names.push_back(gain.owner);
  }
  return names;
}

Figure pivotal_figure(const MarketPower& power) {
  std::size_t pivotal = 0;
  std::size_t undecided = 0;
  for (const OwnerPower& owner : power.owners) {
    pivotal += owner.pivotal_periods.empty() ? 0 : 1;
    undecided += owner.pivotal_periods.empty() && !owner.undecided_periods.empty() ? 1 : 0;
  }
  return {"Pivotal owners", std::to_string(pivotal) + " of " + std::to_string(power.owners.size()),
          undecided > 0 ? std::to_string(undecided) + " more undecided" : "needed in some period"};
}

std::vector<Figure> gain_figures(const MarketPower& power) {
  if (power.gains.empty()) return {{"Largest gain found", "not sought", "no owner was tried"}};
  Gain largest;
  for (const Gain& gain : power.gains) {
    if (gain.deviation_weight == power.deviation_weight && gain.gain > largest.gain) largest = gain;
  }
  const std::string weight = "at deviation weight " + rounded(power.deviation_weight);
  if (largest.owner.empty()) return {{"Largest gain found", "none", weight}};
  return {
      {"Largest gain found", fixed(largest.gain, 2), in_money("by " + largest.owner, power.currency) + ", " + weight},
      {"Its cost to loads", fixed(largest.cost_to_loads, 2), power.currency}};
}

void add_answer(Page& page, const MarketPower& power) {
  const std::vector<std::string> tried = owners_tried(power);
  std::vector<Figure> figures{
      {"Loads pay", fixed(power.loads_pay, 2), in_money("as the day was bid", power.currency)},
      pivotal_figure(power),
      {"Owners tried", std::to_string(tried.size()) + " of " + std::to_string(power.owners.size()),
       "for a gain, in " + counted(power.trials, "clearing")}};
  std::ranges::move(gain_figures(power), std::back_inserter(figures));
  page.figures(figures);
  if (!power.complete) page.text("The work was cut short, so some owners or strategies were not tried.");
  if (!tried.empty() && tried.size() < power.owners.size()) {
    page.text("Gains were sought only for " + short_list(tried, kMostOwnersNamed) +
              ". Another owner may be able to gain more.");
  }
  for (const auto& group : power.identical_intervals) page.text("Identical intervals: " + short_list(group) + ".");
}

void add_concentration(Page& page, const MarketPower& power, const PeriodNames& periods) {
  page.section("Concentration");
  const bool import_limited =
      std::ranges::any_of(power.owners.front().rsi, [](double rsi) { return std::isfinite(rsi); });
  page.hint(
      std::string("The Herfindahl-Hirschman index (HHI) is 10,000 for a single owner. An owner's residual supply index "
                  "(RSI) is what everyone else can supply, over the load") +
      (import_limited ? ": below 1, the load cannot be met without it."
                      : ". Imports have no limit and are left out here, so below 1 means only that some are needed."));
  Chart concentration = day_chart(periods, "Concentration among owners", "HHI (0 to 10,000)");
  concentration.traces = {{"Of what is available", power.hhi_available}, {"Of what is sold", power.hhi_sold}};
  page.chart(concentration);
  const std::string whose = power.owners.size() > kMostOwnersInChart
                                ? "the " + std::to_string(kMostOwnersInChart) + " owners that sell most"
                                : "each owner";
  Chart supply = day_chart(periods, (import_limited ? "Residual supply of " : "Residual local supply of ") + whose,
                           "RSI (share of the load)");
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
      "Profit is revenue and any uplift, less output valued at the lowest bid. An owner is pivotal where the network "
      "has no clearing without it.");
  TextTable table("llrrrrll",
                  {"Owner", "Retailers", "Available (MWh)", "Sold (MWh)", in_money("Revenue", power.currency),
                   in_money("Profit", power.currency), "Pivotal in", "Gain sought"});
  const std::vector<std::string> tried = owners_tried(power);
  for (const OwnerPower& owner : power.owners) {
    const std::size_t undecided = owner.undecided_periods.size();
    table.add({owner.name, short_list(owner.retailers, 4), fixed(owner.available_mwh, 3), fixed(owner.energy_mwh, 3),
               fixed(owner.revenue, 2), fixed(owner.profit, 2),
               counted(owner.pivotal_periods.size(), "period") +
                   (undecided > 0 ? "; " + std::to_string(undecided) + " undecided" : ""),
               std::ranges::count(tried, owner.name) > 0 ? "yes" : "no"});
  }
  page.table(table, "owners");
}

// A bar for each owner and deviation weight: the better of its strategies.
Bars gain_bars(const MarketPower& power) {
  Bars bars{.title = in_money("The most that each owner was found to gain", power.currency),
            .labels = owners_tried(power),
            .missing = "not tried"};
  for (const Gain& gain : power.gains) {
    const std::string label = "Deviation weight " + rounded(gain.deviation_weight);
    auto trace = std::ranges::find(bars.traces, label, &Trace::label);
    if (trace == bars.traces.end()) trace = bars.traces.insert(trace, {label, Series(bars.labels.size(), NAN)});
    double& most = trace->values[std::ranges::find(bars.labels, gain.owner) - bars.labels.begin()];
    most = std::fmax(most, gain.gain);
  }
  return bars;
}

void add_gains(Page& page, const MarketPower& power) {
  page.section("Gains from bidding strategically");
  page.hint(
      "One owner moves while all others bid as before. These are gains that were found; larger ones may exist. "
      "The deviation weight is how much the operator minds a bid above its lowest.");
  page.bars(gain_bars(power));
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
  const PeriodNames periods(power.periods, power.step_minutes);
  Page page("Market power", day_subtitle(power.name, power.origin.date, periods, power.step_minutes));
  page.notice(run_notes(power.origin, Bids::interval, true, Audience::operator_only));
  add_answer(page, power);
  if (!power.owners.empty()) {
    add_concentration(page, power, periods);
    add_owners(page, power);
  }
  if (!power.gains.empty()) add_gains(page, power);
  page.warnings(power.warnings);
  page.write(sink);
}

}  // namespace feedermarket
