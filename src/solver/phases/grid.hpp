#pragma once

#include <array>
#include <vector>
#include "circuit/circuit.hpp"
#include "solver/problem.hpp"

namespace feedermarket::solver::phases {

// The exact AC problem on an unbalanced feeder, in kV, kA, siemens and MW. docs/three-phases.md has the method.
//
// Every unknown is a complex number, and has one complex equation and its multiplier:
//   a node's voltage   the currents drawn from the node add up to 0
//   a meter            a current that some law gives, less the meter, is 0
//   a source's supply  the power that its meters and voltages give, less the supply, is 0
// A NodePair here names unknowns.

inline constexpr int kNoSetting = -1;
inline constexpr int kNoControl = -1;

/// A Coil whose weight is divided by a problem's setting, if it has one.
struct Link : NodePair {
  int row = 0;
  double weight = 1;
  int setting = kNoSetting;
};

/// An Admittance. Its meters are equations that take its rows' currents as its coils do, but give no voltage.
struct Law {
  std::vector<Link> coils;
  std::vector<Link> meters;
  const Matrix* siemens = nullptr;
  std::vector<Complex> emf_kv;
  int emf_setting = kNoSetting;  ///< It multiplies the emf.
};

struct Source {
  int supply = 0;
  std::vector<NodePair> phases;
  std::vector<int> meters;  ///< By phase: the current that the source draws.
};

/// How an admittance goes with w = |voltage|^2:  impedance + current / sqrt(w) + power / w + other * w^exponent.
struct Dependence {
  double impedance = 0;
  double current = 0;
  double power = 0;
  double other = 0;
  double exponent = 0;

  friend bool operator==(const Dependence&, const Dependence&) = default;
};
inline constexpr Dependence kConstantPower{.power = 1};

/// Power that is taken across two nodes: a load, or one phase of what a control supplies.
struct Draw : NodePair {
  Dependence active = kConstantPower;
  Dependence reactive = kConstantPower;
  int control = kNoControl;

  [[nodiscard]] bool is_constant_power() const { return active == kConstantPower && reactive == kConstantPower; }
};

/// A real number that the lower level chooses, in MW or MVAr.
struct Control {
  std::vector<int> nodes;       ///< Those that its draws touch.
  double usable = 0;            ///< About the most that the network can take there.
  bool is_last_resort = false;  ///< Its cost is far above the usual prices, and so gives them no scale.
};

/// A limit:  sign * (a quantity of one pair) <= max.
struct Limit : NodePair {
  enum class Of { squared_voltage, squared_current, active_supply, reactive_supply };

  Of of = Of::squared_voltage;
  double sign = 1;
  double size = 1;  ///< A change in the quantity that counts as large. A current's is its max instead.

  [[nodiscard]] bool is_of_supply() const { return of == Of::active_supply || of == Of::reactive_supply; }
};

/// What all of a day's problems share. Unknowns stand in the order of their elimination, leaves first.
struct Grid {
  enum class Role : char { voltage, meter, supply };
  struct Unknown {
    Role role = Role::voltage;
    double kv = 1;  ///< The nominal voltage where it stands.
  };

  std::vector<Unknown> unknowns;
  std::vector<Law> laws;
  std::vector<Source> sources;
  std::vector<Draw> draws;
  std::vector<Control> controls;
  std::vector<Limit> limits;
  std::vector<int> ports;  ///< By reservoir: its control.
  double usual_mw = 1;     ///< About what the feeder carries.
};

/// Minimise price * (the sources' active supply) + the sum of cost * control.
struct Problem {
  double price = 0;
  std::vector<Complex> mva;     ///< By draw: what it takes at its rated voltage,
  std::vector<Complex> slopes;  ///< and how much more for each unit of its control.
  std::vector<double> low;      ///< By control.
  std::vector<double> high;
  std::vector<double> cost;
  std::vector<double> max;  ///< By limit; may be infinite.
  std::vector<double> settings;
};

/// What is wanted beyond the optimum.
struct Extras {
  bool price_parts = false;
  bool certificate = false;
};

enum PricePart { kOfCurrents, kOfVoltages, kPriceParts };

struct Solution {
  Stop stop = Stop::running;
  bool solved = false;
  bool is_unstable = false;   ///< It converged too near the limit of voltage stability, and so is not solved.
  bool is_certified = false;  ///< No other power flow within the limits costs less.
  int iterations = 0;
  double objective = 0;
  std::vector<Complex> values;  ///< By unknown.
  std::vector<Complex> multipliers;
  std::vector<double> controls;
  std::vector<double> control_prices;  ///< What one more unit of each would save, before its cost.
  std::vector<double> shadow_prices;   ///< By limit, for a unit of its quantity. 0 unless it binds.
  std::vector<double> excesses;        ///< By limit, as a share of its size. Only where limits are soft.
  /// The multipliers that each kind of limit causes. The rest come from the sources' supply. Empty if none binds.
  std::array<std::vector<Complex>, kPriceParts> parts;
};

/// What one more MW and one more MVAr of constant power across a pair cost, as the real and the imaginary part.
inline Complex price_across(const std::vector<Complex>& multipliers, const Solution& solution, NodePair pair) {
  const Complex kv = volts_across(solution.values, pair);
  return std::conj(volts_across(multipliers, pair)) * kv / std::norm(kv);
}

}  // namespace feedermarket::solver::phases
