// Whether every party supplies what it would choose at the published prices.
#include <algorithm>
#include <map>

#include "audit/checks.hpp"

namespace feedermarket::audit {
namespace {

void check_response(Audit& audit, const Period& period, double price_scale, const Injector& injector) {
  const int t = period.t;
  const BusResult& bus = *audit.bus_at[injector.terminal];
  const bool is_active = injector.power == Power::active;
  const double price = is_active ? bus.dlmp[t] : bus.dlmp_q[t];
  const double bid =
      is_active && injector.retailer != kNoRetailer ? audit.result.retailers[injector.retailer].bid[t] : 0;
  const double margin = price - bid;
  const double best = at(margin > 0 ? injector.high : injector.low, t);
  const double output = injector.output(audit.result)[t];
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

}  // namespace

void check_responses(Audit& audit, const Period& period, double price_scale) {
  for (const Injector& injector : audit.day.injectors()) {
    if (audit.is_admitted(injector)) check_response(audit, period, price_scale, injector);
  }
  check_ties(audit, period);
}

}  // namespace feedermarket::audit
