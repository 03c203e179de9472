#include "clearing/tied/directions.hpp"

#include <cmath>
#include <functional>

#include "clearing/tied/self_schedule.hpp"

namespace feedermarket {
namespace {

// As shares of a reservoir's size: what it may burn through rounding, and how near to resting it counts as at rest.
constexpr double kLeastBurn = 1e-9;
constexpr double kAtRest = 1e-7;
// A direction that is closed is missed if it would earn this share of the price.
constexpr double kLeastGain = 1e-7;
constexpr int kMostTurningRounds = 8;

enum class Direction : char { either, filling, draining };
using Directions = std::vector<std::vector<Direction>>;  // By reservoir and period.

/// Where directions come from: each store's best schedule at the prices, or the way its power flows on balance. The
/// first earns more from negative prices, and the second does what the network needs.
enum class Guide { own_schedule, net_power };

bool burns(const Reservoir& reservoir, int t, const solver::ReservoirUse& use, double size_mw) {
  return reservoir.periods[t].supplying(use.mean.supply_mw).inflow_mw - use.mean.inflow_mw > kLeastBurn * size_mw;
}

std::vector<char> burning_periods(const Reservoir& reservoir, const std::vector<solver::ReservoirUse>& uses) {
  const double size_mw = reservoir.size_mw();
  std::vector<char> found(uses.size());
  for (int t = 0; t < std::ssize(uses); ++t) found[t] = static_cast<char>(burns(reservoir, t, uses[t], size_mw));
  return found;
}

struct Attempt {
  std::shared_ptr<SolvedDay> day;
  Directions directions;
};

class DirectionSearch {
 public:
  DirectionSearch(const Day& day, std::shared_ptr<SolvedDay> convex, double rounding)
      : day_(day), convex_(std::move(convex)), rounding_(rounding) {}

  std::optional<DirectedDay> run() {
    std::optional<Attempt> best;
    for (const Guide guide : {Guide::own_schedule, Guide::net_power}) {
      if (best && is_as_cheap(*best, *convex_)) break;
      Attempt attempt{convex_, Directions(day_.reservoirs().size(), std::vector(day_.periods(), Direction::either))};
      const bool is_solved = fix_until_none_burns(attempt, guide);
      if (is_solved && !(best && is_as_cheap(*best, *attempt.day))) best = std::move(attempt);
    }
    if (!best) return std::nullopt;
    if (!is_as_cheap(*best, *convex_)) turn_idle_stores(*best);
    DirectedDay found{best->day, std::vector<char>(day_.periods())};
    for (const std::vector<Direction>& own : best->directions) {
      for (int t = 0; t < day_.periods(); ++t)
        if (own[t] != Direction::either) found.has_fixed_direction[t] = 1;
    }
    return found;
  }

 private:
  [[nodiscard]] bool is_as_cheap(const Attempt& attempt, const SolvedDay& other) const {
    return attempt.day->objective() <= other.objective() + rounding_;
  }

  bool solve(Attempt& attempt) {
    std::vector<Reservoir> reservoirs;
    for (std::size_t r = 0; r < day_.reservoirs().size(); ++r) {
      Reservoir reservoir = day_.reservoirs()[r];
      for (int t = 0; t < day_.periods(); ++t) {
        auto& modes = reservoir.periods[t].modes;
        if (attempt.directions[r][t] == Direction::filling) modes[Reservoir::kDraining] = modes[Reservoir::kResting];
        if (attempt.directions[r][t] == Direction::draining) modes[Reservoir::kFilling] = modes[Reservoir::kResting];
      }
      std::optional<Reservoir> possible = tightened(std::move(reservoir));
      if (!possible) return false;
      reservoirs.push_back(std::move(*possible));
    }
    attempt.day = attempt.day->with(std::move(reservoirs));
    return attempt.day != nullptr;
  }

  /// Returns whether it fixed any. A store that is kept from burning in one period would do so in the next at a
  /// negative price, so its own schedule fixes all of those at once.
  bool fix_directions(Attempt& attempt, int r, Guide guide) const {
    const SolvedDay& solved = *attempt.day;
    const Reservoir& reservoir = solved.reservoirs()[r];
    const std::vector<char> is_burning = burning_periods(reservoir, solved.uses()[r]);
    if (std::ranges::count(is_burning, 1) == 0) return false;
    std::vector<double> prices(day_.periods());
    std::vector<char> drains(day_.periods());
    for (int t = 0; t < day_.periods(); ++t) {
      prices[t] = solved.price(r, t);
      drains[t] = static_cast<char>(solved.uses()[r][t].mean.supply_mw > 0);
    }
    if (guide == Guide::own_schedule) drains = drains_in_best_schedule(reservoir, prices);
    bool has_fixed = false;
    for (int t = 0; t < day_.periods(); ++t) {
      Direction& direction = attempt.directions[r][t];
      const bool might_burn = is_burning[t] != 0 || (guide == Guide::own_schedule && prices[t] < 0);
      if (direction != Direction::either || !might_burn) continue;
      direction = drains[t] != 0 ? Direction::draining : Direction::filling;
      has_fixed = true;
    }
    return has_fixed;
  }

  bool fix_until_none_burns(Attempt& attempt, Guide guide) {
    while (true) {
      bool has_fixed = false;
      for (int r = 0; r < std::ssize(day_.reservoirs()); ++r) has_fixed |= fix_directions(attempt, r, guide);
      if (!has_fixed) return true;
      const bool is_solved = solve(attempt);
      if (!is_solved) return false;
    }
  }

  /// Returns whether it turned any. At a positive price nothing burns, so both directions are opened.
  bool turn_missed_directions(Attempt& attempt, int r) const {
    const Reservoir& reservoir = day_.reservoirs()[r];
    const double size_mw = reservoir.size_mw();
    bool has_turned = false;
    for (int t = 0; t < day_.periods(); ++t) {
      Direction& direction = attempt.directions[r][t];
      const solver::ReservoirUse& use = attempt.day->uses()[r][t];
      if (direction == Direction::either || std::abs(use.mean.supply_mw) > kAtRest * size_mw) continue;
      const auto& modes = reservoir.periods[t].modes;
      const Mode& closed = modes[direction == Direction::filling ? Reservoir::kDraining : Reservoir::kFilling];
      const double price = attempt.day->price(r, t);
      const double gain =
          net_cost(modes[Reservoir::kResting], price, use.energy_value) - net_cost(closed, price, use.energy_value);
      if (gain <= kLeastGain * size_mw * (1 + std::abs(price))) continue;
      const Direction other = direction == Direction::filling ? Direction::draining : Direction::filling;
      direction = price > 0 ? Direction::either : other;
      has_turned = true;
    }
    return has_turned;
  }

  // A store that rests in its fixed direction loses nothing by being turned round, and may gain.
  void turn_idle_stores(Attempt& best) {
    for (int round = 0; round < kMostTurningRounds; ++round) {
      Attempt attempt = best;
      bool has_turned = false;
      for (int r = 0; r < std::ssize(day_.reservoirs()); ++r) has_turned |= turn_missed_directions(attempt, r);
      if (!has_turned) return;
      const bool is_solved = solve(attempt) && fix_until_none_burns(attempt, Guide::net_power);
      if (!is_solved || !is_as_cheap(attempt, *best.day)) return;
      const bool has_gained = !is_as_cheap(best, *attempt.day);
      best = std::move(attempt);
      if (!has_gained) return;
    }
  }

  const Day& day_;
  std::shared_ptr<SolvedDay> convex_;
  double rounding_;
};

}  // namespace

std::vector<char> periods_that_go_both_ways(const Day& day, const solver::ReservoirUses& uses) {
  std::vector<char> found(day.periods());
  for (std::size_t r = 0; r < day.reservoirs().size(); ++r) {
    std::ranges::transform(found, burning_periods(day.reservoirs()[r], uses[r]), found.begin(), std::logical_or());
  }
  return found;
}

void blame_burning_or_the_solver(const std::vector<char>& burns, ClearedDay& failed) {
  const bool any_burns = std::ranges::count(burns, 1) > 0;
  for (std::size_t t = 0; t < failed.size(); ++t) {
    failed[t].is_blameless = any_burns && burns[t] == 0;
    failed[t].diagnosis = {
        .text = any_burns
                    ? "a dispatch within the limits was found only with a store that charges and discharges at once"
                    : "the solver found no optimum of the whole day, though no limit is known to stand in its way"};
  }
}

std::optional<DirectedDay> with_directions_fixed(const Day& day, std::shared_ptr<SolvedDay> convex, double rounding) {
  return DirectionSearch(day, std::move(convex), rounding).run();
}

}  // namespace feedermarket
