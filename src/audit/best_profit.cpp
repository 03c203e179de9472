#include "audit/best_profit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/participants/storage.hpp"

namespace feedermarket::audit {
namespace {

/// The best profit so far, by the energy that is left. It is concave, so it is kept as its value at the least energy
/// and straight pieces of falling slope. A period's choices are pieces too, and adding them is a merge.
class ProfitByEnergy {
 public:
  explicit ProfitByEnergy(double energy_mwh) : least_mwh_(energy_mwh) {}

  void keep_share(double kept) {
    least_mwh_ *= kept;
    for (Piece& piece : pieces_) piece.mwh *= kept;
  }

  void shift(double mwh, double profit) {
    least_mwh_ += mwh;
    profit_ += profit;
  }

  /// The option to gain any part of `mwh`, for that part of `profit`.
  void add_option(double mwh, double profit) {
    if (mwh <= 0) return;
    const auto is_steeper = [&](const Piece& piece) { return piece.profit * mwh >= profit * piece.mwh; };
    pieces_.insert(std::ranges::find_if_not(pieces_, is_steeper), {mwh, profit});
  }

  void limit(double least_mwh, double most_mwh) {
    std::vector<Piece> kept;
    double start_mwh = least_mwh_;
    for (const Piece& piece : pieces_) {
      const double below = std::clamp((least_mwh - start_mwh) / piece.mwh, 0.0, 1.0);
      const double within = std::clamp((most_mwh - start_mwh) / piece.mwh, below, 1.0) - below;
      shift(below * piece.mwh, below * piece.profit);
      if (within * piece.mwh > 0) kept.push_back({within * piece.mwh, within * piece.profit});
      start_mwh += piece.mwh;
    }
    pieces_ = std::move(kept);
  }

  [[nodiscard]] double best() const {
    double profit = profit_;
    for (const Piece& piece : pieces_) profit += std::max(piece.profit, 0.0);
    return profit;
  }

 private:
  struct Piece {
    double mwh;
    double profit;
  };

  double least_mwh_;
  double profit_ = 0;
  std::vector<Piece> pieces_;
};

}  // namespace

double best_profit(const Storage& store, double hours, const Series& prices, const Series& most_charge_mw,
                   const Series& most_discharge_mw) {
  ProfitByEnergy best(initial_mwh(store));
  for (int t = 0; t < std::ssize(prices); ++t) {
    const double drawn_mwh = hours * most_discharge_mw[t] / store.discharge_efficiency;
    const double earned = hours * most_discharge_mw[t] * (prices[t] - store.cycle_cost);
    const double added_mwh = hours * most_charge_mw[t] * store.charge_efficiency;
    const double paid = hours * most_charge_mw[t] * prices[t];
    best.keep_share(std::pow(1 - store.loss_per_hour, hours));
    // From discharging all it can, it may discharge less and then charge. Where charging is the better of the two, it
    // goes straight from the one to the other.
    best.shift(-drawn_mwh - hours * at(store.use_mw, t), earned);
    if (earned * added_mwh <= paid * drawn_mwh) {
      best.add_option(drawn_mwh, -earned);
      best.add_option(added_mwh, -paid);
    } else {
      best.add_option(drawn_mwh + added_mwh, -earned - paid);
    }
    const bool is_last = t + 1 == std::ssize(prices);
    best.limit(std::max(at(store.min_mwh, t), is_last ? final_mwh(store) : 0), store.capacity_mwh);
  }
  return best.best();
}

double least_net_payment(const FlexibleLoad& load, double hours, const Series& prices) {
  const auto net_price = [&](int t) { return prices[t] - at(load.bid, t); };
  std::vector<int> cheapest_first(prices.size());
  std::iota(cheapest_first.begin(), cheapest_first.end(), 0);
  std::ranges::sort(cheapest_first, {}, net_price);
  double missing_mwh = load.energy_mwh.value();
  for (const int t : cheapest_first) missing_mwh -= hours * at(load.min_mw, t);
  double payment = 0;
  for (const int t : cheapest_first) {
    const double extra_mwh = std::clamp(missing_mwh, 0.0, hours * (at(load.max_mw, t) - at(load.min_mw, t)));
    missing_mwh -= extra_mwh;
    payment += net_price(t) * (hours * at(load.min_mw, t) + extra_mwh);
  }
  return payment;
}

}  // namespace feedermarket::audit
