#include "present/day/sentences.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "base/faults.hpp"
#include "base/text.hpp"
#include "feedermarket/names.hpp"
#include "market/settlement/figures.hpp"
#include "market/settlement/ledger.hpp"
#include "model/period_names.hpp"
#include "model/served.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostRunsShown = 5;
constexpr double kLeastShadowPrice = 1e-4;  // Below this, a limit moves no price that is printed.

// An idle bid may sit above bid_min only to avoid a tie, which is no lift.
std::size_t lifted_periods(const RetailerResult& retailer) {
  return std::ranges::count_if(retailer.bid_serves, [](const std::string& name) { return !name.empty(); });
}

// "5 periods (01:00 to 05:00, 13:00 to 14:00)".
std::string periods_text(const Result& result, const std::set<int>& periods) {
  std::vector<std::string> runs = PeriodNames(result).runs(periods);
  if (runs.size() > kMostRunsShown) {
    runs.resize(kMostRunsShown);
    runs.back() = "and later";
  }
  return counted(periods.size(), "period") + " (" + short_list(runs) + ")";
}

std::string fixed_bids_note(Bids bids) {
  if (bids == Bids::given)
    return "Bids and admissions were given in a table, not chosen by the operator (--bids FILE).";
  const std::string end(name_of(bids));
  return "Every bid was fixed at the " + end + " price of its interval, not chosen by the operator (--bids " + end +
         ").";
}

// An override may hold an offer, so the public learns only that there is one.
std::string overrides_note(const std::vector<std::string>& overrides, Audience audience) {
  if (audience == Audience::everyone)
    return "This run overrides " + counted(overrides.size(), "setting") + " of the market's case file (--set).";
  std::string text = "This run overrides the case file:";
  for (const std::string& setting : overrides) text += " --set " + setting;
  return text + ".";
}

}  // namespace

std::string market_date(const Result& result) {
  return result.inputs.origin.date.empty() ? PeriodNames(result).date() : result.inputs.origin.date;
}

std::string bus_label(const std::string& id, const std::string& name) {
  return "bus " + id + (name.empty() || name == id ? "" : " (" + name + ")");
}

std::vector<std::string> run_notes(const CaseOrigin& origin, Bids bids, bool conditions, Audience audience) {
  std::vector<std::string> notes;
  if (bids != Bids::interval) notes.push_back(fixed_bids_note(bids));
  if (!conditions) notes.emplace_back("Revenue conditions were not enforced (--no-conditions).");
  if (!origin.overrides.empty()) notes.push_back(overrides_note(origin.overrides, audience));
  return notes;
}

std::vector<std::string> run_notes(const Result& result, Audience audience) {
  const Inputs& inputs = result.inputs;
  std::vector<std::string> notes = run_notes(inputs.origin, inputs.bids, inputs.conditions, audience);
  if (result.method == Method::misdp)
    notes.emplace_back("The day was cleared by the single-level model (--method misdp).");
  return notes;
}

std::vector<std::string> names_falling_short(const Result& result) {
  std::vector<std::string> names;
  for (const RetailerResult& retailer : result.retailers) {
    if (falls_short(retailer)) names.push_back(retailer.name);
  }
  return names;
}

std::string outcome_text(const RetailerResult& retailer) {
  if (retailer.reason == Reason::never) return "left out: admission is \"never\"";
  if (retailer.reason == Reason::out_of_the_money) return "left out: out of the money";
  if (!retailer.admitted) return "left out: paradoxically rejected";
  if (retailer.uplift != 0) return falls_short(retailer) ? "admitted, short despite uplift" : "admitted, made whole";
  if (falls_short(retailer)) return "admitted, falls short";
  const std::size_t lifted = lifted_periods(retailer);
  return lifted > 0 ? "admitted, lifted in " + counted(lifted, "period") : "admitted";
}

std::string why_left_out(const Result& result, const RetailerResult& retailer) {
  if (retailer.reason == Reason::never) return "The case sets its admission to never.";
  std::string figures = "Selling all it has in the periods whose final price covers its lowest bid would earn " +
                        in_currency(to_cents(retailer.forgone_revenue), result.currency) +
                        ", and its condition would ask " + money_text(to_cents(retailer.required_revenue)) + ".";
  if (result.inputs.bids == Bids::given) return "The given table of bids leaves it out. " + figures;
  if (retailer.reason == Reason::out_of_the_money) return figures;
  if (result.settlement.uplift != 0) {
    return figures +
           " But no clearing was found that pays everyone who must stay. On such a day the market clears at the lowest "
           "bids, and leaves out whoever falls short there and can be spared.";
  }
  return figures +
         " But those prices were set without it, and no clearing with it in was found that meets every condition at a "
         "lower total.";
}

std::string cost_of_conditions(const Result& result) {
  const double without = result.settlement.loads_pay_without_conditions;
  if (!std::isfinite(without)) return "There is no clearing with everyone in at the lowest bids to compare with.";
  const Ledger ledger(result);
  const Cents uplift = ledger.totals.uplift - ledger.operator_pays_uplift;
  const Cents extra = ledger.totals.loads_pay + uplift - to_cents(without);
  const bool searched = result.inputs.bids == Bids::interval || result.inputs.bids == Bids::lowest;
  std::string cause = searched ? "The revenue conditions" : "These bids and the revenue conditions";
  if (!result.inputs.conditions) cause = "These bids";
  if (extra.count == 0) return cause + " cost the loads nothing extra.";
  return cause + (extra.count > 0 ? " cost" : " save") + " the loads " +
         in_currency({std::abs(extra.count)}, result.currency) + (uplift.count != 0 ? ", uplift included" : "") +
         ": with everyone in at the lowest bids they would pay " + money_text(to_cents(without)) + ".";
}

std::string uplift_note(const Result& result, Audience audience) {
  const Ledger ledger(result);
  std::vector<std::string> payments;
  for (const Account& retailer : ledger.retailers) {
    if (retailer.uplift.count != 0) payments.push_back(retailer.name + " " + money_text(retailer.uplift));
  }
  const bool named = audience == Audience::operator_only && !payments.empty();
  const std::string paid = "Uplift of " + in_currency(ledger.totals.uplift, result.currency) +
                           " goes to retailers that must stay in but earn less than they need" +
                           (named ? ": " + short_list(payments, kMostNamesShown) : "") + ". ";
  if (ledger.operator_pays_uplift.count != 0) return paid + "No load draws energy, so the operator pays it.";
  return paid + "The loads pay it by MWh, on top of the prices.";
}

std::vector<std::string> price_notes(const Result& result, Audience audience) {
  std::set<int> off_wholesale;
  std::set<int> not_exact;
  for (const BindingLimit& limit : result.binding_limits) {
    const bool on_energy = limit.kind == LimitKind::import_max_mw || limit.kind == LimitKind::export_max_mw;
    if (on_energy && limit.shadow_price > kLeastShadowPrice) off_wholesale.insert(limit.period);
  }
  for (int t = 0; t < std::ssize(result.periods); ++t) {
    if (!result.relaxation_exact[t]) not_exact.insert(t);
  }
  std::vector<std::string> notes;
  const bool plain_words = audience == Audience::everyone;
  if (!off_wholesale.empty()) {
    const std::string when = periods_text(result, off_wholesale);
    notes.push_back(
        plain_words ? "In " + when + " the link to the wider grid is at its limit, so local offers set the price."
                    : "The energy price leaves the wholesale price in " + when + ", because a substation limit binds.");
  }
  if (!not_exact.empty() && is_unbalanced(result) && !plain_words) {
    notes.push_back(
        "In " + periods_text(result, not_exact) +
        ", dispatch and prices are those of a local optimum, which no certificate proves to be the cheapest.");
  } else if (!not_exact.empty()) {
    const std::string when = periods_text(result, not_exact);
    notes.push_back(
        plain_words
            ? "In " + when + " the schedule is the best that was found, but is not proven the cheapest."
            : "The cone relaxation is not exact in " + when +
                  ". There, dispatch and prices are those of a local optimum of the AC problem" +
                  (result.storage.empty()
                       ? "."
                       : ", or a store's direction was fixed to keep it from charging and discharging at once."));
  }
  return notes;
}

std::string unproven_gap_note(const Objective& cost) {
  if (!cost.gap_if_global || gap_text(*cost.gap_if_global) == gap_text(cost.gap)) return "";
  return " If the local optima that were found are global, the gap is " + gap_text(*cost.gap_if_global) + ".";
}

std::vector<std::string> network_notes(const Result& result) {
  std::vector<std::string> notes;
  if (result.objective.lost_load != 0) {
    notes.push_back(fmt("{} MWh of load or fixed generation is cut, at a cost of {}. That cost sets the prices there.",
                        rounded(shed_mwh(result), 4),
                        in_currency(cost_cents(result.objective).lost_load, result.currency)));
  }
  std::vector<std::string> taps;
  for (const LineResult& line : result.lines) {
    if (!line.tap.empty()) taps.push_back(fmt("line {}-{} {}", line.from, line.to, range_text(line.tap, 4)));
  }
  if (!taps.empty()) notes.push_back("Taps: " + short_list(taps, kMostNamesShown) + ".");
  return notes;
}

}  // namespace feedermarket
