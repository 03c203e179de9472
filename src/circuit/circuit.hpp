#pragma once

#include <string>
#include <vector>

#include <map>
#include <memory>
#include "circuit/load_response.hpp"
#include "circuit/matrix.hpp"
#include "feedermarket/network.hpp"

namespace feedermarket {

inline constexpr double kKilo = 1e3;
inline constexpr double kMega = 1e6;

inline constexpr int kGround = -1;
inline constexpr int kNoBus = -1;
/// Nodes with a higher number are neutrals.
inline constexpr int kMostPhases = 3;
/// Of any admittance.
inline constexpr int kMostElementRows = 24;

/// A leak at every node keeps a winding without ground from making a matrix singular. No current is worked out with it.
inline constexpr double kLeakShare = 1e-14;
inline constexpr double kLeakSiemens = 1e-12;

struct CircuitBus {
  std::string name;
  std::string source;  ///< Where it was first named, for messages.
  double base_kv = 0;  ///< Line to line.
};

struct CircuitNode {
  int bus = kNoBus;  ///< The loose end of an opened conductor has none.
  int number = 0;    ///< The 2 of "675.2".
};

/// Two nodes with a voltage between them. Current is counted from `from` to `to`.
struct NodePair {
  int from = kGround;
  int to = kGround;
};

/// Calls visit(node, sign) for the ends of a pair that are not the ground.
template <typename Visit>
void for_each_end(NodePair pair, const Visit& visit) {
  if (pair.from != kGround) visit(pair.from, 1.0);
  if (pair.to != kGround) visit(pair.to, -1.0);
}

/// One term of a row's voltage: a conductor from end to end, or a transformer's winding.
struct Coil : NodePair {
  int row = 0;
  double weight = 1;
  bool is_tapped = false;  ///< Its weight goes with 1 / its element's tap.
};

/// A linear law:  currents = siemens * (voltages - emf).  A row's voltage is the weighted sum of its coils', and each
/// coil carries its weight times its row's current. That covers every connection of every element alike.
struct Admittance {
  std::vector<Coil> coils;
  Matrix siemens;
  std::vector<Complex> emf_volts;  ///< By row. Empty but in a source.
  bool is_stray = false;           ///< Such as charging: it neither feeds a node nor gives it a ground.
};

/// The tap of the winding that a transformer's RegControl moves, or else of its first.
struct WindingTap {
  double value = 1;
  double least = 0;  ///< These three are 0 without a RegControl.
  double most = 0;
  double step = 0;
};

struct CircuitElement {
  enum class Kind { source, line, transformer, capacitor, reactor };

  Kind kind = Kind::line;
  std::string name;  ///< "line.650632".
  std::string source;
  std::vector<std::vector<int>> ends;  ///< The nodes of its conductors at each end, or at each winding.
  std::vector<Admittance> parts;
  WindingTap tap;
  double normal_amperes = kNoLimit;  ///< A line's rating.
};

/// One phase of a load, or of a fixed generator, whose power is then negative.
struct CircuitLoad : NodePair {
  std::string name;
  double rated_volts = 0;
  Complex rated_va;
  LoadResponse response;
  bool is_generator = false;
};

struct CircuitTopology;

/// In volts, amperes and siemens.
struct Circuit {
  std::vector<CircuitBus> buses;
  std::vector<CircuitNode> nodes;
  std::vector<CircuitElement> elements;
  std::vector<CircuitLoad> loads;
  bool controls_move_taps = false;
  std::shared_ptr<const CircuitTopology> topology;  ///< Set in any that a Network holds.
};

/// Elements that take the place of a circuit's own, by their index.
using ChangedElements = std::map<int, CircuitElement>;

using Voltages = std::vector<Complex>;  ///< By node.

inline Complex volts_across(const Voltages& volts, NodePair pair) {
  return (pair.from == kGround ? 0 : volts[pair.from]) - (pair.to == kGround ? 0 : volts[pair.to]);
}

}  // namespace feedermarket
