#include "output/summary.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "model/faults.hpp"
#include "model/names.hpp"
#include "output/statements.hpp"
#include "output/text.hpp"

namespace feedermarket {
namespace {

constexpr std::size_t kMostRetailersShown = 12;
constexpr std::size_t kMostNamesShown = 4;
constexpr std::size_t kMostRunsShown = 5;
constexpr double kHalfCent = 0.005;

double sum(const Series& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

std::string money(const Result& result, double amount) {
  return fixed(amount, 2) + (result.currency.empty() ? "" : " " + result.currency);
}

std::string bus_label(const std::string& id, const std::string& name) {
  return "bus " + id + (name.empty() || name == id ? "" : " (" + name + ")");
}

// The date that starts every period's label, or nothing.
std::string common_date(const Result& result) {
  constexpr std::size_t kLength = std::string_view("2025-06-18").size();
  const std::string date = result.periods.front().substr(0, kLength);
  const auto on_that_date = [&](const std::string& label) {
    return label.size() > kLength + 5 && label.starts_with(date) && label[kLength] == 'T';
  };
  return std::ranges::all_of(result.periods, on_that_date) ? date : "";
}

// "13:00" within one day. The offset from UTC stays on a day whose clock changes.
std::string clock_label(const Result& result, std::size_t t) {
  constexpr std::size_t kClockEnd = std::string_view("2025-06-18T13:00").size();
  if (common_date(result).empty()) return result.periods[t];
  const std::string tail = result.periods[t].substr(kClockEnd);
  const bool shared =
      std::ranges::all_of(result.periods, [&](const std::string& label) { return label.substr(kClockEnd) == tail; });
  return result.periods[t].substr(kClockEnd - 5, shared ? 5 : std::string::npos);
}

std::string range_text(const Series& values) {
  const auto [low, high] = std::ranges::minmax(values);
  return fixed(low, 2) == fixed(high, 2) ? fixed(low, 2) : fixed(low, 2) + " to " + fixed(high, 2);
}

bool falls_short(const RetailerResult& retailer) {
  return retailer.admitted && retailer.required_revenue != 0 &&
         retailer.revenue < retailer.required_revenue - 1e-6 * std::max(1.0, std::abs(retailer.required_revenue));
}

// An idle bid may sit above bid_min only to avoid a tie, which is no lift.
std::size_t lifted_periods(const RetailerResult& retailer) {
  return std::ranges::count_if(retailer.bid_serves, [](const std::string& name) { return !name.empty(); });
}

std::vector<std::string> retailer_row(const RetailerResult& r) {
  return {r.name,
          r.bus,
          r.admitted ? range_text(r.bid) : "",
          fixed(r.energy_mwh, 3),
          r.available_mwh > 0 ? percent(r.energy_mwh / r.available_mwh, 0) : "",
          fixed(r.revenue, 2),
          fixed(r.required_revenue, 2),
          outcome_text(r)};
}

// All of a few retailers, in the case's order. Of many, the largest sellers and one row for the rest.
void add_retailers(TextTable& table, const Result& result) {
  std::vector<const RetailerResult*> order;
  order.reserve(result.retailers.size());
  for (const RetailerResult& retailer : result.retailers) order.push_back(&retailer);
  const bool many = order.size() > kMostRetailersShown;
  if (many) std::ranges::stable_sort(order, std::greater{}, &RetailerResult::energy_mwh);
  const std::size_t shown = many ? kMostRetailersShown - 2 : order.size();
  RetailerResult rest;
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (k < shown) {
      table.add(retailer_row(*order[k]));
      continue;
    }
    rest.energy_mwh += order[k]->energy_mwh;
    rest.revenue += order[k]->revenue;
  }
  if (many)
    table.add({counted(order.size() - shown, "other"), "", "", fixed(rest.energy_mwh, 3), "", fixed(rest.revenue, 2)});
}

std::string parties_table(const Result& result) {
  const double hours = result.step_minutes / 60;
  const Settlement& paid = result.settlement;
  double load_mwh = 0;
  double generation_mwh = 0;
  for (const BusResult& bus : result.buses) {
    load_mwh += hours * sum(bus.load_mw);
    generation_mwh += hours * sum(bus.generation_mw);
  }
  TextTable table("llrrrrrl", {"Party", "Bus", "Bid", "MWh", "Used", "Receives", "Needs", ""});
  add_retailers(table, result);
  const auto add = [&](const char* party, const std::string& price, double mwh, double receives) {
    table.add({party, "", price, fixed(mwh, 3), "", fixed(receives, 2)});
  };
  if (generation_mwh != 0) add("Fixed generation", "", generation_mwh, paid.fixed_generation_receives);
  add("Substation", range_text(result.substation.price), hours * sum(result.substation.p_mw), paid.substation_receives);
  add("Loads", "", -load_mwh, -paid.loads_pay);
  table.add(
      {"Network surplus", "", "", "", "", fixed(static_cast<double>(settled_cents(result).surplus.count) / 100, 2)});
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
  const auto extreme = [&](double sign) {
    const BusResult* where = &result.buses.front();
    std::size_t when = 0;
    for (const BusResult& bus : result.buses) {
      for (std::size_t t = 0; t < result.periods.size(); ++t) {
        if (sign * (bus.*member)[t] > sign * (where->*member)[when]) std::tie(where, when) = std::pair(&bus, t);
      }
    }
    return fixed((where->*member)[when], decimals) + " at " + bus_label(where->id, where->name) + ", " +
           clock_label(result, when);
  };
  return "from " + extreme(-1) + ", to " + extreme(1) + ".";
}

std::string total_text(const Result& result) {
  const Objective& cost = result.objective;
  return paragraph("Total " + money(result, cost.total) + " = generation " + fixed(cost.generation, 2) + " + carbon " +
                   fixed(cost.carbon, 2) + " + deviation " + fixed(cost.deviation, 2) + ".") +
         paragraph("Status: " + std::string(name_of(result.status)) + ". Proven bound " + fixed(cost.bound, 2) +
                   ", gap " + gap_text(cost.gap) + ".");
}

std::string misdp_text(const MisdpResult& misdp) {
  return "The MISDP's own objective is " + fixed(misdp.objective, 2) + " and its bound " + fixed(misdp.bound, 2) +
         ". Its DLMPs are off by " + percent(misdp.mean_dlmp_error, 2) + " on average and " +
         percent(misdp.max_dlmp_error, 2) + " at most." +
         (misdp.started_from_search ? " It started from the search's answer." : "");
}

// "5 periods (01:00 to 04:00, 13:00)".
std::string periods_text(const Result& result, const std::set<int>& periods) {
  std::vector<std::string> runs;
  for (const int first : periods) {
    if (periods.contains(first - 1)) continue;
    int last = first;
    while (periods.contains(last + 1)) ++last;
    runs.push_back(clock_label(result, first) + (last > first ? " to " + clock_label(result, last) : ""));
  }
  if (runs.size() > kMostRunsShown) {
    runs.resize(kMostRunsShown);
    runs.back() = "and later";
  }
  return counted(periods.size(), "period") + " (" + short_list(runs) + ")";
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

std::string outcome_text(const RetailerResult& retailer) {
  if (retailer.reason == Reason::never) return "left out: admission is \"never\"";
  if (retailer.reason == Reason::out_of_the_money) return "left out: out of the money";
  if (!retailer.admitted) return "left out: paradoxically rejected";
  if (falls_short(retailer)) return "admitted, falls short";
  const std::size_t lifted = lifted_periods(retailer);
  return lifted > 0 ? "admitted, lifted in " + counted(lifted, "period") : "admitted";
}

std::string market_date(const Result& result) {
  return result.inputs.origin.date.empty() ? common_date(result) : result.inputs.origin.date;
}

std::vector<std::string> names_falling_short(const Result& result) {
  std::vector<std::string> names;
  for (const RetailerResult& retailer : result.retailers) {
    if (falls_short(retailer)) names.push_back(retailer.name);
  }
  return names;
}

double retailers_share(const Result& result) {
  double sold = 0;
  double other = 0;
  for (std::size_t t = 0; t < result.periods.size(); ++t) {
    other += std::max(0.0, result.substation.p_mw[t]);
    for (const BusResult& bus : result.buses) other += std::max(0.0, bus.generation_mw[t]);
    for (const RetailerResult& retailer : result.retailers) sold += retailer.p_mw[t];
  }
  return sold > 0 ? sold / (sold + other) : 0;
}

std::string limit_name(const Result& result, const BindingLimit& limit) {
  const std::string kind(name_of(limit.kind));
  if (limit.line >= 0) return "line " + result.lines[limit.line].from + "-" + result.lines[limit.line].to + " " + kind;
  if (limit.kind == LimitKind::v_min_pu || limit.kind == LimitKind::v_max_pu) return "bus " + limit.bus + " " + kind;
  return "substation " + (kind.starts_with("substation_") ? kind.substr(kind.find('_') + 1) : kind);
}

std::vector<std::string> price_notes(const Result& result) {
  std::vector<std::string> notes{binding_limits_note(result)};
  std::set<int> off_wholesale;
  std::set<int> not_exact;
  for (const BindingLimit& limit : result.binding_limits) {
    const bool on_energy = limit.kind == LimitKind::import_max_mw || limit.kind == LimitKind::export_max_mw;
    if (on_energy && limit.shadow_price > 1e-4) off_wholesale.insert(limit.period);
  }
  for (int t = 0; t < std::ssize(result.periods); ++t) {
    if (!result.relaxation_exact[t]) not_exact.insert(t);
  }
  if (!off_wholesale.empty()) {
    notes.push_back("The energy price leaves the wholesale price in " + periods_text(result, off_wholesale) +
                    ", because a substation limit binds.");
  }
  if (!not_exact.empty()) {
    notes.push_back("The cone relaxation is not exact in " + periods_text(result, not_exact) +
                    ". There, dispatch and prices are those of a local optimum of the AC problem.");
  }
  return notes;
}

std::string cost_of_conditions(const Result& result) {
  const double without = result.settlement.loads_pay_without_conditions;
  const double extra = result.settlement.loads_pay - without;
  const bool searched = result.inputs.bids == Bids::interval || result.inputs.bids == Bids::lowest;
  const std::string cause = !result.inputs.conditions
                                ? "These bids"
                                : (searched ? "The revenue conditions" : "These bids and the revenue conditions");
  if (!std::isfinite(extra)) return "There is no clearing with everyone in at the lowest bids to compare with.";
  if (std::abs(extra) < kHalfCent) {
    return result.inputs.conditions ? cause + " cost the loads nothing extra." : "The revenue conditions were ignored.";
  }
  return cause + (extra > 0 ? " cost" : " save") + " the loads " + money(result, std::abs(extra)) +
         ": with everyone in at the lowest bids they would pay " + fixed(without, 2) + ".";
}

std::string summary_text(const Result& result) {
  const std::string date = market_date(result);
  std::string text =
      paragraph((result.name.empty() ? "Market" : result.name) + (date.empty() ? "" : ", " + date) + ": " +
                counted(result.buses.size(), "bus", "buses") + ", " + counted(result.periods.size(), "period") +
                " of " + rounded(result.step_minutes) + " minutes");
  text += '\n' + parties_table(result) + '\n';
  if (!result.retailers.empty()) text += paragraph(admission_text(result)) + paragraph(cost_of_conditions(result));
  text += paragraph("Prices per MWh run " + extremes(result, &BusResult::dlmp, 2));
  text += paragraph("Voltages in pu run " + extremes(result, &BusResult::v_pu, 4));
  for (const std::string& note : price_notes(result)) text += paragraph(note);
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
  return counted(flow.buses.size(), "bus", "buses") + ", " + counted(flow.lines.size(), "line") + ", " +
         counted(flow.roots, "substation") + "\n\n" + table.text();
}

}  // namespace feedermarket
