// A first iterate from the merit order. Highway includes this once for each SIMD target.
#if defined(FEEDERMARKET_MERIT_ORDER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FEEDERMARKET_MERIT_ORDER_INL
#undef FEEDERMARKET_MERIT_ORDER_INL
#else
#define FEEDERMARKET_MERIT_ORDER_INL
#endif

#include "solver/start-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace feedermarket::solver::HWY_NAMESPACE {

/// It clears each root's tree as one bus, corrects the prices for losses, and lets each injection answer its price.
/// That is close to the optimum unless a line or a voltage is far beyond its limit. It does not know of shedding.
class MeritOrder : Starter {
 public:
  MeritOrder(const Layout& layout, const Batch& batch, Iterate& iterate, Arena& arena)
      : Starter(layout, batch, {}, iterate), plates_(arena.take<Plate>(layout.roots), layout.roots) {}

  using Starter::load;

  /// After load(). Returns the lanes in which the start is worth going on from.
  Mask start() {
    mu_ = kLeastMu;
    set_up_plates();
    find_plate_prices();
    for (const int j : at_.live_nodes) at_.nodes[j].price_p = plates_[layout_.nodes[j].root].price;
    answer_prices();

    const Real excess = worst_excess();
    mu_ = min(kLeastMu + kMuPerExcess * max(excess, 0.0), kMostMu);
    add_losses_to_prices();
    answer_prices();
    start_limits(false, kLeastSlack);

    Mask is_promising = excess < kHopelessExcess;
    for (const Plate& plate : plates_) {
      if (plate.export_row >= 0) start_export_limit(plate);
      is_promising = hn::And(is_promising, plate.price > 0.0);
    }
    return is_promising;
  }

 private:
  // The further a limit is broken, the more room the injections need to move in.
  static constexpr double kLeastMu = 0.01;
  static constexpr double kMuPerExcess = 0.05;
  static constexpr double kMostMu = 0.1;
  // All in sizes of a limit.
  static constexpr double kLeastSlack = 0.07;
  static constexpr double kFullRoom = 0.3;  ///< With less room than this, exports take a discount off the price.
  static constexpr double kHopelessExcess = 10;
  static constexpr int kBisections = 12;
  /// Reactive injections soon remove most of the flow that gives them a price, so only this share of it is shown.
  static constexpr double kReactivePriceShare = 0.2;

  /// A root's tree as a copper plate: one bus without losses.
  struct Plate {
    int export_row;  ///< -1 if nothing limits its exports.
    Real wholesale, price;
    Real idle_room;  ///< What the export limit leaves with every injection at its low end.
    Real room;       ///< What it leaves at `trial`.
    Real trial;
  };

  /// The share of its range at which an injection is on the central path, where it loses `margin` on each unit.
  static HWY_INLINE Real central_share(Real margin, Real half_inverse_product) {
    const Real loss = margin * half_inverse_product;
    const Real nearer_end = 1.0 / (1.0 + abs(loss) + sqrt(1.0 + loss * loss));
    return select(loss > 0.0, nearer_end, 1.0 - nearer_end);
  }

  void set_up_plates() {
    for (const int j : at_.live_nodes) {
      const Layout::Node& node = layout_.nodes[j];
      Plate& plate = plates_[node.root];
      if (node.parent < 0) {
        plate = {export_row_of(node), at_.nodes[node.above].price_p};
        if (plate.export_row >= 0) plate.idle_room = at_.limits[plate.export_row].max;
      }
      plate.idle_room += at_.data[j].demand_p + node.g;
    }
  }

  [[nodiscard]] int export_row_of(const Layout::Node& root) const {
    for (int k = root.first_limit; k < root.end_limit; ++k) {
      if (layout_.rows[k].shape == Shape::plane && layout_.rows[k].first == BranchForm{.p = -1}) return k;
    }
    return -1;
  }

  void find_rooms() {
    for (Plate& plate : plates_) plate.room = plate.idle_room;
    for (int k = 0; k < std::ssize(layout_.injections); ++k) {
      const Layout::WeightedInjection& injection = layout_.injections[k];
      if (injection.reactive) continue;
      const InjectionState& offer = at_.injections[k];
      Plate& plate = plates_[layout_.nodes[injection.node].root];
      plate.room -= offer.range * central_share(offer.cost - plate.trial, injection.inverse_weight * (0.5 / kLeastMu));
    }
  }

  // The export limit's multiplier is the discount on the wholesale price. Bisection puts it on the central path.
  void find_plate_prices() {
    for (Plate& plate : plates_) plate.price = plate.trial = plate.wholesale;
    if (std::ranges::all_of(plates_, [](const Plate& plate) { return plate.export_row < 0; })) return;
    find_rooms();
    bool is_any_full = false;
    for (Plate& plate : plates_) {
      if (plate.export_row < 0) continue;
      const Mask is_full = plate.room < kFullRoom * layout_.rows[plate.export_row].size;
      plate.price = select(is_full, 0.0, plate.wholesale);
      is_any_full = is_any_full || any(is_full);
    }
    for (int bisection = 1; is_any_full && bisection <= kBisections; ++bisection) {
      for (Plate& plate : plates_) plate.trial = plate.price + std::ldexp(1.0, -bisection) * plate.wholesale;
      find_rooms();
      for (Plate& plate : plates_) {
        if (plate.export_row < 0) continue;
        const Real product = plate.room * max(plate.wholesale - plate.trial, 0.0);
        plate.price = select(product > layout_.rows[plate.export_row].weight * kLeastMu, plate.trial, plate.price);
      }
    }
  }

  void start_export_limit(const Plate& plate) {
    LimitState& limit = at_.limits[plate.export_row];
    limit.z = max(limit.z, plate.wholesale - plate.price);
    limit.s = layout_.rows[plate.export_row].weight * mu_ / limit.z;
  }

  void answer_prices() {
    const Real half_inverse_mu = 0.5 / mu_;
    for (const int j : at_.live_nodes) {
      NodeState& node = at_.nodes[j];
      node.p = at_.data[j].demand_p;
      node.q = at_.data[j].demand_q;
      for (int k = layout_.nodes[j].first_injection; k < layout_.nodes[j].end_injection; ++k) {
        const Layout::WeightedInjection& injection = layout_.injections[k];
        InjectionState& offer = at_.injections[k];
        const Real price = injection.reactive ? node.price_q : node.price_p;
        const Real margin = select(offer.range > 0.0, offer.cost - price, 0.0);
        const Real share = central_share(margin, injection.inverse_weight * half_inverse_mu);
        const Real product = injection.weight * mu_;
        offer.lower = {share, product / share, 0.0, 0.0};
        offer.upper = {1.0 - share, product / (1.0 - share), 0.0, 0.0};
        (injection.reactive ? node.q : node.p) -= offer.range * share;
      }
    }
    start_flows();
  }

  /// Of any limit but those on exports, in its own size.
  Real worst_excess() {
    Real worst = -1.0;
    for (int k = 0; k < std::ssize(layout_.rows); ++k) {
      const Layout::Row& row = layout_.rows[k];
      if (k != plates_[layout_.nodes[row.node].root].export_row)
        worst = max(worst, excess_at_start(k) * (1 / row.size));
    }
    return worst;
  }

  // A branch loses about r (P^2 + Q^2).
  void add_losses_to_prices() {
    for (const int j : at_.live_nodes) {
      const Layout::Node& node = layout_.nodes[j];
      if (node.parent < 0) continue;
      NodeState& state = at_.nodes[j];
      const Real loss_price = (2 * node.r) * plates_[node.root].price;
      state.price_p = at_.nodes[node.above].price_p + loss_price * state.p;
      state.price_q = at_.nodes[node.above].price_q + kReactivePriceShare * loss_price * state.q;
    }
  }

  std::span<Plate> plates_;
};

}  // namespace feedermarket::solver::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
