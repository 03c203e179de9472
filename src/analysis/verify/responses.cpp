// Whether every retailer and capacitor supplies what it would choose at the published prices.
#include <algorithm>
#include <map>

#include "analysis/verify/audit.hpp"

namespace feedermarket::audit {
namespace {

struct Supply {
  double output;
  double least;
  double most;
  double price;
  double cost;
};

template <typename Place>
void check_response(Audit& audit, const Period& period, double price_scale, std::string_view topic, Supply supply,
                    const Place& place) {
  const double margin = supply.price - supply.cost;
  const double best = margin > 0 ? supply.most : supply.least;
  if (std::abs(margin) <= kPriceTolerance * price_scale || std::abs(best - supply.output) <= period.tolerance_mw)
    return;
  audit.findings.at_most(
      {Check::prices, topic}, margin * (best - supply.output), kRegretTolerance * price_scale * period.gross_mw, [&] {
        return place() + ": " + std::string(topic) + " is " + number(supply.output) + ", but a price of " +
               number(supply.price) + " against a bid of " + number(supply.cost) + " calls for " + number(best);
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
    if (competes) tied[{day.retailer_node(i), retailer.bid[t]}].push_back(i);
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
  const Day& day = audit.day;
  const int t = period.t;
  for (int i = 0; i < day.retailers(); ++i) {
    const RetailerResult& retailer = audit.result.retailers[i];
    if (!retailer.admitted) continue;
    const Retailer& offer = day.input.retailers[i];
    const BusResult& bus = *audit.bus_at[day.retailer_node(i)];
    const auto place = [&] { return audit.at_retailer(i, t); };
    check_response(audit, period, price_scale, "p_mw",
                   {retailer.p_mw[t], 0, day.available_mw(i, t), bus.dlmp[t], retailer.bid[t]}, place);
    check_response(audit, period, price_scale, "q_mvar",
                   {retailer.q_mvar[t], at(offer.q_min_mvar, t), at(offer.q_max_mvar, t), bus.dlmp_q[t], 0}, place);
  }
  for (int k = 0; k < std::ssize(day.input.capacitors); ++k) {
    const int j = day.capacitor_node(k);
    check_response(audit, period, price_scale, "the capacitor's q_mvar",
                   {audit.result.capacitors[k].q_mvar[t], 0, at(day.input.capacitors[k].q_max_mvar, t),
                    audit.bus_at[j]->dlmp_q[t], 0},
                   [&] { return audit.at_bus(j, t); });
  }
  check_ties(audit, period);
}

}  // namespace feedermarket::audit
