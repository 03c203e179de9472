#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace feedermarket {

inline constexpr double kNoLimit = std::numeric_limits<double>::infinity();

struct Position {
  double x = 0;
  double y = 0;
};

struct Bus {
  std::string id;
  std::string name;
  double kv = 0;  ///< Nominal, line to line. 0 if unknown, which rules out limits in kA.
  /// Set on a substation bus, whose voltage is fixed and whose own limits are ignored.
  std::optional<double> root_v_pu;
  double load_p_mw = 0;
  double load_q_mvar = 0;
  double generation_p_mw = 0;  ///< Fixed generators, which take no part in the market.
  double generation_q_mvar = 0;
  double shunt_g_mw = 0;    ///< Drawn at 1 pu.
  double shunt_b_mvar = 0;  ///< Supplied at 1 pu.
  double v_min_pu = 0.9;
  double v_max_pu = 1.1;
  std::optional<Position> position;
  std::string source;  ///< Where it was read, for messages: "buses.csv:7".
};

/// A line, switch or transformer: an ideal tap at the `from` end, then a pi model in per unit of 1 MVA and the `to`
/// bus's nominal voltage. The limits hold at both terminals, so charging counts against them.
struct Line {
  std::string from;
  std::string to;
  double r_pu = 0;
  double x_pu = 0;
  double g_pu = 0;  ///< Shunt conductance in all, half at each end.
  double b_pu = 0;  ///< Charging in all, half at each end.
  double tap = 1;   ///< The voltage at `from` over the voltage behind the tap.
  double p_max_mw = kNoLimit;
  double q_max_mvar = kNoLimit;
  double s_max_mva = kNoLimit;
  double i_max_ka = kNoLimit;
  bool in_service = true;
  /// An end that is switched open. The line then only draws its charging from the other end.
  bool open_at_from = false;
  bool open_at_to = false;
  std::string name;
  std::string source;  ///< Where it was read, for messages: "lines.csv:7".
  /// Limits on the current at one terminal only, as a transformer's two windings have.
  double i_max_from_ka = kNoLimit;
  double i_max_to_ka = kNoLimit;
  /// A tap changer sets `tap` from `tap_min` to `tap_max`, in steps of `tap_step`. A step of 0 means that there is
  /// none.
  double tap_min = 0;
  double tap_max = 0;
  double tap_step = 0;
  /// The changer is on the `to` winding. Its steps are then even in 1 / tap, and the impedance goes with 1 / tap^2.
  bool tap_changer_at_to = false;
};

/// The elements of an unbalanced feeder, node by node. Only the library looks inside.
struct Circuit;

struct Network {
  std::vector<Bus> buses;
  std::vector<Line> lines;
  std::vector<std::string> warnings;  ///< What the reader noticed.
  /// Set by an OpenDSS file. `buses` then lists its terminals, and `lines` has a row for each phase. Of their values,
  /// only limits on voltage and current, `root_v_pu`, positions and those of taps may be changed.
  std::shared_ptr<const Circuit> circuit;
};

}  // namespace feedermarket
