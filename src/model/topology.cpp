#include "model/topology.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "base/faults.hpp"
#include "base/groups.hpp"
#include "model/feeder.hpp"

namespace feedermarket {
namespace {

bool is_switch(const Line& line) {
  return line.r_pu == 0 && line.x_pu == 0 && line.g_pu == 0 && line.b_pu == 0 && line.tap == 1;
}

Link ends_of(const Line& line, const BusIndex& index) {
  const auto from = index.find(line.from);
  const auto to = index.find(line.to);
  return from == index.end() || to == index.end() ? Link() : Link{from->second, to->second};
}

class Coupler {
 public:
  Coupler(const Network& network, const BusIndex& index)
      : network_(network), groups_(network.buses.size()), switches_at_(network.buses.size()) {
    for (const Line& line : network.lines) coupling_.links.push_back(is_closed(line) ? ends_of(line, index) : Link());
  }

  Coupling couple() && {
    const std::vector<int> switches = closed_lines(true);
    if (!switches.empty()) {
      const std::vector<int> closing = span_groups(switches);
      hang_switch_trees();
      for (const int k : closing) leave_out_of_ring(k);
      for (const int k : closed_lines(false)) move_beside_its_parallels(k);
      share_marks_with_twins(switches);
    }
    for (int bus = 0; bus < std::ssize(network_.buses); ++bus) coupling_.group.push_back(groups_.of(bus));
    return std::move(coupling_);
  }

 private:
  using BusPair = std::pair<int, int>;
  static BusPair pair_of(int a, int b) { return {std::min(a, b), std::max(a, b)}; }

  // In the order of their buses' ids.
  [[nodiscard]] std::vector<int> closed_lines(bool switches) const {
    std::vector<int> lines;
    for (int k = 0; k < std::ssize(network_.lines); ++k) {
      if (coupling_.links[k].from >= 0 && is_switch(network_.lines[k]) == switches) lines.push_back(k);
    }
    std::ranges::sort(lines, {}, [&](int k) { return std::minmax(network_.lines[k].from, network_.lines[k].to); });
    return lines;
  }

  // Joins each group by a tree of switches, and returns those that would close a ring.
  std::vector<int> span_groups(const std::vector<int>& switches) {
    std::vector<int> closing;
    for (const int k : switches) {
      const Link& link = coupling_.links[k];
      if (groups_.join(link.from, link.to)) {
        spanning_[pair_of(link.from, link.to)] = k;
        switches_at_[link.from].emplace_back(link.to, k);
        switches_at_[link.to].emplace_back(link.from, k);
      } else if (!spanning_.contains(pair_of(link.from, link.to))) {
        closing.push_back(k);
      }
    }
    return closing;
  }

  void hang_switch_trees() {
    steps_up_.resize(network_.buses.size());
    for (int top = 0; top < std::ssize(network_.buses); ++top) {
      if (groups_.of(top) != top) continue;
      std::vector<int> open{top};
      while (!open.empty()) {
        const int bus = open.back();
        open.pop_back();
        for (const auto& [other, line] : switches_at_[bus]) {
          if (line == steps_up_[bus].line) continue;
          steps_up_[other] = {.bus = bus, .line = line, .depth = steps_up_[bus].depth + 1};
          open.push_back(other);
        }
      }
    }
  }

  // Power that the tree sends another way would really pass the switches between these two buses of one group.
  void mark_path(int a, int b) {
    while (a != b) {
      int& deeper = steps_up_[a].depth > steps_up_[b].depth ? a : b;
      coupling_.links[steps_up_[deeper].line].flow_is_unknown = true;
      deeper = steps_up_[deeper].bus;
    }
  }

  void leave_out_of_ring(int k) {
    mark_path(coupling_.links[k].from, coupling_.links[k].to);
    coupling_.links[k] = {.flow_is_unknown = true};
  }

  void move_beside_its_parallels(int k) {
    Link& link = coupling_.links[k];
    Link moved = link;
    if (groups_.of(link.from) != groups_.of(link.to)) {
      moved = first_between_.try_emplace(pair_of(groups_.of(link.from), groups_.of(link.to)), link).first->second;
      if (groups_.of(moved.from) != groups_.of(link.from)) std::swap(moved.from, moved.to);
    } else if (link.from != link.to && !spanning_.contains(pair_of(link.from, link.to))) {
      // Switches short this line. Beside any one of them it carries nothing, and keeps its charging.
      moved.to = switches_at_[link.from].front().first;
    }
    mark_path(link.from, moved.from);
    mark_path(link.to, moved.to);
    link = moved;
  }

  void share_marks_with_twins(const std::vector<int>& switches) {
    for (const int k : switches) {
      Link& link = coupling_.links[k];
      const auto twin = spanning_.find(pair_of(link.from, link.to));
      if (twin != spanning_.end()) link.flow_is_unknown = coupling_.links[twin->second].flow_is_unknown;
    }
  }

  struct StepUp {
    int bus = -1;
    int line = -1;
    int depth = 0;
  };

  const Network& network_;
  Coupling coupling_;
  Groups groups_;
  std::map<BusPair, int> spanning_;                            // The switch of a group's tree between two buses.
  std::vector<std::vector<std::pair<int, int>>> switches_at_;  // By bus: (other bus, line) of that tree.
  std::vector<StepUp> steps_up_;                               // By bus, towards the top of that tree.
  std::map<BusPair, Link> first_between_;                      // By pair of groups.
};

bool has_load(const Bus& bus) { return bus.load_p_mw != 0 || bus.load_q_mvar != 0; }
bool has_power(const Bus& bus) { return has_load(bus) || bus.generation_p_mw != 0 || bus.generation_q_mvar != 0; }

}  // namespace

BusIndex index_of_buses(const Network& network) {
  BusIndex index;
  index.reserve(network.buses.size());
  for (int bus = 0; bus < std::ssize(network.buses); ++bus) index.emplace(network.buses[bus].id, bus);
  return index;
}

Coupling couple_buses(const Network& network, const BusIndex& index) { return Coupler(network, index).couple(); }

std::vector<Island> find_islands(const Network& network) {
  const BusIndex index = index_of_buses(network);
  const int grid = static_cast<int>(network.buses.size());  // Stands for what lies above the substations.
  Groups groups(grid + 1);
  for (int bus = 0; bus < grid; ++bus) {
    if (network.buses[bus].root_v_pu) groups.join(grid, bus);
  }
  for (const Line& line : network.lines) {
    if (const Link link = ends_of(line, index); link.from >= 0 && is_closed(line)) groups.join(link.from, link.to);
  }
  std::vector<Island> islands;
  std::unordered_map<int, std::size_t> island_of_group;
  for (int bus = 0; bus < grid; ++bus) {
    if (groups.of(bus) == groups.of(grid)) continue;
    const auto [entry, is_new] = island_of_group.emplace(groups.of(bus), islands.size());
    if (is_new) islands.emplace_back();
    islands[entry->second].buses.push_back(bus);
  }
  for (int k = 0; k < std::ssize(network.lines); ++k) {
    const Link link = ends_of(network.lines[k], index);
    if (link.from < 0 || groups.of(link.from) == groups.of(link.to)) continue;
    for (const int end : {link.from, link.to}) {
      const auto island = island_of_group.find(groups.of(end));
      if (island != island_of_group.end()) islands[island->second].open_lines.push_back(k);
    }
  }
  return islands;
}

std::string stranded_power(const Network& network, const Island& island) {
  const auto first = std::ranges::find_if(island.buses, [&](int bus) { return has_power(network.buses[bus]); });
  if (first == island.buses.end()) return "";
  const Bus& bus = network.buses[*first];
  const std::size_t others = island.buses.size() - 1;
  const std::string company = others == 0 ? "" : fmt(", with {} more {}", others, others == 1 ? "bus" : "buses");
  return placed(bus.source, fmt("{} has {} but is cut off from every substation{}; {}", describe(bus),
                                has_load(bus) ? "load" : "generation", company, way_to_reconnect(network, island)));
}

std::string way_to_reconnect(const Network& network, const Island& island) {
  std::vector<std::string> lines;
  lines.reserve(island.open_lines.size());
  for (const int k : island.open_lines) lines.push_back(describe(network.lines[k]));
  if (lines.empty()) return "add a line to it, or remove it";
  return lines.size() == 1 ? fmt("put {} in service", lines[0]) : "put one of these in service: " + short_list(lines);
}

}  // namespace feedermarket
