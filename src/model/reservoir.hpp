#pragma once

#include <array>
#include <optional>
#include <vector>

namespace feedermarket {

/// One way for a reservoir to spend a whole period.
struct Mode {
  double supply_mw = 0;  ///< To the feeder.
  double inflow_mw = 0;  ///< To the reservoir.
  double cost = 0;       ///< For an hour.

  friend bool operator==(const Mode&, const Mode&) = default;
};

/// Power that would fill or empty a reservoir this many times over in one period only stands for "plenty".
inline constexpr double kPlenty = 2;

/// Energy that is carried from period to period: what a store holds, or what a flexible load has taken so far.
///   energy_t = kept * energy_(t-1) + hours * inflow_t
/// A true schedule shares each period between resting and one other mode. Sharing it among all three is convex.
struct Reservoir {
  enum ModeName { kResting, kFilling, kDraining, kModes };

  struct Period {
    std::array<Mode, kModes> modes;  ///< One that is not possible equals resting.
    double least_mwh = 0;            ///< At the period's end.
    double most_mwh = 0;

    /// The true way to supply that much.
    [[nodiscard]] Mode supplying(double supply_mw) const;
    [[nodiscard]] double least_supply_mw() const { return modes[kFilling].supply_mw; }
    [[nodiscard]] double most_supply_mw() const { return modes[kDraining].supply_mw; }
  };

  double hours = 1;
  double kept = 1;
  double initial_mwh = 0;
  std::vector<Period> periods;

  /// The widest range of its supply in any period, or 1 if it never has a choice.
  [[nodiscard]] double size_mw() const;
};

/// What an hour in a mode costs its owner, at a price for the power and a value for the energy.
inline double net_cost(const Mode& mode, double price, double energy_value) {
  return mode.cost - price * mode.supply_mw - energy_value * mode.inflow_mw;
}
double least_net_cost(const Reservoir::Period& period, double price, double energy_value);

struct EnergyRange {
  double least_mwh = 0;
  double most_mwh = 0;
};

/// By period, the energies that can be reached from the start. If a period's limits cannot be met, the list ends
/// before it.
std::vector<EnergyRange> reachable_energies(const Reservoir& reservoir);
/// The energies that period t can lead to, before its limits apply.
EnergyRange after_period(const Reservoir& reservoir, int t, EnergyRange before);
/// By period, the energies that some schedule of the whole day passes through. Empty if there is no schedule.
std::vector<EnergyRange> possible_energies(const Reservoir& reservoir);

/// The same schedules, with every energy and mode that has no choice fixed outright. An interior-point method needs
/// room on both sides of whatever it may move. Empty if there is no schedule.
std::optional<Reservoir> tightened(Reservoir reservoir);

}  // namespace feedermarket
