// The derivatives of a balanced feeder's power flow, for the audit of its prices.
#include <algorithm>

#include "audit/prices.hpp"

namespace feedermarket::audit {
namespace {

struct LineShadow : Shadow {
  const Rating* rating = nullptr;     // The fuller end of a line. Null for a limit of a bus or root.
  const Rating* other_end = nullptr;  // Set if that end is as full.
};

// A published limit stands for both ends of its line, unless they differ, as a transformer's two currents do.
std::optional<LineShadow> locate_on_line(const Audit& audit, const Period& period, const BindingLimit& limit, int j) {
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
  return LineShadow{{&limit, j, {slack(fuller), fuller->max}, tolerance_of(*fuller, period)},
                    fuller,
                    both_bind ? ends.back() : nullptr};
}

std::optional<LineShadow> locate(const Audit& audit, const Period& period, const BindingLimit& limit) {
  const std::optional<Shadow> shadow = locate_at_bus(audit, period, limit);
  if (!shadow) return std::nullopt;
  return is_of_line(limit.kind) ? locate_on_line(audit, period, limit, shadow->node) : LineShadow{*shadow};
}

class PriceAudit {
 public:
  PriceAudit(Audit& audit, const Period& period, const Binding& binding)
      : audit_(audit), feeder_(audit.day.feeder_in(period.t)), period_(period), t_(period.t) {
    for (const BindingLimit* limit : binding) {
      const std::optional<LineShadow> shadow = locate(audit, period, *limit);
      shadow ? shadows_.push_back(*shadow) : report_no_such_limit(audit, *limit);
    }
    for (int root = 0; root < feeder_.roots; ++root) {
      supply_weights_.p[root] = audit.bus_at[root]->dlmp[t_];
      supply_weights_.q[root] = audit.bus_at[root]->dlmp_q[t_];
    }
    for (const LineShadow& shadow : shadows_) add_weights(shadow);
    supply_ = sensitivity(supply_weights_);
    voltage_ = sensitivity(voltage_weights_);
    congestion_ = sensitivity(congestion_weights_);
    share_between_ends();
  }

  void check() {
    const std::vector<Shadow> shadows(shadows_.begin(), shadows_.end());
    std::vector<double> energy(feeder_.roots);
    std::copy_n(supply_.per_mw.begin(), feeder_.roots, energy.begin());
    scale_ = check_price_parts(audit_, period_, shadows, {energy, supply_, congestion_, voltage_});
    for (int root = 0; root < feeder_.roots; ++root) check_root(root, substation_prices(audit_, t_, shadows, root));
    if (audit_.result.relaxation_exact[t_]) check_exactness();
    check_responses(audit_, period_, scale_);
    check_shedding(audit_, period_, scale_, [&](Sheddable part) {
      const BusResult& bus = *audit_.bus_at[part.node];
      return bus.dlmp[t_] * part.mw(audit_.day, t_) + bus.dlmp_q[t_] * part.mvar(audit_.day, t_);
    });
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

  void add_weights(const LineShadow& shadow) {
    const double price = shadow.published->shadow_price;
    const LimitKind kind = shadow.published->kind;
    if (is_of_voltage(kind)) {
      const double per_squared_pu = price / (2 * std::sqrt(period_.state.v[shadow.node]));
      voltage_weights_.v[shadow.node] += kind == LimitKind::v_max_pu ? per_squared_pu : -per_squared_pu;
    } else if (shadow.rating != nullptr) {
      shadow.rating->add_gradient(feeder_, period_.state, price, congestion_weights_);
    }
  }

  void move_to_other_end(StateWeights& weights, const LineShadow& shadow, double share) const {
    const double price = share * shadow.published->shadow_price;
    shadow.other_end->add_gradient(feeder_, period_.state, price, weights);
    shadow.rating->add_gradient(feeder_, period_.state, -price, weights);
  }

  void share_between_ends() {
    std::vector<const LineShadow*> doubled;
    std::vector<DemandSensitivity> effects;
    for (const LineShadow& shadow : shadows_) {
      if (shadow.other_end == nullptr) continue;
      StateWeights whole(feeder_.size());
      move_to_other_end(whole, shadow, 1);
      doubled.push_back(&shadow);
      effects.push_back(sensitivity(whole));
    }
    if (doubled.empty()) return;
    const std::vector<double> shares = shares_at_other_ends(audit_, t_, {{}, supply_, congestion_, voltage_}, effects);
    for (std::size_t k = 0; k < shares.size(); ++k) move_to_other_end(congestion_weights_, *doubled[k], shares[k]);
    congestion_ = sensitivity(congestion_weights_);
  }

  // The substation's best response: a root's prices leave the wholesale ones only by its limits' shadow prices.
  void check_root(int root, std::complex<double> prices) {
    constexpr std::string_view kBasis = "the wholesale market with the substation's binding limits";
    const auto place = [&] { return audit_.at_bus(root, t_); };
    audit_.findings.equal({Check::prices, "the root's dlmp"}, dlmp(root), prices.real(), tolerance(), kBasis, place);
    audit_.findings.equal({Check::prices, "the root's dlmp_q"}, dlmp_q(root), prices.imag(), tolerance(), kBasis,
                          place);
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
  std::vector<LineShadow> shadows_;
  StateWeights supply_weights_{feeder_.size()};
  StateWeights congestion_weights_{feeder_.size()};
  StateWeights voltage_weights_{feeder_.size()};
  DemandSensitivity supply_;
  DemandSensitivity congestion_;
  DemandSensitivity voltage_;
  double scale_ = 1;
};

}  // namespace

void check_balanced_prices(Audit& audit, const Period& period, const Binding& binding) {
  PriceAudit(audit, period, binding).check();
}

}  // namespace feedermarket::audit
