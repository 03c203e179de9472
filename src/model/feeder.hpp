#pragma once

#include <complex>
#include <string>
#include <unordered_map>
#include <vector>

#include "feedermarket/network.hpp"
#include "feedermarket/result.hpp"
#include "model/branch_form.hpp"

namespace feedermarket {

/// One of the network's lines within the branch that feeds a node.
struct BranchLine {
  int line = 0;           ///< Index in Network::lines.
  bool reversed = false;  ///< Its `from` end is at the child.
  /// Its series flow P + jQ, at either end, over the whole branch's. 1 unless lines run in parallel.
  std::complex<double> share = 1;
};

/// An end of a line: the one nearer to the substation, or the one further from it.
enum class LineEnd { parent, child };

/// A limit at one end of one line. A line's limits of one kind stand side by side, the parent's end first.
struct BranchLimit {
  LimitKind kind = LimitKind::s_max_mva;
  int line = 0;                    ///< Index in Network::lines.
  std::complex<double> share = 1;  ///< See BranchLine.
  double max = 0;
  LineEnd end = LineEnd::parent;
  std::complex<double> shunt = 0;  ///< The line's own admittance at each end, on the base of the branch's u and v.
  double ka_per_pu = 0;
  /// What passes the end, charging included, away from the substation.
  BranchForm p_mw;
  BranchForm q_mvar;
  BranchForm squared_current;
};

/// A bus and the branch that feeds it, in per unit of 1 MVA. With P and Q as sent, v = |V|^2 and u = ratio v_parent:
///   l = (P^2 + Q^2) / u        v = u - 2 (r P + x Q) + (r^2 + x^2) l
///   P - r l = net demand + g v + children's P        Q - x l = net reactive demand - b v + children's Q
struct Node {
  int bus = 0;      ///< Index in Network::buses.
  int parent = -1;  ///< -1 at a root.
  int root = 0;
  double r = 0;
  double x = 0;
  double ratio = 1;
  double g = 0;  ///< The bus's shunt and its lines' halves.
  double b = 0;
  double root_v = 0;  ///< Squared; roots only.
  std::vector<BranchLine> lines;
  std::vector<BranchLimit> limits;
};

/// A network as a forest. Roots come first and parents precede children, in an order that the order of the network's
/// rows does not change. On an unbalanced feeder the nodes are the circuit's terminals in their order, and have no
/// impedances or limits. A source's terminals are all roots, and the first of them is the `root` of its tree.
struct Feeder {
  std::vector<Node> nodes;
  int roots = 0;
  std::unordered_map<std::string, int> node_of;  ///< By bus id; connected buses only.
  std::vector<int> energised_lines;              ///< Indices in Network::lines, ascending: those a result lists.
  std::vector<std::string> warnings;
  /// On an unbalanced feeder, the nodes of each bus, by its name without a phase.
  std::unordered_map<std::string, std::vector<int>> phases_of;

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
  [[nodiscard]] bool has_bus(const std::string& id) const { return node_of.contains(id) || phases_of.contains(id); }
  /// The bus must be there.
  [[nodiscard]] std::vector<int> nodes_at(const std::string& id) const {
    return node_of.contains(id) ? std::vector{node_of.at(id)} : phases_of.at(id);
  }
  [[nodiscard]] int substations() const;
};

/// Throws InputError for a loop, cut-off load, an unknown bus or a value that is not a number.
Feeder build_feeder(const Network& network);

/// "bus 18", with its name if it has one.
std::string describe(const Bus& bus);
/// "line 17-18", with its name if it has one.
std::string describe(const Line& line);

/// The admittance that a line open at one end shows at its other end, in per unit of that bus.
std::complex<double> dangling_admittance(const Line& line);

}  // namespace feedermarket
