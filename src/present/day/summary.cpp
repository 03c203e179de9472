#include "present/day/summary.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "base/faults.hpp"
#include "base/text.hpp"
#include "feedermarket/names.hpp"
#include "market/settlement/ledger.hpp"
#include "model/limit_names.hpp"
#include "model/period_names.hpp"
#include "present/formats/text_table.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostRetailersShown = 12;

std::vector<std::string> retailer_row(const RetailerResult& r, const Account& account) {
  return {r.name,
          r.bus,
          r.admitted ? range_text(r.bid) : "",
          fixed(r.energy_mwh, 3),
          r.available_mwh > 0 ? percent(r.energy_mwh / r.available_mwh, 0) : "",
          money_text(account.energy),
          money_text(to_cents(r.required_revenue)),
          outcome_text(r)};
}

// All of a few retailers, in the case's order. Of many, the largest sellers and one row for the rest.
void add_retailers(TextTable& table, const Result& result, const Ledger& ledger) {
  std::vector<std::size_t> order(result.retailers.size());
  std::iota(order.begin(), order.end(), 0);
  const bool many = order.size() > kMostRetailersShown;
  const auto sold_mwh = [&](std::size_t i) { return result.retailers[i].energy_mwh; };
  if (many) std::ranges::stable_sort(order, std::greater{}, sold_mwh);
  const std::size_t shown = many ? kMostRetailersShown - 2 : order.size();
  for (const std::size_t i : std::span(order).first(shown))
    table.add(retailer_row(result.retailers[i], ledger.retailers[i]));
  if (!many) return;
  double rest_mwh = 0;
  Cents rest_receive;
  for (const std::size_t i : std::span(order).subspan(shown)) {
    rest_mwh += sold_mwh(i);
    rest_receive = rest_receive + ledger.retailers[i].energy;
  }
  table.add({counted(order.size() - shown, "other"), "", "", fixed(rest_mwh, 3), "", money_text(rest_receive)});
}

// A few by name, and many as one row. A store's MWh are what it gives less what it takes.
void add_flexible_parties(TextTable& table, const Ledger& ledger, std::size_t first, std::size_t end,
                          const char* noun) {
  const std::span<const Account> accounts = std::span(ledger.flexible).subspan(first, end - first);
  if (accounts.size() > kMostNamesShown) {
    Cents receive;
    for (const Account& account : accounts) receive = receive + account.energy;
    return table.add({counted(accounts.size(), noun), "", "", fixed(total_mwh(accounts), 3), "", money_text(receive)});
  }
  for (std::size_t k = first; k < end; ++k) {
    const FlexibleOutcome& party = ledger.flexible_parties[k];
    const std::string role = k < ledger.store_count
                                 ? fmt("store: {} in, {} out", fixed(party.taken_mwh, 3), fixed(party.supplied_mwh, 3))
                                 : noun;
    table.add({party.name, party.bus, "", fixed(ledger.flexible[k].mwh(), 3), "", money_text(ledger.flexible[k].energy),
               "", role});
  }
}

// What it shows as received adds up to zero, as the ledger does.
std::string parties_table(const Result& result) {
  const Ledger ledger(result);
  const SettledCents& paid = ledger.totals;
  TextTable table("llrrrrrl", {"Party", "Bus", "Bid", "MWh", "Used", "Receives", "Needs", ""});
  const auto add_trade = [&](const char* party, const std::string& price, double mwh, Cents receives) {
    table.add({party, "", price, fixed(mwh, 3), "", money_text(receives)});
  };
  const auto add_money = [&](const char* item, Cents receives) {
    table.add({item, "", "", "", "", money_text(receives)});
  };
  add_retailers(table, result, ledger);
  add_flexible_parties(table, ledger, 0, ledger.store_count, "store");
  add_flexible_parties(table, ledger, ledger.store_count, ledger.flexible.size(), "flexible load");
  if (std::ranges::any_of(ledger.generators, &Account::trades))
    add_trade("Fixed generation", "", total_mwh(ledger.generators), paid.fixed_generation_receives);
  add_trade("Substation", range_text(result.substation.price), ledger.substation.mwh(), paid.substation_receives);
  add_trade("Loads", "", -total_mwh(ledger.loads), -paid.loads_pay);
  add_money("Network surplus", paid.surplus);
  if (paid.uplift.count != 0) {
    add_money("Uplift to retailers", paid.uplift);
    add_money(ledger.operator_pays_uplift.count == 0 ? "Uplift from loads" : "Uplift from operator", -paid.uplift);
  }
  return table.text();
}

std::string admission_text(const Result& result) {
  std::vector<std::string> left_out;
  const std::vector<std::string> short_of_pay = names_falling_short(result);
  for (const RetailerResult& retailer : result.retailers) {
    if (!retailer.admitted) left_out.push_back(retailer.name);
  }
  std::string text = "Admitted: " + std::to_string(result.retailers.size() - left_out.size()) + " of " +
                     counted(result.retailers.size(), "retailer") + ".";
  if (!left_out.empty()) text += " Left out: " + short_list(left_out, kMostNamesShown) + ".";
  if (!short_of_pay.empty()) text += " Short of their condition: " + short_list(short_of_pay, kMostNamesShown) + ".";
  return text;
}

std::string extremes(const Result& result, Series BusResult::* member, int decimals) {
  const PeriodNames periods(result);
  const auto extreme = [&](double sign) {
    const BusResult* where = &result.buses.front();
    std::size_t when = 0;
    for (const BusResult& bus : result.buses) {
      for (std::size_t t = 0; t < result.periods.size(); ++t) {
        if (sign * (bus.*member)[t] > sign * (where->*member)[when]) std::tie(where, when) = std::pair(&bus, t);
      }
    }
    return fixed((where->*member)[when], decimals) + " at " + bus_label(where->id, where->name) + ", " +
           (periods.by_the_clock() ? "" : "period ") + periods.labels()[when];
  };
  return "from " + extreme(-1) + ", to " + extreme(1) + ".";
}

std::string buses_text(std::size_t count, bool are_terminals) {
  return are_terminals ? counted(count, "terminal") : counted(count, "bus", "buses");
}

std::string total_text(const Result& result) {
  const Objective& cost = result.objective;
  const CostCents cents = cost_cents(cost);
  const std::string proof = std::isfinite(cost.bound)
                                ? "Proven bound " + fixed(cost.bound, 2) + ", gap " + gap_text(cost.gap) + "."
                                : "No bound is proven.";
  return paragraph("Total " + in_currency(cents.total, result.currency) + " = generation " +
                   money_text(cents.generation) + " + carbon " + money_text(cents.carbon) + " + deviation " +
                   money_text(cents.deviation) +
                   (cost.flexibility != 0 ? " + flexibility " + money_text(cents.flexibility) : "") +
                   (cost.lost_load != 0 ? " + lost load " + money_text(cents.lost_load) : "") + ".") +
         paragraph("Status: " + std::string(name_of(result.status)) + ". " + proof + unproven_gap_note(cost));
}

std::string misdp_text(const MisdpResult& misdp) {
  return "The MISDP's own objective is " + fixed(misdp.objective, 2) + " and its bound " + fixed(misdp.bound, 2) +
         ". Its DLMPs are off by " + percent(misdp.mean_dlmp_error, 2) + " on average and " +
         percent(misdp.max_dlmp_error, 2) + " at most." +
         (misdp.started_from_search ? " It started from the search's answer." : "");
}

std::string binding_limits_note(const Result& result) {
  std::map<std::string, std::set<int>> periods_of;
  for (const BindingLimit& limit : result.binding_limits) periods_of[limit_name(result, limit)].insert(limit.period);
  std::vector<std::pair<std::size_t, std::string>> by_count;
  by_count.reserve(periods_of.size());
  for (const auto& [name, periods] : periods_of) by_count.emplace_back(periods.size(), name);
  std::ranges::stable_sort(by_count, std::greater{}, [](const auto& entry) { return entry.first; });
  std::vector<std::string> names;
  names.reserve(by_count.size());
  for (const auto& [count, name] : by_count) names.push_back(name + " (" + counted(count, "period") + ")");
  return names.empty() ? "No network limit binds." : "Binding limits: " + short_list(names, kMostNamesShown) + ".";
}

}  // namespace

std::string summary_text(const Result& result) {
  const std::string date = market_date(result);
  std::string text =
      paragraph((result.name.empty() ? "Market" : result.name) + (date.empty() ? "" : ", " + date) + ": " +
                buses_text(result.buses.size(), is_unbalanced(result)) + ", " +
                counted(result.periods.size(), "period") + " of " + rounded(result.step_minutes) + " minutes");
  for (const std::string& note : run_notes(result, Audience::operator_only)) text += paragraph(note);
  text += '\n' + parties_table(result) + '\n';
  if (!result.retailers.empty()) text += paragraph(admission_text(result)) + paragraph(cost_of_conditions(result));
  if (result.settlement.uplift != 0) text += paragraph(uplift_note(result, Audience::operator_only));
  text += paragraph("Prices per MWh run " + extremes(result, &BusResult::dlmp, 2));
  text += paragraph("Voltages in pu run " + extremes(result, &BusResult::v_pu, 4));
  text += paragraph(binding_limits_note(result));
  for (const std::string& note : network_notes(result)) text += paragraph(note);
  for (const std::string& note : price_notes(result, Audience::operator_only)) text += paragraph(note);
  if (result.misdp) text += paragraph(misdp_text(*result.misdp));
  return text + '\n' + total_text(result);
}

std::string summary_text(const FlowResult& flow) {
  const auto [lowest, highest] = std::ranges::minmax_element(flow.buses, {}, &FlowResult::BusVoltage::v_pu);
  TextTable table("lrl", {"Load", fixed(flow.load_mw, 6), "MW"});
  if (flow.generation_mw != 0) table.add({"Fixed generation", fixed(flow.generation_mw, 6), "MW"});
  table.add({"Loss in lines", fixed(flow.loss_mw, 6), "MW"});
  table.add({"Import", fixed(flow.import_mw, 6), "MW"});
  table.add({"Reactive import", fixed(flow.import_mvar, 6), "MVAr"});
  table.add({"Lowest voltage", fixed(lowest->v_pu, 6), "pu at " + bus_label(lowest->id, lowest->name)});
  table.add({"Highest voltage", fixed(highest->v_pu, 6), "pu at " + bus_label(highest->id, highest->name)});
  return buses_text(flow.buses.size(), flow.is_unbalanced) + ", " + counted(flow.lines.size(), "line") + ", " +
         counted(flow.roots, "substation") + "\n\n" + table.text();
}

}  // namespace feedermarket
