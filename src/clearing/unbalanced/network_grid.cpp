#include "clearing/unbalanced/network_grid.hpp"
#include <numbers>
#include "base/groups.hpp"
#include "circuit/topology.hpp"

namespace feedermarket {
namespace {

using Role = phases::Grid::Role;

bool is_zero(const Matrix& matrix) {
  for (int i = 0; i < matrix.size(); ++i) {
    for (int j = 0; j < matrix.size(); ++j) {
      if (matrix(i, j) != 0.0) return false;
    }
  }
  return true;
}

/// Each bus comes after those that it feeds, and a subtree's stand together.
std::vector<int> leaves_first(const CircuitTopology& topology) {
  std::vector<std::vector<int>> children(topology.parent.size());
  std::vector<int> waiting;
  for (int bus = 0; bus < std::ssize(topology.parent); ++bus)
    (topology.parent[bus] == kNoBus ? waiting : children[topology.parent[bus]]).push_back(bus);
  std::vector<int> order;
  while (!waiting.empty()) {
    order.push_back(waiting.back());
    waiting.pop_back();
    std::ranges::copy(children[order.back()], std::back_inserter(waiting));
  }
  std::ranges::reverse(order);
  return order;
}

class GridBuilder {
 public:
  GridBuilder(const Day& day, const std::vector<Adjustment>& adjustments, NetworkGrid& built)
      : day_(day),
        circuit_(*day.input.network.circuit),
        topology_(*circuit_.topology),
        built_(built),
        grid_(built.grid),
        plain_setting_(static_cast<int>(adjustments.size())) {
    for (int k = 0; k < std::ssize(adjustments); ++k) setting_of_[adjustments[k].element] = k;
  }

  void build() {
    number_unknowns();
    find_islands();
    for (int k = 0; k < std::ssize(circuit_.elements); ++k) {
      if (!is_live(circuit_.elements[k])) continue;
      for (const Admittance& part : circuit_.elements[k].parts) {
        if (!is_zero(part.siemens)) grid_.laws.push_back(law_of(k, part));
      }
    }
  }

 private:
  struct Watched {
    int node = 0;
    int meter = 0;
  };

  [[nodiscard]] bool is_live(const CircuitElement& element) const {
    const auto has_live_node = [&](const std::vector<int>& end) {
      return std::ranges::any_of(end, [&](int node) { return node != kGround && topology_.is_live[node] != 0; });
    };
    return std::ranges::any_of(element.ends, has_live_node);
  }

  int add_unknown(Role role, int bus) {
    const double kv = bus == kNoBus ? 0 : circuit_.buses[bus].base_kv / std::numbers::sqrt3;
    grid_.unknowns.push_back({role, kv > 0 ? kv : 1});
    return static_cast<int>(grid_.unknowns.size()) - 1;
  }

  /// By bus, and last those without one.
  [[nodiscard]] std::vector<std::vector<int>> nodes_by_bus() const {
    std::vector<char> is_used(circuit_.nodes.size());
    for (const CircuitElement& element : circuit_.elements) {
      if (!is_live(element)) continue;
      for (const std::vector<int>& end : element.ends) {
        for (const int node : end) {
          if (node != kGround) is_used[node] = 1;
        }
      }
    }
    for (const CircuitLoad& load : circuit_.loads)
      for_each_end(load, [&](int node, double /*sign*/) { is_used[node] = 1; });
    std::vector<std::vector<int>> nodes(circuit_.buses.size() + 1);
    for (int node = 0; node < std::ssize(is_used); ++node) {
      const int bus = circuit_.nodes[node].bus;
      if (is_used[node] != 0) (bus == kNoBus ? nodes.back() : nodes[bus]).push_back(node);
    }
    return nodes;
  }

  // A meter is eliminated after the voltages that it feeds, and so takes no rounding from a switch's admittance.
  void number_unknowns() {
    const std::vector<std::vector<int>> nodes = nodes_by_bus();
    built_.unknown_of.assign(circuit_.nodes.size(), kGround);
    built_.reference_of = built_.unknown_of;
    built_.supply_of.resize(day_.feeder.roots);
    std::multimap<int, int> watched_terminals;  // By bus.
    for (int j = 0; j < day_.feeder.size(); ++j) {
      if (j < day_.feeder.roots || day_.has_limit(j - day_.feeder.roots))
        watched_terminals.emplace(topology_.terminals[j].bus, j);
    }
    for (const int node : nodes.back()) built_.unknown_of[node] = add_unknown(Role::voltage, kNoBus);
    for (const int bus : leaves_first(topology_)) {
      for (const int node : nodes[bus]) built_.unknown_of[node] = add_unknown(Role::voltage, bus);
      const auto [first, last] = watched_terminals.equal_range(bus);
      for (auto entry = first; entry != last; ++entry)
        entry->second < day_.feeder.roots ? add_source(entry->second) : add_meters(entry->second);
    }
  }

  // An island's reference is the last of its unknowns.
  void find_islands() {
    const int ground = static_cast<int>(circuit_.nodes.size());
    Groups groups(ground + 1);
    const auto join = [&](NodePair pair) {
      groups.join(pair.from == kGround ? ground : pair.from, pair.to == kGround ? ground : pair.to);
    };
    for (const CircuitElement& element : circuit_.elements) {
      for (const Admittance& part : element.parts) {
        if (!part.is_stray) std::ranges::for_each(part.coils, join);
      }
    }
    std::ranges::for_each(circuit_.loads, join);
    std::ranges::for_each(topology_.terminals, join);
    std::vector<int> last(ground + 1, kGround);
    for (int node = 0; node < ground; ++node)
      last[groups.of(node)] = std::max(last[groups.of(node)], built_.unknown_of[node]);
    last[groups.of(ground)] = kGround;
    for (int node = 0; node < ground; ++node) built_.reference_of[node] = last[groups.of(node)];
  }

  void add_source(int j) {
    const CircuitTerminal& terminal = topology_.terminals[j];
    const int root = day_.feeder.nodes[j].root;
    if (j == root) {
      phases::Source& source = grid_.sources.emplace_back();
      for (const Coil& coil : circuit_.elements[terminal.element].parts.front().coils) {
        source.phases.push_back(built_.unknowns_of(coil));
        source.meters.push_back(add_unknown(Role::meter, terminal.bus));
      }
      source.supply = add_unknown(Role::supply, terminal.bus);
      source_of_[terminal.element] = static_cast<int>(grid_.sources.size()) - 1;
    }
    built_.supply_of[j] = grid_.sources.back().supply;
  }

  // Without charging, a line has the same current at both ends.
  void add_meters(int j) {
    const CircuitTerminal& terminal = topology_.terminals[j];
    const std::vector<int>& elements = topology_.feeding_elements[terminal.bus];
    const auto changes_current = [&](int k) {
      const auto is_shunt = [](const Admittance& part) { return part.is_stray && !is_zero(part.siemens); };
      return circuit_.elements[k].kind == CircuitElement::Kind::transformer ||
             std::ranges::any_of(circuit_.elements[k].parts, is_shunt);
    };
    for (const CircuitTerminal* end : {&terminal, &topology_.terminals[terminal.parent]}) {
      const int meter = add_unknown(Role::meter, end->bus);
      built_.meters.push_back({meter, j - day_.feeder.roots});
      for (const int k : elements) watched_.emplace(k, Watched{end->from, meter});
      if (std::ranges::none_of(elements, changes_current)) return;
    }
  }

  [[nodiscard]] phases::Law law_of(int element, const Admittance& part) const {
    const int setting = setting_of_.contains(element) ? setting_of_.at(element) : phases::kNoSetting;
    phases::Law law{.siemens = &part.siemens, .emf_setting = setting == phases::kNoSetting ? plain_setting_ : setting};
    for (const Complex volts : part.emf_volts) law.emf_kv.push_back(volts / kKilo);
    law.coils.reserve(part.coils.size());
    const auto [first, last] = watched_.equal_range(element);
    for (const Coil& coil : part.coils) {
      const phases::Link link{built_.unknowns_of(coil), coil.row, coil.weight,
                              coil.is_tapped ? setting : phases::kNoSetting};
      if (source_of_.contains(element))
        law.meters.push_back(
            {{.from = grid_.sources[source_of_.at(element)].meters[law.coils.size()]}, link.row, link.weight});
      law.coils.push_back(link);
      const auto reference_of = [&](int node) { return node == kGround ? kGround : built_.reference_of[node]; };
      const NodePair references{reference_of(coil.from), reference_of(coil.to)};
      if (references.from != references.to) law.coils.push_back({references, link.row, link.weight, link.setting});
      for (auto entry = first; entry != last; ++entry) {
        const auto [node, meter] = entry->second;
        for_each_end(coil, [&](int end, double sign) {
          if (end == node) law.meters.push_back({{.from = meter}, link.row, sign * link.weight, link.setting});
        });
      }
    }
    return law;
  }

  const Day& day_;
  const Circuit& circuit_;
  const CircuitTopology& topology_;
  NetworkGrid& built_;
  phases::Grid& grid_;
  int plain_setting_;
  // By element.
  std::map<int, int> setting_of_;
  std::map<int, int> source_of_;
  std::multimap<int, Watched> watched_;
};

}  // namespace

NetworkGrid::NetworkGrid(const Day& day, const std::vector<Adjustment>& adjustments) {
  GridBuilder(day, adjustments, *this).build();
}

}  // namespace feedermarket
