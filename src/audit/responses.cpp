// Whether every party supplies what it would choose at the published prices.
#include <algorithm>
#include <map>

#include "audit/checks.hpp"
#include "model/served.hpp"

namespace feedermarket::audit {
namespace {

void check_response(Audit& audit, const Period& period, double price_scale, const Injector& injector) {
  const int t = period.t;
  const BusResult& bus = *audit.bus_at[injector.terminal];
  const bool is_active = injector.power == Power::active;
  const double price = is_active ? bus.dlmp[t] : bus.dlmp_q[t];
  const double bid = is_active && injector.retailer != kNoRetailer ? audit.result.retailers[injector.retailer].bid[t]
                                                                   : at(injector.cost, t);
  const double margin = price - bid;
  const double best = at(margin > 0 ? injector.high : injector.low, t);
  const double output = injector.output(audit.result, t);
  if (std::abs(margin) <= kPriceTolerance * price_scale || std::abs(best - output) <= period.tolerance_mw) return;
  const double forgone = margin * (best - output);
  audit.findings.at_most(
      {Check::prices, injector.output_name}, forgone, kRegretTolerance * price_scale * period.gross_mw, [&] {
        return fmt("{}: {} is {}, but a price of {} against a bid of {} calls for {}", audit.at_injector(injector, t),
                   injector.output_name, number(output), number(price), number(bid), number(best));
      });
}

// Equal bids at one bus share in proportion to availability.
void check_ties(Audit& audit, const Period& period) {
  const Day& day = audit.day;
  const int t = period.t;
  std::map<std::pair<int, double>, std::vector<int>> tied;
  for (int i = 0; i < day.retailers(); ++i) {
    const RetailerResult& retailer = audit.result.retailers[i];
    const bool competes = retailer.admitted && day.available_mw(i, t) > 0 && std::isfinite(retailer.bid[t]);
    if (competes) tied[{day.terminal_of(i), retailer.bid[t]}].push_back(i);
  }
  for (const auto& [key, group] : tied) {
    double output = 0;
    double available = 0;
    for (const int i : group) {
      output += audit.result.retailers[i].p_mw[t];
      available += day.available_mw(i, t);
    }
    for (const int i : group) {
      audit.findings.equal({Check::prices, "its share of a tie"}, audit.result.retailers[i].p_mw[t],
                           output * day.available_mw(i, t) / available, period.tolerance_mw, "sharing by availability",
                           [&] { return audit.at_retailer(i, t); });
    }
  }
}

// Cutting `cut_mw` of a power is like an offer of it at the price of lost load, with its reactive power in proportion.
void check_cut(Audit& audit, const Period& period, double price_scale, Sheddable part, double cut_mw,
               double whole_saving) {
  const int t = period.t;
  const int j = part.node;
  const std::string_view what = part.is_generation ? "fixed generation" : "load";
  const double most_mw = audit.day.may_shed() ? part.mw(audit.day, t) : 0;
  const auto place = [&] {
    return fmt("{}: {} MW of its {} is cut", audit.at_bus(j, t), number(std::abs(cut_mw)), what);
  };
  audit.findings.at_most({Check::limits, what},
                         std::max(std::min(most_mw, 0.0) - cut_mw, cut_mw - std::max(most_mw, 0.0)),
                         most_mw == 0 ? 0 : period.tolerance_mw,
                         [&] { return place() + ", where at most " + number(std::abs(most_mw)) + " may be"; });
  if (most_mw == 0) return;
  const double lost_load_price = *audit.day.input.market.lost_load_price;
  const double saving = whole_saving / std::abs(most_mw);
  const double margin = saving - lost_load_price;
  const double amiss_mw = std::abs((margin > 0 ? most_mw : 0) - cut_mw);
  if (std::abs(margin) <= kPriceTolerance * price_scale || amiss_mw <= period.tolerance_mw) return;
  audit.findings.at_most({Check::prices, what}, std::abs(margin) * amiss_mw,
                         kRegretTolerance * price_scale * period.gross_mw, [&] {
                           return fmt("{}, but each MWh cut saves {} against a lost_load_price of {}", place(),
                                      number(saving), number(lost_load_price));
                         });
}

}  // namespace

void check_shedding(Audit& audit, const Period& period, double price_scale,
                    const std::function<double(Sheddable)>& saving) {
  const Day& day = audit.day;
  const int t = period.t;
  for (int j = 0; j < day.feeder.size(); ++j) {
    const BusResult& bus = *audit.bus_at[j];
    if (bus.shed_mw.empty() && bus.curtailed_mw.empty() && !day.may_shed()) continue;
    check_cut(audit, period, price_scale, {j, false}, cut_load_mw(bus, t), saving({j, false}));
    check_cut(audit, period, price_scale, {j, true}, -curtailed_mw(bus, t), saving({j, true}));
  }
}

void check_responses(Audit& audit, const Period& period, double price_scale) {
  for (const Injector& injector : audit.day.injectors()) {
    if (audit.is_admitted(injector) && injector.reservoir == kNoReservoir)
      check_response(audit, period, price_scale, injector);
  }
  check_ties(audit, period);
}

}  // namespace feedermarket::audit
