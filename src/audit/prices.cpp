// Whether the prices are multipliers of the dispatch. A MW more at a bus must cost what it changes the root's supply
// by, at the root's two prices, plus what it moves each binding limit by, at that limit's shadow price.
#include <algorithm>

#include "audit/checks.hpp"
#include "feedermarket/names.hpp"
#include "model/limit_names.hpp"
#include "powerflow/sensitivity.hpp"

namespace feedermarket::audit {
namespace {

// A published shadow price, placed on the feeder.
struct Shadow {
  const BindingLimit* published = nullptr;
  int node = 0;
  Margin margin;
  double slack_tolerance = 0;
  const Rating* rating = nullptr;     // The fuller end of a line. Null for a limit of a bus or root.
  const Rating* other_end = nullptr;  // Set if that end is as full.
  double at_other_end = 0;            // The share of the price that belongs there.
};

bool is_voltage(LimitKind kind) { return kind == LimitKind::v_min_pu || kind == LimitKind::v_max_pu; }
bool is_of_root(LimitKind kind) { return kind >= LimitKind::import_max_mw; }

std::string place_of(const Audit& audit, const BindingLimit& limit) {
  return limit_name(audit.result, limit) + ", " + audit.result.periods[limit.period];
}

// A published limit stands for both ends of its line, unless they differ, as a transformer's two currents do.
std::optional<Shadow> locate_on_line(const Audit& audit, const Period& period, const BindingLimit& limit, int j) {
  const Feeder& feeder = audit.day.feeder_in(period.t);
  std::vector<const Rating*> ends;
  for (const Rating& rating : audit.ratings_in(period.t)[j]) {
    if (rating.kind == limit.kind && rating.line == feeder.energised_lines[limit.line]) ends.push_back(&rating);
  }
  if (ends.empty()) return std::nullopt;
  std::ranges::sort(ends, {}, [&](const Rating* end) { return std::abs(end->max - limit.limit); });
  if (ends.front()->max != ends.back()->max) ends.pop_back();
  const auto slack = [&](const Rating* end) { return end->max - end->quantity(feeder, period.state); };
  std::ranges::sort(ends, {}, slack);
  const Rating* fuller = ends.front();
  const bool both_bind = ends.size() > 1 && slack(ends.back()) - slack(fuller) <= tolerance_of(*ends.back(), period);
  return Shadow{.published = &limit,
                .node = j,
                .margin = {slack(fuller), fuller->max},
                .slack_tolerance = tolerance_of(*fuller, period),
                .rating = fuller,
                .other_end = both_bind ? ends.back() : nullptr};
}

std::optional<Shadow> locate(const Audit& audit, const Period& period, const BindingLimit& limit) {
  const Feeder& feeder = audit.day.feeder;
  const auto found = feeder.node_of.find(limit.bus);
  if (found == feeder.node_of.end() || (found->second < feeder.roots) != is_of_root(limit.kind)) return std::nullopt;
  const int j = found->second;
  if (is_of_root(limit.kind) || is_voltage(limit.kind)) {
    return Shadow{&limit, j, bus_margin(audit.day, period, j, limit.kind),
                  is_voltage(limit.kind) ? kPhysicalTolerance : period.tolerance_mw};
  }
  return limit.line < 0 ? std::nullopt : locate_on_line(audit, period, limit, j);
}

class PriceAudit {
 public:
  PriceAudit(Audit& audit, const Period& period, const std::vector<const BindingLimit*>& binding)
      : audit_(audit), feeder_(audit.day.feeder_in(period.t)), period_(period), t_(period.t) {
    for (const BindingLimit* limit : binding) {
      const std::optional<Shadow> shadow = locate(audit, period, *limit);
      if (shadow) shadows_.push_back(*shadow);
      audit.findings.require({Check::prices, "no such limit"}, shadow.has_value(), [&] {
        return place_of(audit, *limit) + ": it has a shadow price, but the case has no such limit";
      });
    }
    for (int root = 0; root < feeder_.roots; ++root) {
      supply_weights_.p[root] = audit.bus_at[root]->dlmp[t_];
      supply_weights_.q[root] = audit.bus_at[root]->dlmp_q[t_];
    }
    for (const Shadow& shadow : shadows_) add_weights(shadow);
    supply_ = sensitivity(supply_weights_);
    voltage_ = sensitivity(voltage_weights_);
    congestion_ = sensitivity(congestion_weights_);
    share_between_ends();
    scale_ = largest_price();
  }

  void check() {
    for (const Shadow& shadow : shadows_) check_shadow(shadow);
    for (int root = 0; root < feeder_.roots; ++root) check_root(root);
    for (int j = 0; j < feeder_.size(); ++j) check_bus(j);
    if (audit_.result.relaxation_exact[t_]) check_exactness();
    check_responses(audit_, period_, scale_);
    check_shedding(audit_, period_, scale_);
  }

 private:
  [[nodiscard]] DemandSensitivity sensitivity(const StateWeights& weights) const {
    return demand_sensitivity(feeder_, period_.state, weights);
  }
  [[nodiscard]] double dlmp(int j) const { return supply_.per_mw[j] + congestion_.per_mw[j] + voltage_.per_mw[j]; }
  [[nodiscard]] double dlmp_q(int j) const {
    return supply_.per_mvar[j] + congestion_.per_mvar[j] + voltage_.per_mvar[j];
  }
  [[nodiscard]] double tolerance() const { return kPriceTolerance * scale_; }

  void add_weights(const Shadow& shadow) {
    const double price = shadow.published->shadow_price;
    const LimitKind kind = shadow.published->kind;
    if (is_voltage(kind)) {
      const double per_squared_pu = price / (2 * std::sqrt(period_.state.v[shadow.node]));
      voltage_weights_.v[shadow.node] += kind == LimitKind::v_max_pu ? per_squared_pu : -per_squared_pu;
    } else if (shadow.rating != nullptr) {
      shadow.rating->add_gradient(feeder_, period_.state, price, congestion_weights_);
    }
  }

  void move_to_other_end(StateWeights& weights, const Shadow& shadow, double share) const {
    const double price = share * shadow.published->shadow_price;
    shadow.other_end->add_gradient(feeder_, period_.state, price, weights);
    shadow.rating->add_gradient(feeder_, period_.state, -price, weights);
  }

  // The multiple of `effect` that brings the prices nearest to the published ones.
  [[nodiscard]] double best_step(const DemandSensitivity& effect) const {
    double along = 0;
    double length = 0;
    for (int j = 0; j < feeder_.size(); ++j) {
      along += effect.per_mw[j] * (audit_.bus_at[j]->dlmp[t_] - dlmp(j)) +
               effect.per_mvar[j] * (audit_.bus_at[j]->dlmp_q[t_] - dlmp_q(j));
      length += effect.per_mw[j] * effect.per_mw[j] + effect.per_mvar[j] * effect.per_mvar[j];
    }
    return length > 0 ? along / length : 0;
  }

  // Where a line is full at both ends, any split of its shadow price between them is valid. Finds the one that fits.
  void share_between_ends() {
    constexpr int kMostSweeps = 200;
    bool moved = true;
    for (int sweep = 0; moved && sweep < kMostSweeps; ++sweep) {
      moved = false;
      for (Shadow& shadow : shadows_) {
        if (shadow.other_end == nullptr) continue;
        StateWeights whole(feeder_.size());
        move_to_other_end(whole, shadow, 1);
        const double step = std::clamp(best_step(sensitivity(whole)), -shadow.at_other_end, 1 - shadow.at_other_end);
        if (!(std::abs(step) > 1e-7)) continue;
        shadow.at_other_end += step;
        move_to_other_end(congestion_weights_, shadow, step);
        congestion_ = sensitivity(congestion_weights_);
        moved = true;
      }
    }
  }

  [[nodiscard]] double largest_price() const {
    double largest = std::max(1.0, std::abs(audit_.day.dispatch_price(t_)));
    for (const DemandSensitivity* part : {&supply_, &congestion_, &voltage_}) {
      for (int j = 0; j < feeder_.size(); ++j)
        largest = std::max({largest, std::abs(part->per_mw[j]), std::abs(part->per_mvar[j])});
    }
    for (const RetailerResult& retailer : audit_.result.retailers) {
      if (retailer.p_mw[t_] > period_.tolerance_mw) largest = std::max(largest, std::abs(retailer.bid[t_]));
    }
    return largest;
  }

  void check_shadow(const Shadow& shadow) {
    const BindingLimit& limit = *shadow.published;
    const auto place = [&] { return place_of(audit_, limit); };
    audit_.findings.equal({Check::prices, "the limit"}, limit.limit, shadow.margin.limit,
                          kRoundingTolerance * std::abs(limit.limit), "the case", place);
    audit_.findings.at_most({Check::prices, "negative shadow price"}, -limit.shadow_price, 0, [&] {
      return place() + ": its shadow price " + number(limit.shadow_price) + " is negative";
    });
    if (shadow.margin.slack <= shadow.slack_tolerance) return;
    audit_.findings.at_most({Check::prices, "slack limit"}, limit.shadow_price * shadow.margin.slack,
                            kRegretTolerance * scale_ * period_.gross_mw, [&] {
                              return place() + ": it has a shadow price of " + number(limit.shadow_price) +
                                     " but does not bind, by " + number(shadow.margin.slack);
                            });
  }

  // The substation's best response: a root's prices leave the wholesale ones only by its limits' shadow prices.
  void check_root(int root) {
    double energy = audit_.day.dispatch_price(t_);
    double reactive = 0;
    for (const Shadow& shadow : shadows_) {
      if (shadow.node != root) continue;
      const auto [kind, price] = std::pair(shadow.published->kind, shadow.published->shadow_price);
      if (kind == LimitKind::import_max_mw) energy += price;
      if (kind == LimitKind::export_max_mw) energy -= price;
      if (kind == LimitKind::substation_q_max_mvar) reactive += price;
      if (kind == LimitKind::substation_q_min_mvar) reactive -= price;
    }
    constexpr std::string_view kBasis = "the wholesale market with the substation's binding limits";
    const auto place = [&] { return audit_.at_bus(root, t_); };
    audit_.findings.equal({Check::prices, "the root's dlmp"}, dlmp(root), energy, tolerance(), kBasis, place);
    audit_.findings.equal({Check::prices, "the root's dlmp_q"}, dlmp_q(root), reactive, tolerance(), kBasis, place);
  }

  void check_bus(int j) {
    const BusResult& bus = *audit_.bus_at[j];
    const auto check = [&](std::string_view topic, const Series& published, double expected) {
      audit_.findings.equal({Check::prices, topic}, published[t_], expected, tolerance(),
                            "the network, at the root's prices and the shadow prices,",
                            [&] { return audit_.at_bus(j, t_); });
    };
    const double energy = supply_.per_mw[feeder_.nodes[j].root];
    check("dlmp", bus.dlmp, dlmp(j));
    check("dlmp_q", bus.dlmp_q, dlmp_q(j));
    check("dlmp_energy", bus.dlmp_energy, energy);
    check("dlmp_loss", bus.dlmp_loss, supply_.per_mw[j] - energy);
    check("dlmp_congestion", bus.dlmp_congestion, congestion_.per_mw[j]);
    check("dlmp_voltage", bus.dlmp_voltage, voltage_.per_mw[j]);
  }

  /// In per unit, as far as the limits on current say. It caps what false losses in a line could gain.
  [[nodiscard]] double most_squared_current(int j) const {
    double most = kNoLimit;
    for (const Rating& rating : audit_.ratings_in(t_)[j]) {
      if (rating.kind == LimitKind::i_max_ka) most = std::min(most, std::norm(rating.max / rating.unit / rating.share));
    }
    return most;
  }

  // These are also the optimality conditions of the convex relaxation, so the optimum is global, unless more current
  // in some line would lower the cost. With y the worth of v, that worth is
  //   m = w_l + r dlmp + x dlmp_q + (r^2 + x^2) y,     y = w_v + g dlmp - b dlmp_q + sum over children ratio (y - m l /
  //   u)
  void check_exactness() {
    std::vector<double> y = voltage_weights_.v;
    for (int j = feeder_.size() - 1; j >= feeder_.roots; --j) {
      const Node& node = feeder_.nodes[j];
      const double z = std::hypot(node.r, node.x);
      y[j] += congestion_weights_.v[j] + node.g * dlmp(j) - node.b * dlmp_q(j);
      const double m = congestion_weights_.l[j] + node.r * dlmp(j) + node.x * dlmp_q(j) + z * z * y[j];
      y[node.parent] += node.ratio * y[j] - m * period_.state.l[j] / period_.state.v[node.parent];
      const double allowance = std::max(z * tolerance(), kRoundingTolerance * scale_ / most_squared_current(j));
      audit_.findings.at_most({Check::prices, "relaxation_exact"}, -m, allowance, [&] {
        return audit_.at_bus(j, t_) + ": relaxation_exact is true, but false losses in its line would lower the cost";
      });
    }
  }

  Audit& audit_;
  const Feeder& feeder_;
  const Period& period_;
  int t_;
  std::vector<Shadow> shadows_;
  StateWeights supply_weights_{feeder_.size()};
  StateWeights congestion_weights_{feeder_.size()};
  StateWeights voltage_weights_{feeder_.size()};
  DemandSensitivity supply_;
  DemandSensitivity congestion_;
  DemandSensitivity voltage_;
  double scale_ = 1;
};

}  // namespace

void check_prices(Audit& audit, const Period& period, const std::vector<const BindingLimit*>& binding) {
  PriceAudit(audit, period, binding).check();
}

}  // namespace feedermarket::audit
