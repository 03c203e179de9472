#include "model/reservoir.hpp"

#include <algorithm>
#include <cmath>

namespace feedermarket {
namespace {

// Energies that differ by less than this share of the largest are the same.
constexpr double kSameEnergy = 1e-10;

double rounding_mwh(const Reservoir& reservoir) {
  double largest = reservoir.initial_mwh;
  for (const Reservoir::Period& period : reservoir.periods) largest = std::max(largest, period.least_mwh);
  return kSameEnergy * (largest + reservoir.hours * reservoir.size_mw());
}

double least_gain_mwh(const Reservoir& reservoir, int t) {
  return reservoir.hours * reservoir.periods[t].modes[Reservoir::kDraining].inflow_mw;
}

double most_gain_mwh(const Reservoir& reservoir, int t) {
  return reservoir.hours * reservoir.periods[t].modes[Reservoir::kFilling].inflow_mw;
}

/// Where the two miss each other by rounding, it is the end of `range` that is nearest to `limits`.
EnergyRange within(EnergyRange range, EnergyRange limits) {
  return {std::clamp(limits.least_mwh, range.least_mwh, range.most_mwh),
          std::clamp(limits.most_mwh, range.least_mwh, range.most_mwh)};
}

}  // namespace

Mode Reservoir::Period::supplying(double supply_mw) const {
  const Mode& rest = modes[kResting];
  const Mode& full = modes[supply_mw < rest.supply_mw ? kFilling : kDraining];
  if (full.supply_mw == rest.supply_mw) return rest;
  const double share = (supply_mw - rest.supply_mw) / (full.supply_mw - rest.supply_mw);
  return {supply_mw, std::lerp(rest.inflow_mw, full.inflow_mw, share), std::lerp(rest.cost, full.cost, share)};
}

double Reservoir::size_mw() const {
  double widest = 0;
  for (const Period& period : periods) widest = std::max(widest, period.most_supply_mw() - period.least_supply_mw());
  return widest > 0 ? widest : 1;
}

double least_net_cost(const Reservoir::Period& period, double price, double energy_value) {
  double least = net_cost(period.modes[0], price, energy_value);
  for (const Mode& mode : period.modes) least = std::min(least, net_cost(mode, price, energy_value));
  return least;
}

EnergyRange after_period(const Reservoir& reservoir, int t, EnergyRange before) {
  return {reservoir.kept * before.least_mwh + least_gain_mwh(reservoir, t),
          reservoir.kept * before.most_mwh + most_gain_mwh(reservoir, t)};
}

std::vector<EnergyRange> reachable_energies(const Reservoir& reservoir) {
  const double rounding = rounding_mwh(reservoir);
  std::vector<EnergyRange> ranges;
  EnergyRange range{reservoir.initial_mwh, reservoir.initial_mwh};
  for (int t = 0; t < std::ssize(reservoir.periods); ++t) {
    const Reservoir::Period& period = reservoir.periods[t];
    range = after_period(reservoir, t, range);
    if (range.most_mwh < period.least_mwh - rounding || range.least_mwh > period.most_mwh + rounding) break;
    range = within(range, {period.least_mwh, period.most_mwh});
    ranges.push_back(range);
  }
  return ranges;
}

std::vector<EnergyRange> possible_energies(const Reservoir& reservoir) {
  std::vector<EnergyRange> ranges = reachable_energies(reservoir);
  if (ranges.size() < reservoir.periods.size()) return {};
  for (int t = static_cast<int>(ranges.size()) - 1; t > 0; --t) {
    ranges[t - 1] = within(ranges[t - 1], {(ranges[t].least_mwh - most_gain_mwh(reservoir, t)) / reservoir.kept,
                                           (ranges[t].most_mwh - least_gain_mwh(reservoir, t)) / reservoir.kept});
  }
  return ranges;
}

std::optional<Reservoir> tightened(Reservoir reservoir) {
  const std::vector<EnergyRange> ranges = possible_energies(reservoir);
  if (ranges.empty()) return std::nullopt;
  const double rounding = rounding_mwh(reservoir);
  // A limit far out of reach is brought near, for the sake of scale, but not so near that it could bind.
  const double margin_mwh = reservoir.hours * reservoir.size_mw();
  std::optional<double> fixed_before = reservoir.initial_mwh;
  for (int t = 0; t < std::ssize(ranges); ++t) {
    Reservoir::Period& period = reservoir.periods[t];
    const auto [least, most] = ranges[t];
    const bool is_fixed = most - least <= rounding;
    period.least_mwh = is_fixed ? least : std::max(period.least_mwh, least - margin_mwh);
    period.most_mwh = is_fixed ? least : std::min(period.most_mwh, most + margin_mwh);
    if (is_fixed && fixed_before) {
      const double gain_mwh = least - reservoir.kept * *fixed_before;
      const bool fills_flat_out = gain_mwh >= most_gain_mwh(reservoir, t) - 2 * rounding;
      const bool drains_flat_out = gain_mwh <= least_gain_mwh(reservoir, t) + 2 * rounding;
      const Mode forced = period.modes[fills_flat_out ? Reservoir::kFilling : Reservoir::kDraining];
      if (fills_flat_out || drains_flat_out) period.modes.fill(forced);
    }
    fixed_before = is_fixed ? std::optional(least) : std::nullopt;
  }
  return reservoir;
}

}  // namespace feedermarket
