#pragma once

#include <array>
#include <span>
#include <vector>

#include "solver/period_batch.hpp"
#include "solver/reservoir_use.hpp"

namespace feedermarket::solver {

/// What ties a day's periods together. It refers to the reservoirs and the start.
struct Ties {
  std::span<const Reservoir> reservoirs;  ///< Tightened.
  std::vector<int> reservoir_of_port;
  double price_scale = 1;
  const ReservoirUses* start = nullptr;
};

/// The price by which a day's costs are divided, given the largest that its periods have on offer.
double price_scale_of(std::span<const Reservoir> reservoirs, double largest_offer);

/// The reservoirs' part of a day's Newton system. Entries are in the order of PortValues.
///
/// Each reservoir and period has three shares of the period, an energy, and the energy's value, which is the multiplier
/// of  energy_t - kept * energy_(t-1) - inflow_t = 0.  Shares and energies are eliminated here, and the trees eliminate
/// the rest. What remains is one equation for each energy value. It involves all reservoirs in the same period, and the
/// same reservoir in the periods next to it, so its matrix is a band as wide as there are reservoirs.
class ReservoirSystem {
 public:
  /// It starts at its first iterate, for which the ports' prices must be set.
  ReservoirSystem(const Ties& ties, PortValues& ports);

  [[nodiscard]] double barriers() const;
  /// Takes the last step. Returns the weighted sum of s z.
  double move(double alpha_primal, double alpha_dual);
  /// Sets the ports' supplies, compliances and couplings.
  DayResiduals linearise();
  /// Adds its terms to what the trees have written.
  void add_to(BandMatrix& band, std::vector<double>& pivot_floors) const;
  /// Sets the ports' pulls.
  void reduce(const DayCentring& centring);
  /// The band's right-hand side, once the trees have set the price steps.
  void write_right_side(std::span<double> values) const;
  /// Completes the step, once the trees have completed theirs.
  DayRatioTest finish_step(std::span<const double> value_steps);
  /// Adds the reservoirs' cost to the objective too.
  void store(ReservoirUses& uses, double& objective) const;

 private:
  /// An inequality's slack and multiplier, and their steps.
  struct Barrier {
    double s = 0, z = 0, ds = 0, dz = 0;
  };
  using ByMode = std::array<double, Reservoir::kModes>;

  /// One reservoir in one period. Energies are in MW for a period, and prices in price scales.
  struct Cell {
    ByMode supply, inflow, cost;
    double inverse_size = 0;
    double kept = 1;
    double least_energy = 0, energy_range = 0;
    double energy_weight = 1;  ///< As a Row's.
    bool is_dead = false;      ///< Nothing in its equation can move.

    std::array<Barrier, Reservoir::kModes> modes;  ///< The slacks are the shares.
    Barrier lower, upper;                          ///< The energy is its least + range * lower.s.
    double value = 0, value_step = 0;

    ByMode residuals;         ///< Of the modes' optimality conditions, up to a common term.
    ByMode pair_compliances;  ///< By the mode that is left out of the pair.
    double inflow_compliance = 0, inflow_pull = 0;
    double energy_residual = 0, energy_compliance = 0, energy_pull = 0;
    double balance_residual = 0;

    [[nodiscard]] double energy() const { return least_energy + energy_range * lower.s; }
    [[nodiscard]] double mean(const ByMode& values) const;
    [[nodiscard]] double covariance(const ByMode& a, const ByMode& b) const;
    [[nodiscard]] ByMode net_costs(double price) const;
  };

  [[nodiscard]] int reservoir_at(int port) const { return ties_.reservoir_of_port[port]; }
  void load(int entry);
  void start(int entry);
  /// What holding a unit of energy through a period's end costs, for the values or for their steps.
  [[nodiscard]] double holding_cost(int entry, double Cell::* value) const;

  const Ties& ties_;
  PortValues& ports_;
  int size_;
  std::vector<Cell> cells_;
};

}  // namespace feedermarket::solver
