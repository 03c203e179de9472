#include <algorithm>
#include <map>
#include <numeric>
#include <ranges>
#include <set>

#include "base/faults.hpp"
#include "present/day/report_parts.hpp"

namespace feedermarket::report {
namespace {

constexpr std::size_t kMostBars = 24;
constexpr std::size_t kMostToldInFull = 3;
constexpr std::size_t kMostNamesListed = 4;
// Less than this share of what is available is the solver's noise, and no sale.
constexpr double kLeastSoldShare = 1e-5;

// The periods in which one retailer's bid stands above its lowest for one purpose.
struct Lift {
  const RetailerResult* retailer = nullptr;
  std::string serves;  // Empty if the result names no one.
  std::set<int> periods;
  Series lowest_bids;
  Series bids;
};

// An idle bid that serves no one only avoids a tie, and a fixed bid was not the operator's choice.
std::vector<Lift> lifts_of(const Result& result) {
  std::vector<Lift> lifts;
  if (result.inputs.bids != Bids::interval) return lifts;
  for (const RetailerResult& retailer : result.retailers) {
    std::map<std::string, Lift> by_purpose;
    for (int t = 0; t < std::ssize(result.periods); ++t) {
      const std::string serves = retailer.bid_serves.empty() ? "" : retailer.bid_serves[t];
      const bool sells = retailer.available_mw[t] > 0 && retailer.p_mw[t] > kLeastSoldShare * retailer.available_mw[t];
      if (serves.empty() && !(sells && retailer.bid[t] > retailer.bid_min[t])) continue;
      Lift& lift = by_purpose.try_emplace(serves, Lift{&retailer, serves}).first->second;
      lift.periods.insert(t);
      lift.lowest_bids.push_back(retailer.bid_min[t]);
      lift.bids.push_back(retailer.bid[t]);
    }
    std::ranges::move(by_purpose | std::views::values, std::back_inserter(lifts));
  }
  return lifts;
}

void add_lift_notes(std::vector<std::string>& notes, const ReportedDay& day) {
  if (day.result.inputs.bids != Bids::interval) return;
  struct Help {
    std::vector<std::string> helpers;
    std::set<int> periods;
  };
  std::map<std::string, Help> by_served;
  for (const Lift& lift : lifts_of(day.result)) {
    by_served[lift.serves].helpers.push_back(lift.retailer->name);
    by_served[lift.serves].periods.insert(lift.periods.begin(), lift.periods.end());
  }
  if (by_served.empty()) notes.emplace_back("No bid was lifted: every retailer that sells is at its lowest bid.");
  if (by_served.size() > kMostToldInFull) {
    std::vector<std::string> names;
    std::ranges::remove_copy(by_served | std::views::keys, std::back_inserter(names), "");
    notes.push_back("Bids were lifted to meet the conditions of " + short_list(names) +
                    ". A table under \"Retailers\" says whose and when.");
    return;
  }
  for (const auto& [served, help] : by_served) {
    const std::string lifted = help.helpers.size() == 1
                                   ? "the bid of " + help.helpers[0] + " was lifted "
                                   : "the bids of " + short_list(help.helpers, kMostNamesListed) + " were lifted ";
    const std::string purpose =
        served.empty() ? "For no single retailer, " : "To meet the condition of " + served + ", ";
    notes.push_back(purpose + lifted + day.periods.when(help.periods) + ".");
  }
}

std::string rule_for(Reason reason) {
  if (reason == Reason::never) return "The case sets their admission to never.";
  const std::string sales = "Selling all they have in the periods whose final price covers their lowest bid would ";
  if (reason == Reason::out_of_the_money) return sales + "not meet their conditions.";
  return sales + "meet their conditions, but those prices were set without them.";
}

// A few are told one by one with their figures, and many by their reason.
void add_left_out_notes(std::vector<std::string>& notes, const Result& result) {
  std::map<Reason, std::vector<const RetailerResult*>> by_reason;
  for (const RetailerResult& retailer : result.retailers) {
    if (!retailer.admitted) by_reason[retailer.reason].push_back(&retailer);
  }
  if (by_reason.empty()) notes.emplace_back("No retailer was left out.");
  for (const auto& [reason, group] : by_reason) {
    std::vector<std::string> names;
    for (const RetailerResult* retailer : group) {
      names.push_back(retailer->name);
      if (group.size() <= kMostToldInFull)
        notes.push_back(retailer->name + " was " + outcome_text(*retailer) + ". " + why_left_out(result, *retailer));
    }
    if (group.size() > kMostToldInFull)
      notes.push_back(short_list(names) + " were " + outcome_text(*group.front()) + ". " + rule_for(reason));
  }
}

double cents_as_amount(Cents cents) { return static_cast<double>(cents.count) / 100; }

// Of many retailers, the admitted ones that cover least of their conditions.
Bars revenue_bars(const ReportedDay& day) {
  const std::vector<RetailerResult>& retailers = day.result.retailers;
  std::vector<std::size_t> shown(retailers.size());
  std::iota(shown.begin(), shown.end(), 0);
  Bars bars{.title = in_money("Revenue against the condition", day.result.currency)};
  if (shown.size() > kMostBars) {
    const auto coverage = [&](std::size_t i) {
      const RetailerResult& r = retailers[i];
      return r.admitted && r.required_revenue > 0 ? r.revenue / r.required_revenue : kNoLimit;
    };
    std::erase_if(shown, [&](std::size_t i) { return coverage(i) == kNoLimit; });
    std::ranges::stable_sort(shown, {}, coverage);
    shown.resize(std::min(shown.size(), kMostBars / 2));
    bars.title += ": the " + std::to_string(shown.size()) + " admitted with least to spare";
  }
  bars.traces = {{.label = "Earns, or if left out would earn", .colour = Colour::blue},
                 {.label = "Needs", .colour = Colour::orange}};
  for (const std::size_t i : shown) {
    const RetailerResult& r = retailers[i];
    bars.labels.push_back(r.name + (r.admitted ? "" : " (left out)"));
    bars.traces[0].values.push_back(r.admitted ? cents_as_amount(day.ledger.retailers[i].energy) : r.forgone_revenue);
    bars.traces[1].values.push_back(cents_as_amount(to_cents(r.required_revenue)));
  }
  return bars;
}

TextTable retailer_table(const ReportedDay& day) {
  const Result& result = day.result;
  const bool owned = std::ranges::any_of(result.retailers,
                                         [](const RetailerResult& r) { return !r.owner.empty() && r.owner != r.name; });
  // Where everyone is their own owner, the last column is left off.
  TextTable table(owned ? "lllrrrrll" : "lllrrrrl",
                  {"Retailer", "Bus", "Kind", "Sold (MWh)", "Available (MWh)", in_money("Earns", result.currency),
                   in_money("Needs", result.currency), "Outcome", "Owner"});
  for (std::size_t i = 0; i < result.retailers.size(); ++i) {
    const RetailerResult& r = result.retailers[i];
    const Account& account = day.ledger.retailers[i];
    std::string outcome = outcome_text(r);
    if (!r.admitted) outcome += "; would earn " + money_text(to_cents(r.forgone_revenue));
    if (account.uplift.count != 0) outcome += "; uplift " + money_text(account.uplift);
    table.add({r.name, r.bus, r.kind, fixed(r.energy_mwh, 3), fixed(r.available_mwh, 3), money_text(account.energy),
               money_text(to_cents(r.required_revenue)), outcome, r.owner});
  }
  return table;
}

void add_lift_table(Page& page, const ReportedDay& day) {
  const std::vector<Lift> lifts = lifts_of(day.result);
  if (lifts.empty()) return;
  TextTable table("lllrr", {"Bid of", "Lifted for", "When", per_mwh("Its lowest", day.result.currency), "Lifted to"});
  for (const Lift& lift : lifts) {
    table.add({lift.retailer->name, lift.serves.empty() ? "no single retailer" : lift.serves,
               day.periods.when(lift.periods), range_text(lift.lowest_bids), range_text(lift.bids)});
  }
  page.subsection("Lifted bids");
  page.hint("The operator lifts a bid within its interval so that a price rises, or so that another retailer sells.");
  page.table(table, "lifts");
}

}  // namespace

std::vector<std::string> retailer_notes(const ReportedDay& day) {
  const Result& result = day.result;
  std::vector<std::string> notes;
  if (result.retailers.empty()) return notes;
  add_left_out_notes(notes, result);
  if (const auto short_of_pay = names_falling_short(result); !short_of_pay.empty())
    notes.push_back("Admitted, but short of their condition: " + short_list(short_of_pay) + ".");
  add_lift_notes(notes, day);
  if (day.ledger.totals.uplift.count != 0) notes.push_back(uplift_note(result, day.audience));
  notes.push_back(cost_of_conditions(result));
  return notes;
}

void add_retailers(Page& page, const ReportedDay& day) {
  page.section("Retailers");
  page.hint(
      "A retailer's condition is the least that it must earn in the day. The marked one is charted below, and shown on "
      "the feeder.");
  page.table(retailer_table(day), "retailers");
  page.slot("retailer");
  add_lift_table(page, day);
  if (const Bars bars = revenue_bars(day); !bars.labels.empty()) page.bars(bars);
}

}  // namespace feedermarket::report
