#include "market/settlement/settlement.hpp"

#include <algorithm>
#include <cmath>

#include "market/settlement/flexibility.hpp"
#include "market/settlement/network_rows.hpp"
#include "model/participants/kinds.hpp"

namespace feedermarket {
namespace {

template <typename Value>
Series over_periods(const ClearedDay& cleared, const Value& value) {
  Series series(cleared.size());
  for (int t = 0; t < std::ssize(series); ++t) series[t] = value(*cleared[t].report, t);
  return series;
}

void explain_absence(const Day& day, const ClearedDay& cleared, int i, RetailerResult& result) {
  constexpr double kSameBidShare = 1e-9;  // as a share of it
  for (int t = 0; t < day.periods(); ++t) {
    const double price = cleared[t].report->dispatch.dlmp[i];
    if (price < day.bid_min(i, t) - kSameBidShare * std::max(1.0, std::abs(price))) continue;
    result.forgone_revenue += day.hours() * result.available_mw[t] * price;
    result.required_revenue += day.hours() * result.available_mw[t] * day.min_unit_revenue(i, t);
  }
  result.reason = day.input.retailers[i].admission == Admission::never ? Reason::never
                  : result.forgone_revenue < result.required_revenue - kRevenueTolerance
                      ? Reason::out_of_the_money
                      : Reason::paradoxically_rejected;
}

RetailerResult retailer_result(const Day& day, const ClearedDay& cleared, int i, bool admitted) {
  const Retailer& retailer = day.input.retailers[i];
  RetailerResult result{
      .name = retailer.name,
      .bus = retailer.bus,
      .kind = retailer.kind,
      .owner = owner_of(retailer),
      .admitted = admitted,
      .bid = over_periods(cleared, [&](const PeriodReport&, int t) { return cleared[t].bids[i]; }),
      .bid_min = over_periods(cleared, [&](const PeriodReport&, int t) { return day.bid_min(i, t); }),
      .bid_max = over_periods(cleared, [&](const PeriodReport&, int t) { return day.bid_max(i, t); }),
      .available_mw = over_periods(cleared, [&](const PeriodReport&, int t) { return day.available_mw(i, t); }),
      .p_mw = over_periods(cleared, [&](const PeriodReport& report, int) { return report.dispatch.p_mw[i]; }),
      .bid_serves = std::vector<std::string>(cleared.size()),
      .required_revenue = retailer.min_revenue};
  for (int t = 0; t < day.periods(); ++t) {
    const double energy = day.hours() * result.p_mw[t];
    result.energy_mwh += energy;
    result.available_mwh += day.hours() * result.available_mw[t];
    result.revenue += energy * cleared[t].report->dispatch.dlmp[i];
    result.required_revenue += energy * day.min_unit_revenue(i, t);
  }
  if (!admitted) explain_absence(day, cleared, i, result);
  return result;
}

// Turning periods into series touches more new memory than the solver does, so the threads share it.
void add_rows(const Day& day, const Workers& workers, const Admitted& admitted, const ClearedDay& cleared,
              Result& result) {
  const Feeder& feeder = day.feeder;
  std::vector<int> place_of_bus(day.input.network.buses.size(), -1);
  for (const Node& node : feeder.nodes) place_of_bus[node.bus] = 0;
  for (int next = 0; int& place : place_of_bus) place = place < 0 ? -1 : next++;
  result.buses.resize(feeder.nodes.size());
  result.lines.resize(feeder.energised_lines.size());
  result.retailers.resize(admitted.size());
  const NetworkRows network{day, cleared};
  constexpr int kRowsInJob = 64;
  const int rows = std::max({feeder.size(), static_cast<int>(result.lines.size()), day.retailers()});
  workers.run((rows + kRowsInJob - 1) / kRowsInJob, [&](int job, int) {
    for (int k = job * kRowsInJob; k < (job + 1) * kRowsInJob; ++k) {
      if (k < feeder.size()) result.buses[place_of_bus[feeder.nodes[k].bus]] = network.bus(k);
      if (k < std::ssize(result.lines)) result.lines[k] = network.line(feeder.energised_lines[k]);
      if (k < day.retailers()) result.retailers[k] = retailer_result(day, cleared, k, admitted[k] != 0);
    }
  });
}

/// What a retailer earns beyond its condition. It is kept above 0, so that those paid to the cent rank by their size.
double room_to_lose(const RetailerResult& retailer) {
  constexpr double kShareOfCondition = 1e-4;
  constexpr double kLeastMoney = 1e-9;
  return std::max(retailer.revenue - retailer.required_revenue, 0.0) +
         kShareOfCondition * std::abs(retailer.required_revenue) + kLeastMoney;
}

void add_outputs(const Day& day, const ClearedDay& cleared, Result& result) {
  for_each_kind([&]<typename Kind>(Kind) {
    for (const auto& party : day.input.*Kind::kParties) (result.*Kind::kOutcomes).push_back({.bus = party.bus});
  });
  const ByRow outputs(cleared, &PeriodReport::outputs);
  for (int n = 0; n < std::ssize(day.injectors()); ++n) day.injectors()[n].record(outputs(n), result);
}

void add_up(const Day& day, const ClearedDay& cleared, Result& result) {
  Objective& objective = result.objective;
  Settlement& money = result.settlement;
  for (int t = 0; t < day.periods(); ++t) {
    const PeriodReport& report = *cleared[t].report;
    money.substation_receives += day.hours() * day.wholesale_price(t) * report.dispatch.import_mw;
    objective.carbon += day.hours() * day.carbon_per_mwh(t) * report.dispatch.import_mw;
    money.fixed_generation_receives += day.hours() * report.fixed_generation_receives;
  }
  objective.generation = money.substation_receives;
  for (const RetailerResult& retailer : result.retailers) {
    money.retailers_receive += retailer.revenue;
    for (int t = 0; t < day.periods(); ++t) {
      objective.generation += day.hours() * retailer.bid[t] * retailer.p_mw[t];
      objective.deviation += day.hours() * day.input.objective.deviation_weight *
                             (retailer.bid[t] - retailer.bid_min[t]) * retailer.p_mw[t];
    }
  }
  objective.total =
      objective.generation + objective.carbon + objective.deviation + objective.flexibility + objective.lost_load;
  money.loads_pay = loads_pay(day, cleared);
  money.surplus = money.loads_pay - money.retailers_receive - money.fixed_generation_receives -
                  money.substation_receives + money.flexible_loads_pay - money.storage_receives;
}

}  // namespace

double loads_pay(const Day& day, const ClearedDay& cleared) {
  double per_hour = 0;
  for (const ClearedPeriod& period : cleared) per_hour += period.report->loads_pay;
  return day.hours() * per_hour;
}

Result settle(const Rules& rules, const Workers& workers, const Admitted& admitted, const ClearedDay& cleared) {
  const Day& day = rules.day;
  Result result{.name = day.input.name,
                .currency = day.input.currency,
                .step_minutes = day.input.step_minutes,
                .periods = day.input.periods};
  result.substation = {
      over_periods(cleared, [&](const PeriodReport&, int t) { return day.wholesale_price(t); }),
      over_periods(cleared, [&](const PeriodReport& report, int) { return report.dispatch.import_mw; }),
      over_periods(cleared, [&](const PeriodReport& report, int) { return report.import_mvar; })};
  for (const ClearedPeriod& period : cleared) {
    result.relaxation_exact.push_back(period.report->dispatch.exact);
    result.binding_limits.insert(result.binding_limits.end(), period.report->binding.begin(),
                                 period.report->binding.end());
  }
  add_rows(day, workers, admitted, cleared, result);
  for (const WholeBus& bus : day.whole_buses()) result.whole_buses.push_back(mean_of_terminals(bus, result));
  add_outputs(day, cleared, result);
  settle_flexibility(day, cleared, result);
  add_up(day, cleared, result);
  return result;
}

// A period's lifted bids serve, of those who would fall short at the lowest bids, the one who could least do without
// what that period gains it.
void name_whom_bids_serve(const Rules& rules, const Columns& lowest, const ClearedDay& cleared, Result& result) {
  std::vector<int> needy;
  for (const int i : rules.conditional) {
    if (result.retailers[i].admitted && shortfall(rules, lowest, i) > kRevenueTolerance) needy.push_back(i);
  }
  for (int t = 0; t < rules.day.periods(); ++t) {
    const RetailerResult* served = nullptr;
    double greatest_need = 0;
    for (const int i : needy) {
      const RetailerResult& retailer = result.retailers[i];
      const double price = cleared[t].report->dispatch.dlmp[i];
      const double gain = rules.day.hours() * (price - rules.day.min_unit_revenue(i, t)) * retailer.p_mw[t] -
                          net_revenue(rules, *lowest[t], i);
      const double need = gain / room_to_lose(retailer);
      if (gain <= kRevenueTolerance || need <= greatest_need) continue;
      greatest_need = need;
      served = &retailer;
    }
    for (int i = 0; served != nullptr && i < rules.day.retailers(); ++i) {
      if (result.retailers[i].bid[t] > rules.offers[t].low[i]) result.retailers[i].bid_serves[t] = served->name;
    }
  }
}

void pay_uplift(const Rules& rules, Result& result) {
  const double most = rules.day.input.market.uplift_max.value();
  result.status = Status::made_whole;
  for (const int i : rules.conditional) {
    RetailerResult& retailer = result.retailers[i];
    const double missing = retailer.required_revenue - retailer.revenue;
    if (!retailer.admitted || missing <= kRevenueTolerance) continue;
    retailer.uplift = std::min(missing, most);
    result.settlement.uplift += retailer.uplift;
    if (missing - most > kRevenueTolerance) result.status = Status::conditions_unmet;
  }
}

}  // namespace feedermarket
