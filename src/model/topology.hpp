#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "feedermarket/network.hpp"

// What a network's lines join and what they leave cut off. Buses and lines go by their index in the network.
namespace feedermarket {

using BusIndex = std::unordered_map<std::string, int>;

BusIndex index_of_buses(const Network& network);

inline bool is_closed(const Line& line) { return line.in_service && !line.open_at_from && !line.open_at_to; }

/// Where a closed line hangs in the tree.
struct Link {
  int from = -1;  ///< -1 for a line that is not closed, or that closes a ring of switches.
  int to = -1;
  /// A switch whose own flow the tree does not give: it is in a ring, or between the ends of parallel lines.
  bool flow_is_unknown = false;
};

/// Buses joined by closed switches, which are lines without impedance, are one bus electrically. So lines between two
/// such groups are parallel, and a ring of switches is no loop.
struct Coupling {
  std::vector<Link> links;  ///< By line. Parallel lines are all moved to the ends of one of them.
  std::vector<int> group;   ///< By bus: one bus of its group.
};

/// Lines to unknown buses are passed over. The order of the network's rows does not change the outcome.
Coupling couple_buses(const Network& network, const BusIndex& index);

/// Buses that are joined to each other but to no substation.
struct Island {
  std::vector<int> buses;
  std::vector<int> open_lines;  ///< Those that lead out of it.
};

std::vector<Island> find_islands(const Network& network);

/// One sentence on an island's load or generation and the lines that would reach it, or nothing if it has neither.
/// It starts at the place of the first such bus.
std::string stranded_power(const Network& network, const Island& island);

/// "put line 2-3 in service", or the like for several lines or none.
std::string way_to_reconnect(const Network& network, const Island& island);

}  // namespace feedermarket
