#pragma once

#include <complex>
#include <vector>

#include "model/day.hpp"
#include "powerflow/sensitivity.hpp"

// The audit's own account of line limits. It starts from the network's lines, not from the engine's rows.
namespace feedermarket::audit {

/// A limit at one end of a closed line.
struct Rating {
  int line = 0;  ///< Index in Network::lines.
  LimitKind kind = LimitKind::s_max_mva;
  double max = 0;
  int node = 0;  ///< The node that the line feeds.
  int end = 0;   ///< The node at this end: `node` or its parent.
  /// The line's part of its branch's series flow.
  std::complex<double> share = 1;
  /// The admittance that the line shows at this end, in per unit of that bus.
  std::complex<double> charging = 0;
  /// The limit's unit in per unit: kA for a current, and otherwise 1.
  double unit = 1;

  /// What the limit restricts, in its own unit.
  [[nodiscard]] double quantity(const Feeder& feeder, const FlowState& state) const;
  /// Adds `price` times the gradient of that quantity.
  void add_gradient(const Feeder& feeder, const FlowState& state, double price, StateWeights& weights) const;
};

/// The first release held limits at the ends of the series impedance, so that charging did not count.
enum class Charging { counts, ignored };

/// By node, the limits of the lines that feed it in period t.
std::vector<std::vector<Rating>> list_ratings(const Day& day, int t, Charging charging);

/// The largest ratio of quantity to limit on a line that is open at one end.
double loading_of_dangling_line(const Day& day, const Line& line, const FlowState& state);

}  // namespace feedermarket::audit
