#include "audit/prices.hpp"
#include <algorithm>
#include <numeric>
#include "model/limit_names.hpp"

namespace feedermarket::audit {
namespace {

std::string place_of(const Audit& audit, const BindingLimit& limit) {
  return limit_name(audit.result, limit) + ", " + audit.result.periods[limit.period];
}

double largest_price(const Audit& audit, const Period& period, const PriceParts& parts) {
  double largest = std::max(1.0, std::abs(audit.day.dispatch_price(period.t)));
  for (const DemandSensitivity* part : {&parts.supply, &parts.congestion, &parts.voltage}) {
    for (int j = 0; j < audit.day.feeder.size(); ++j)
      largest = std::max({largest, std::abs(part->per_mw[j]), std::abs(part->per_mvar[j])});
  }
  for (const RetailerResult& retailer : audit.result.retailers) {
    if (retailer.p_mw[period.t] > period.tolerance_mw) largest = std::max(largest, std::abs(retailer.bid[period.t]));
  }
  return largest;
}

void check_shadow(Audit& audit, const Period& period, const Shadow& shadow, double price_scale) {
  const BindingLimit& limit = *shadow.published;
  const auto place = [&] { return place_of(audit, limit); };
  audit.findings.equal({Check::prices, "the limit"}, limit.limit, shadow.margin.limit,
                       kRoundingTolerance * std::abs(limit.limit), "the case", place);
  audit.findings.at_most({Check::prices, "negative shadow price"}, -limit.shadow_price, 0,
                         [&] { return place() + ": its shadow price " + number(limit.shadow_price) + " is negative"; });
  if (shadow.margin.slack <= shadow.slack_tolerance) return;
  audit.findings.at_most({Check::prices, "slack limit"}, limit.shadow_price * shadow.margin.slack,
                         kRegretTolerance * price_scale * period.gross_mw, [&] {
                           return place() + ": it has a shadow price of " + number(limit.shadow_price) +
                                  " but does not bind, by " + number(shadow.margin.slack);
                         });
}

void check_bus(Audit& audit, int t, int j, const PriceParts& parts, double price_scale) {
  const BusResult& bus = *audit.bus_at[j];
  const auto check = [&](std::string_view topic, const Series& published, double expected) {
    audit.findings.equal({Check::prices, topic}, published[t], expected, kPriceTolerance * price_scale,
                         "the network, at the root's prices and the shadow prices,",
                         [&] { return audit.at_bus(j, t); });
  };
  const auto& [energies, supply, congestion, voltage] = parts;
  const double energy = energies[audit.day.feeder.nodes[j].root];
  check("dlmp", bus.dlmp, supply.per_mw[j] + congestion.per_mw[j] + voltage.per_mw[j]);
  check("dlmp_q", bus.dlmp_q, supply.per_mvar[j] + congestion.per_mvar[j] + voltage.per_mvar[j]);
  check("dlmp_energy", bus.dlmp_energy, energy);
  check("dlmp_loss", bus.dlmp_loss, supply.per_mw[j] - energy);
  check("dlmp_congestion", bus.dlmp_congestion, congestion.per_mw[j]);
  check("dlmp_voltage", bus.dlmp_voltage, voltage.per_mw[j]);
}

double dot(const DemandSensitivity& a, const DemandSensitivity& b) {
  return std::inner_product(a.per_mw.begin(), a.per_mw.end(), b.per_mw.begin(), 0.0) +
         std::inner_product(a.per_mvar.begin(), a.per_mvar.end(), b.per_mvar.begin(), 0.0);
}

void subtract(double factor, const DemandSensitivity& part, DemandSensitivity& from) {
  for (std::size_t j = 0; j < from.per_mw.size(); ++j) {
    from.per_mw[j] -= factor * part.per_mw[j];
    from.per_mvar[j] -= factor * part.per_mvar[j];
  }
}

}  // namespace

std::optional<Shadow> locate_at_bus(const Audit& audit, const Period& period, const BindingLimit& limit) {
  const Feeder& feeder = audit.day.feeder;
  const auto found = feeder.node_of.find(limit.bus);
  if (found == feeder.node_of.end()) return std::nullopt;
  const int j = found->second;
  if (is_of_substation(limit.kind) ? feeder.nodes[j].root != j : j < feeder.roots) return std::nullopt;
  if (is_of_line(limit.kind)) return limit.line < 0 ? std::nullopt : std::optional(Shadow{&limit, j});
  return Shadow{&limit, j, bus_margin(audit.day, period, j, limit.kind),
                is_of_voltage(limit.kind) ? kPhysicalTolerance : period.tolerance_mw};
}

void report_no_such_limit(Audit& audit, const BindingLimit& limit) {
  audit.findings.require({Check::prices, "no such limit"}, false, [&] {
    return place_of(audit, limit) + ": it has a shadow price, but the case has no such limit";
  });
}

std::complex<double> substation_prices(const Audit& audit, int t, std::span<const Shadow> shadows, int root) {
  double energy = audit.day.dispatch_price(t);
  double reactive = 0;
  for (const Shadow& shadow : shadows) {
    if (shadow.node != root) continue;
    const auto [kind, price] = std::pair(shadow.published->kind, shadow.published->shadow_price);
    if (kind == LimitKind::import_max_mw) energy += price;
    if (kind == LimitKind::export_max_mw) energy -= price;
    if (kind == LimitKind::substation_q_max_mvar) reactive += price;
    if (kind == LimitKind::substation_q_min_mvar) reactive -= price;
  }
  return {energy, reactive};
}

std::vector<double> shares_at_other_ends(const Audit& audit, int t, const PriceParts& parts,
                                         const std::vector<DemandSensitivity>& effects) {
  constexpr int kMostSweeps = 200;
  constexpr double kLeastStep = 1e-7;
  DemandSensitivity unexplained;
  for (int j = 0; j < audit.day.feeder.size(); ++j) {
    unexplained.per_mw.push_back(audit.bus_at[j]->dlmp[t]);
    unexplained.per_mvar.push_back(audit.bus_at[j]->dlmp_q[t]);
  }
  for (const DemandSensitivity* part : {&parts.supply, &parts.congestion, &parts.voltage})
    subtract(1, *part, unexplained);
  std::vector<double> shares(effects.size());
  bool has_moved = true;
  for (int sweep = 0; has_moved && sweep < kMostSweeps; ++sweep) {
    has_moved = false;
    for (std::size_t k = 0; k < effects.size(); ++k) {
      const double best_step = dot(effects[k], unexplained) / dot(effects[k], effects[k]);
      const double step = std::clamp(best_step, -shares[k], 1 - shares[k]);
      if (!(std::abs(step) > kLeastStep)) continue;
      shares[k] += step;
      subtract(step, effects[k], unexplained);
      has_moved = true;
    }
  }
  return shares;
}

double check_price_parts(Audit& audit, const Period& period, std::span<const Shadow> shadows, const PriceParts& parts) {
  const double price_scale = largest_price(audit, period, parts);
  for (const Shadow& shadow : shadows) check_shadow(audit, period, shadow, price_scale);
  for (int j = 0; j < audit.day.feeder.size(); ++j) check_bus(audit, period.t, j, parts, price_scale);
  return price_scale;
}

}  // namespace feedermarket::audit
