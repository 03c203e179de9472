#include "circuit/topology.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numbers>

#include "base/faults.hpp"
#include "base/groups.hpp"

namespace feedermarket {
namespace {

using Kind = CircuitElement::Kind;

/// Sets of nodes, and the ground, that have been joined.
class NodeSets {
 public:
  explicit NodeSets(const Circuit& circuit) : groups_(circuit.nodes.size() + 1) {}

  void join(int a, int b) { groups_.join(a - kGround, b - kGround); }
  bool are_joined(int a, int b) { return groups_.of(a - kGround) == groups_.of(b - kGround); }

 private:
  Groups groups_;
};

// A capacitor or a reactor from a phase to the ground is no ground for the feeder, but one at a neutral is.
NodeSets grounded_sets(const Circuit& circuit) {
  NodeSets sets(circuit);
  for (const CircuitElement& element : circuit.elements) {
    const bool is_shunt_kind = element.kind == Kind::capacitor || element.kind == Kind::reactor;
    for (const Admittance& part : element.parts) {
      for (const Coil& coil : part.coils) {
        const int node = std::max(coil.from, coil.to);
        const bool is_from_phase_to_ground =
            node != kGround && std::min(coil.from, coil.to) == kGround && circuit.nodes[node].number <= kMostPhases;
        if (!part.is_stray && !(is_shunt_kind && is_from_phase_to_ground)) sets.join(coil.from, coil.to);
      }
    }
  }
  return sets;
}

class TopologyBuilder {
 public:
  explicit TopologyBuilder(const Circuit& circuit)
      : circuit_(circuit),
        neighbours_(circuit.buses.size()),
        phases_(circuit.buses.size(), {kGround, kGround, kGround}),
        terminals_at_(circuit.buses.size()),
        grounded_(grounded_sets(circuit)),
        found_{.is_live = live_nodes(circuit),
               .parent = std::vector(circuit.buses.size(), kNoBus),
               .feeding_elements = std::vector<std::vector<int>>(circuit.buses.size())} {}

  std::vector<CircuitTerminal> list_terminals() {
    find_phases();
    for (int bus = 0; bus < std::ssize(circuit_.buses); ++bus) add_terminals(bus);
    return std::move(found_.terminals);
  }

  CircuitTopology build() {
    find_phases();
    for (int k = 0; k < std::ssize(circuit_.elements); ++k) link(k);
    std::vector<char> is_reached(circuit_.buses.size());
    for (std::size_t next = 0; next < order_.size(); ++next) {
      const int bus = order_[next];
      is_reached[bus] = 1;
      add_terminals(bus);
      for (auto& [other, elements] : neighbours_[bus]) {
        if (other == found_.parent[bus]) continue;
        if (is_reached[other] != 0 || found_.parent[other] != kNoBus || is_source_bus(other)) refuse_loop(bus, other);
        found_.parent[other] = bus;
        found_.feeding_elements[other] = elements;
        order_.push_back(other);
      }
    }
    for (const CircuitLoad& load : circuit_.loads) found_.terminal_of_load.push_back(terminal_of(load));
    return std::move(found_);
  }

 private:
  void find_phases() {
    for (int node = 0; node < std::ssize(circuit_.nodes); ++node) {
      const auto [bus, number] = circuit_.nodes[node];
      if (bus != kNoBus && number <= kMostPhases && found_.is_live[node] != 0) phases_[bus][number - 1] = node;
    }
  }

  [[nodiscard]] bool is_source_bus(int bus) const {
    return std::ranges::count(order_.begin(), order_.begin() + sources_, bus) > 0;
  }

  /// kNoBus if the end is open, dead or on the ground.
  [[nodiscard]] int bus_at(const std::vector<int>& end) const {
    for (const int node : end) {
      if (node != kGround && found_.is_live[node] != 0 && circuit_.nodes[node].bus != kNoBus)
        return circuit_.nodes[node].bus;
    }
    return kNoBus;
  }

  void link(int k) {
    const CircuitElement& element = circuit_.elements[k];
    std::vector<int> buses;
    for (const std::vector<int>& end : element.ends) {
      const int bus = bus_at(end);
      if (bus != kNoBus && std::ranges::count(buses, bus) == 0) buses.push_back(bus);
    }
    if (element.kind == Kind::source && !buses.empty() && !is_source_bus(buses[0])) {
      order_.push_back(buses[0]);
      ++sources_;
      source_at_[buses[0]] = k;
    }
    for (std::size_t n = 1; n < buses.size(); ++n) {
      neighbours_[buses[0]][buses[n]].push_back(k);
      neighbours_[buses[n]][buses[0]].push_back(k);
    }
  }

  [[nodiscard]] std::vector<int> path_to_source(int bus) const {
    std::vector<int> path;
    for (; bus != kNoBus; bus = found_.parent[bus]) path.push_back(bus);
    return path;
  }

  [[noreturn]] void refuse_loop(int a, int b) const {
    std::vector<int> from_a = path_to_source(a);
    std::vector<int> from_b = path_to_source(b);
    const bool joins_sources = from_a.back() != from_b.back();
    while (!from_a.empty() && !from_b.empty() && from_a.back() == from_b.back()) {
      from_a.pop_back();
      from_b.pop_back();
    }
    const CircuitElement& closing = circuit_.elements[neighbours_[a].at(b).front()];
    std::vector<std::string> names{closing.name};
    from_a.insert(from_a.end(), from_b.rbegin(), from_b.rend());
    for (const int bus : from_a) {
      if (found_.parent[bus] != kNoBus) names.push_back(circuit_.elements[found_.feeding_elements[bus].front()].name);
    }
    refuse(closing.source, fmt("these elements {}: {}; a feeder must be radial, so open or disable one of them",
                               joins_sources ? "join two sources" : "form a loop", short_list(names)));
  }

  [[nodiscard]] std::vector<NodePair> pairs_at(int bus) {
    const std::array<int, kMostPhases>& phases = phases_[bus];
    const bool has_ground =
        std::ranges::any_of(phases, [&](int node) { return node != kGround && grounded_.are_joined(node, kGround); });
    const bool is_paired = !has_ground && std::ranges::count(phases, kGround) <= 1;
    std::vector<NodePair> pairs;
    for (int k = 0; k < kMostPhases; ++k) {
      const int to = is_paired ? phases[(k + 1) % kMostPhases] : kGround;
      if (phases[k] != kGround && (!is_paired || to != kGround)) pairs.push_back({phases[k], to});
    }
    return pairs;
  }

  /// The parent's terminal whose node shares a row with this one, in a conductor or a pair of windings.
  [[nodiscard]] int feeding_terminal(int bus, int node) const {
    if (found_.parent[bus] == kNoBus) return -1;
    const std::vector<int>& candidates = terminals_at_[found_.parent[bus]];
    const auto shares_a_row = [&](int terminal) {
      const auto feeds = [&](int element) {
        return joins(circuit_.elements[element], found_.terminals[terminal].from, node);
      };
      return std::ranges::any_of(found_.feeding_elements[bus], feeds);
    };
    const auto has_same_phase = [&](int terminal) {
      return circuit_.nodes[found_.terminals[terminal].from].number == circuit_.nodes[node].number;
    };
    const auto rank = [&](int terminal) { return std::pair(shares_a_row(terminal), has_same_phase(terminal)); };
    return candidates.empty() ? -1 : std::ranges::max(candidates, {}, rank);
  }

  static bool joins(const CircuitElement& element, int a, int b) {
    for (const Admittance& part : element.parts) {
      for (const Coil& first : part.coils) {
        const auto reaches_b = [&](const Coil& coil) {
          return coil.row == first.row && (coil.from == b || coil.to == b);
        };
        if (!part.is_stray && (first.from == a || first.to == a) && std::ranges::any_of(part.coils, reaches_b))
          return true;
      }
    }
    return false;
  }

  /// A transformer's last conductor is a neutral, even where it stands on a phase.
  [[nodiscard]] int feeding_element(int bus, int node) const {
    if (source_at_.contains(bus)) return source_at_.at(bus);
    const auto rank = [&](int k) {
      const CircuitElement& element = circuit_.elements[k];
      int best = 0;
      for (const std::vector<int>& end : element.ends) {
        const auto found = std::ranges::find(end, node);
        if (found != end.end())
          best = std::max(best, element.kind == Kind::transformer && found + 1 == end.end() ? 1 : 2);
      }
      return best;
    };
    return found_.feeding_elements[bus].empty() ? -1 : std::ranges::max(found_.feeding_elements[bus], {}, rank);
  }

  /// A load on a bus without terminals is listed at the first of all.
  [[nodiscard]] int terminal_of(const CircuitLoad& load) const {
    const int bus = bus_at({load.from, load.to});
    if (bus == kNoBus || terminals_at_[bus].empty()) return 0;
    const auto rank = [&](int k) {
      const CircuitTerminal& terminal = found_.terminals[k];
      return std::array{std::minmax(terminal.from, terminal.to) == std::minmax(load.from, load.to),
                        terminal.from == load.from, terminal.from == load.to};
    };
    return std::ranges::max(terminals_at_[bus], {}, rank);
  }

  void add_terminals(int bus) {
    for (const NodePair pair : pairs_at(bus)) {
      std::string id = fmt("{}.{}", circuit_.buses[bus].name, circuit_.nodes[pair.from].number);
      if (pair.to != kGround) id += fmt(".{}", circuit_.nodes[pair.to].number);
      terminals_at_[bus].push_back(static_cast<int>(found_.terminals.size()));
      found_.terminals.push_back(
          {pair, std::move(id), bus, feeding_terminal(bus, pair.from), feeding_element(bus, pair.from)});
    }
  }

  const Circuit& circuit_;
  std::vector<std::map<int, std::vector<int>>> neighbours_;  // By bus: the elements to each other bus.
  std::vector<std::array<int, kMostPhases>> phases_;         // By bus: its live phase nodes, or kGround.
  std::vector<std::vector<int>> terminals_at_;
  NodeSets grounded_;
  CircuitTopology found_;
  std::vector<int> order_;        // The sources' buses, and then outwards.
  std::map<int, int> source_at_;  // By bus.
  int sources_ = 0;
};

}  // namespace

// Power passes between the nodes of one row. Here the ground stands for the sources.
std::vector<char> live_nodes(const Circuit& circuit) {
  NodeSets sets(circuit);
  for (const CircuitElement& element : circuit.elements) {
    for (const Admittance& part : element.parts) {
      if (part.is_stray) continue;
      std::vector<int> first_of_row(part.siemens.size(), kGround);
      for (const Coil& coil : part.coils) {
        for (const int node : {coil.from, coil.to}) {
          if (node == kGround) continue;
          if (first_of_row[coil.row] == kGround && element.kind != Kind::source) first_of_row[coil.row] = node;
          sets.join(node, first_of_row[coil.row]);
        }
      }
    }
  }
  std::vector<char> is_live(circuit.nodes.size());
  for (int node = 0; node < std::ssize(is_live); ++node)
    is_live[node] = static_cast<char>(sets.are_joined(node, kGround));
  return is_live;
}

CircuitTopology topology_of(const Circuit& circuit) { return TopologyBuilder(circuit).build(); }

std::vector<CircuitTerminal> terminals_of(const Circuit& circuit) { return TopologyBuilder(circuit).list_terminals(); }

double base_volts(const Circuit& circuit, const CircuitTerminal& terminal) {
  return kKilo * circuit.buses[terminal.bus].base_kv / (terminal.to == kGround ? std::numbers::sqrt3 : 1);
}

}  // namespace feedermarket
